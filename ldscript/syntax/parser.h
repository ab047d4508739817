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
  bool script = false;   ///< `ldscript`: predeclared prefixes, variables without `?`, and Corese's syntax
  bool updates = false;  ///< updates, as the request or inside `query(...)`
  bool trusted = false;  ///< `@public`, and the xt: functions that read files or the network
};

/// What a text that is typed at a prompt starts with.
struct Prompt {
  Prefixes declared;
  /// In a script.
  bool allows_expression = false;
};

/// A file that a text asks for.
struct Import {
  std::string iri;
  std::string named_in;  ///< empty for the query's own text
  Place place;
};

struct Unit {
  /// None, when the text holds only a prologue and definitions (and `updates` or `script` is set).
  std::variant<std::monostate, Query, Update, Template, ExpressionPtr> request;
  std::vector<std::shared_ptr<const FunctionDefinition>> definitions;
  std::vector<std::string> variables;  ///< all that the request names, in the order of its text
  Prefixes prefixes;                   ///< those that the text declares
  std::string base_iri;
  std::string text;
  Dialect dialect;
  std::vector<Import> imports;
  std::string source;  ///< the IRI of a text that is not the query's own; the parser leaves it empty
};

/// Parses UTF-8 text. A mistake throws a Failure with its place, the offending line and what was
/// expected. What the dialect forbids is refused with the name of the language to use.
Unit parse(std::string_view text, std::string_view base_iri, Dialect dialect, const Prompt& prompt = {});
/// Parses a transformation: a unit for each template, with the functions after it and the prefixes that are
/// new. Functions before the first template are a unit of their own. The units have no `text`.
std::vector<Unit> parse_templates(std::string_view text, std::string_view base_iri, Dialect dialect,
                                  const Prefixes& declared = {});

}  // namespace rasqal_ext::syntax
