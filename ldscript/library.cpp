#include "ldscript/library.h"

#include "ldscript/interpreter/procedure.h"

namespace rasqal_ext::ldscript {

Library::Library() : published_(std::make_unique<Definitions>()) {}

Library::~Library() = default;

bool Library::defines(std::string_view iri, std::size_t count) const {
  if (published_->find(iri, count)) return true;
  const Function* function = find_function(registry_, iri);
  return function != nullptr && (count == Arity::any || function->arity.allows(count));
}

std::size_t Library::global_index(const std::string& name) {
  return global_indexes_.try_emplace(name, global_indexes_.size()).first->second;
}

}  // namespace rasqal_ext::ldscript
