#include "ldscript/interpreter/module.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr std::size_t most_warnings = 50;

}  // namespace

Module::Module(Origin origin, Library& library, QueryCompiler& queries, Warn warn)
    : origin_(std::move(origin)), library_(library), queries_(queries), warn_(std::move(warn)) {}

const RowFunction& Module::adopt(std::unique_ptr<const RowFunction> function) {
  return *row_functions_.emplace_back(std::move(function));
}

Procedure& Module::declare(const syntax::FunctionDefinition& definition) {
  return procedures_.emplace_back(
      Procedure{this, definition.iri, definition.annotations, definition.parameters.size()});
}

void Module::publish(bool all) const {
  for (const Procedure& procedure : procedures_) {
    if (!procedure.iri.empty() && (all || procedure.has_annotation("@public"))) {
      library_.published().add(share(procedure));
    }
  }
}

std::vector<const Procedure*> Module::annotated(std::string_view annotation) const {
  std::vector<const Procedure*> found;
  for (const Procedure& procedure : procedures_) {
    if (procedure.has_annotation(annotation) &&
        definitions_.find(procedure.iri, procedure.arity).get() == &procedure) {
      found.push_back(&procedure);
    }
  }
  return found;
}

void Module::depend_on(const Procedure& procedure) {
  if (procedure.module != this) dependencies_.insert(procedure.module->shared_from_this());
}

void Module::warn(const std::string& message, Place place) {
  if (warn_ && warnings_.size() <= most_warnings && warnings_.insert(message).second) warn_(message, place);
}

bool Module::is_newly_missing(const std::string& iri, std::size_t count) {
  return warnings_.size() < most_warnings && warnings_.insert(std::to_string(count) + iri).second;
}

}  // namespace rasqal_ext::ldscript
