#pragma once

#include <cstddef>
#include <string_view>

#include "functions/registry.h"

namespace rasqal_ext::ldscript {

/// Everything that a world can call by IRI: the registry's functions and the published definitions.
class Library {
 public:
  /// Adds the xt:, dom: and st: functions to the registry.
  Library();
  ~Library();

  Registry& registry() { return registry_; }
  const Registry& registry() const { return registry_; }

  /// Whether anything of this name takes `count` arguments, or any number of them when it is Arity::any.
  bool defines(std::string_view iri, std::size_t count = Arity::any) const;

 private:
  Registry registry_;
};

}  // namespace rasqal_ext::ldscript
