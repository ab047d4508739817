#include "ldscript/interpreter/module.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr std::size_t most_warnings = 50;

}  // namespace

Module::Module(Origin origin, Library& library, QueryCompiler& queries, Warn warn)
    : origin_(std::move(origin)), library_(library), queries_(queries), warn_(std::move(warn)) {}

Module& Module::add_import(const syntax::Unit& unit) {
  imports_.push_back(std::make_unique<Module>(Origin{unit.dialect, "", unit.base_iri, unit.source}, library_,
                                              queries_, warn_));
  imports_.back()->owner_ = this;
  return *imports_.back();
}

const RowFunction& Module::adopt(std::unique_ptr<const RowFunction> function) {
  return *row_functions_.emplace_back(std::move(function));
}

Procedure& Module::declare(const syntax::FunctionDefinition& definition) {
  return owner_->procedures_.emplace_back(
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
  for (const Procedure& procedure : owner_->procedures_) {
    if (procedure.has_annotation(annotation) &&
        definitions().find(procedure.iri, procedure.arity).get() == &procedure) {
      found.push_back(&procedure);
    }
  }
  return found;
}

void Module::depend_on(const Procedure& procedure) {
  if (procedure.module->owner_ != owner_) dependencies_.insert(procedure.module->owner_->shared_from_this());
}

void Module::warn(const std::string& message, Place place) {
  if (!warn_ || warnings_.size() > most_warnings || !warnings_.insert(message).second) return;
  // The host takes a place to lie in the query.
  source().empty() ? warn_(message, place) : warn_("at " + describe_place(place, this) + ": " + message, {});
}

bool Module::is_newly_missing(const std::string& iri, std::size_t count) {
  return warnings_.size() < most_warnings && warnings_.insert(std::to_string(count) + iri).second;
}

std::string describe_place(Place place, const Module* module) {
  const std::string line = "line " + std::to_string(place.line);
  return module == nullptr || module->source().empty() ? line : line + " of " + module->source();
}

}  // namespace rasqal_ext::ldscript
