#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "datatypes/iri.h"
#include "ldscript/syntax/syntax.h"

namespace rasqal_ext::syntax {

struct FunctionDefinition;

/// What a text may say. Function definitions and statements are accepted in every dialect.
struct Dialect {
  bool script = false;   ///< `ldscript`: predeclared prefixes, and variables without `?`
  bool updates = false;  ///< updates, as the request or inside `query(...)`
  bool trusted = false;  ///< `@public`, and the xt: functions that read files or the network
};

struct Unit {
  /// Neither, when the text holds only a prologue and definitions (and `updates` or `script` is set).
  std::variant<std::monostate, Query, Update> request;
  std::vector<std::shared_ptr<const FunctionDefinition>> definitions;
  std::vector<std::string> variables;  ///< all that the request names, in the order of its text
  Prefixes prefixes;                   ///< those that the text declares
  std::string base_iri;
  std::string text;
  Dialect dialect;
};

/// Parses UTF-8 text. A mistake throws a Failure with its place, the offending line and what was
/// expected. What the dialect forbids is refused with the name of the language to use.
Unit parse(std::string_view text, std::string_view base_iri, Dialect dialect);

}  // namespace rasqal_ext::syntax
