#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "ldscript/interpreter/module.h"
#include "ldscript/interpreter/procedure.h"
#include "ldscript/library.h"

namespace rasqal_ext::ldscript {

/// The places where a name is looked for, nearest first.
class Namespaces {
 public:
  /// Either module may be null.
  Namespaces(const Module* caller, const Module* main, const Library& library);

  Callable find(std::string_view iri, std::size_t count) const;
  /// Why `find` found nothing, and what may have been meant.
  std::string explain_missing(std::string_view iri, std::size_t count) const;

 private:
  template <class Visitor>
  bool any_definitions(Visitor visit) const;

  const Module* caller_;
  const Module* main_;
  const Library& library_;
};

/// Whether a call in the module reaches a definition, and not a built-in function.
bool has_definition(const Module& module, std::string_view iri, std::size_t count);

}  // namespace rasqal_ext::ldscript
