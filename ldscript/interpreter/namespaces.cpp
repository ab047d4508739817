#include "ldscript/interpreter/namespaces.h"

#include <algorithm>
#include <set>

namespace rasqal_ext::ldscript {
namespace {

std::string describe(Arity arity) {
  const std::string least = std::to_string(arity.least);
  if (arity.most == Arity::any) return "at least " + least;
  return arity.most == arity.least ? least : least + " to " + std::to_string(arity.most);
}

}  // namespace

Namespaces::Namespaces(const Module* caller, const Module* main, const Library& library)
    : caller_(caller), main_(main), library_(library) {}

template <class Visitor>
bool Namespaces::any_definitions(Visitor visit) const {
  for (const Module* module = caller_; module != nullptr; module = module->parent()) {
    if (visit(module->definitions())) return true;
  }
  return (main_ != nullptr && visit(main_->definitions())) || visit(library_.published());
}

Callable Namespaces::find(std::string_view iri, std::size_t count) const {
  Callable found;
  const auto look_in = [&](const Definitions& definitions) {
    found.procedure = definitions.find(iri, count);
    return found.procedure != nullptr;
  };
  if (any_definitions(look_in)) return found;
  const Function* function = find_function(library_.registry(), iri);
  if (function != nullptr && (count == Arity::any || function->arity.allows(count)))
    found.function = function;
  return found;
}

bool has_definition(const Module& module, std::string_view iri, std::size_t count) {
  return Namespaces(&module, nullptr, module.library()).find(iri, count).procedure != nullptr;
}

std::string Namespaces::explain_missing(std::string_view iri, std::size_t count) const {
  std::set<std::size_t> counts;
  std::vector<std::string> defined;
  any_definitions([&](const Definitions& definitions) {
    std::ranges::copy(definitions.arities(iri), std::inserter(counts, counts.end()));
    std::ranges::copy(definitions.iris(), std::back_inserter(defined));
    return false;
  });
  const Function* function = find_function(library_.registry(), iri);
  std::string allowed = function != nullptr ? describe(function->arity) : "";
  for (const std::size_t arity : counts) allowed += (allowed.empty() ? "" : " or ") + std::to_string(arity);
  if (!allowed.empty()) {
    const bool is_one = allowed == "1" || allowed == "at least 1";
    return short_name(iri) + " takes " + allowed + (is_one ? " argument" : " arguments") + ", not " +
           std::to_string(count);
  }
  const std::optional<std::string> nearest = library_.registry().nearest(iri, defined);
  return "unknown function " + short_name(iri) +
         (nearest ? "; did you mean " + short_name(*nearest) + "?" : "");
}

}  // namespace rasqal_ext::ldscript
