#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

#include "functions/registry.h"

namespace rasqal_ext::ldscript {

class Definitions;

/// Everything that a world can call by IRI: the registry's functions and the published definitions.
class Library {
 public:
  Library();
  ~Library();

  Registry& registry() { return registry_; }
  const Registry& registry() const { return registry_; }

  /// Whether anything of this name takes `count` arguments, or any number of them when it is Arity::any.
  bool defines(std::string_view iri, std::size_t count = Arity::any) const;

  Definitions& published() const { return *published_; }
  /// Numbers the global and dynamic variables, which the scripts of a world share by name.
  std::size_t global_index(const std::string& name);

 private:
  Registry registry_;
  std::unique_ptr<Definitions> published_;
  std::unordered_map<std::string, std::size_t> global_indexes_;
};

}  // namespace rasqal_ext::ldscript
