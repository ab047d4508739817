#include "datatypes/ambient.h"

#include <utility>

namespace rasqal_ext {
namespace {
thread_local Ambient current;
}

Budget& current_budget() {
  if (current.budget != nullptr) return *current.budget;
  thread_local Budget outside_a_query;
  return outside_a_query;
}

const CustomDatatype* find_custom_datatype(std::string_view iri) {
  if (current.datatypes == nullptr) return nullptr;
  const auto found = current.datatypes->find(iri);
  return found == current.datatypes->end() ? nullptr : &found->second;
}

AmbientScope::AmbientScope(Ambient ambient) : outer_(std::exchange(current, ambient)) {}
AmbientScope::~AmbientScope() { current = outer_; }

}  // namespace rasqal_ext
