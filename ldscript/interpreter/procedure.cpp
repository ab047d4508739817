#include "ldscript/interpreter/procedure.h"

#include <algorithm>

#include "datatypes/vocabulary.h"
#include "ldscript/syntax/lexer.h"

namespace rasqal_ext::ldscript {

bool Procedure::has_annotation(std::string_view annotation) const {
  return std::ranges::find(annotations, annotation) != annotations.end();
}

std::string Procedure::name() const { return iri.empty() ? "function" : short_name(iri); }

void Definitions::add(std::shared_ptr<const Procedure> procedure) {
  std::shared_ptr<const Procedure>& entry = by_iri_[procedure->iri][procedure->arity];
  entry = std::move(procedure);
}

std::shared_ptr<const Procedure> Definitions::find(std::string_view iri, std::size_t count) const {
  const auto named = by_iri_.find(iri);
  if (named == by_iri_.end()) return nullptr;
  const auto overload = count == Arity::any ? named->second.begin() : named->second.find(count);
  return overload != named->second.end() ? overload->second : nullptr;
}

std::vector<std::size_t> Definitions::arities(std::string_view iri) const {
  std::vector<std::size_t> counts;
  if (const auto named = by_iri_.find(iri); named != by_iri_.end()) {
    for (const auto& [count, procedure] : named->second) counts.push_back(count);
  }
  return counts;
}

std::vector<std::string> Definitions::iris() const {
  std::vector<std::string> all;
  all.reserve(by_iri_.size());
  for (const auto& [iri, overloads] : by_iri_) all.push_back(iri);
  return all;
}

const Function* find_function(const Registry& registry, std::string_view iri) {
  const Function* function = registry.find(iri);
  if (function != nullptr || !iri.starts_with(ns::rq.iri)) return function;
  return registry.find(syntax::lower_case(std::string(iri)));
}

}  // namespace rasqal_ext::ldscript
