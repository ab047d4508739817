#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>

#include "datatypes/value.h"

namespace rasqal_ext {

class CallContext;

using Arguments = std::span<const Value>;

struct Arity {
  static constexpr std::size_t any = std::numeric_limits<std::size_t>::max();

  std::size_t least = 0;
  std::size_t most = 0;

  bool allows(std::size_t count) const { return least <= count && count <= most; }
};

/// A constant argument with which a call can only be an error.
struct Flaw {
  std::size_t argument = 0;
  const char* cause = nullptr;  ///< null when there is no flaw
};
/// Looks at a call while it is compiled. The arguments that are not constants are unbound.
using FindFlaw = Flaw (*)(Arguments constants);

/// A function that is called by IRI. SPARQL's built-ins are `rq:` plus their name in lower case.
struct Function {
  /// Every argument is bound, and their count fits the arity. A domain error is `Value::error(why)`.
  using Body = std::function<Value(CallContext&, Arguments)>;

  std::string iri;
  Arity arity;
  Body body;
  std::string description;
  std::string example;  ///< an expression that may use the prefixes of vocabulary.h
  std::string result;   ///< the example's value, in Turtle with the same prefixes
  /// False when calls may not be folded, moved or repeated: RAND, BNODE, anything with an effect.
  bool pure = true;
  /// Null for most functions.
  FindFlaw find_flaw = nullptr;
};

}  // namespace rasqal_ext
