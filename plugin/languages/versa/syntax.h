#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/languages/shared/scanner.h"
#include "plugin/languages/versa/item.h"

/// The syntax tree of Versa. Prefixed names are expanded.
namespace rasqal_ext::languages::versa {

enum class Operator { Add, Subtract, Multiply, Divide, Modulo, Forward, ForwardFilter, Backward };

struct Phrase {
  enum class Form {
    Constant,
    Context,
    Variable,
    List,
    Call,          ///< of one of Versa's own functions
    PrefixedCall,  ///< of an extension function or a property, whose IRI is the constant
    Negation,
    Arithmetic,  ///< one operator between each two operands
    Traversal,   ///< the start, then predicates and a test for each operator
  };

  Form form = Form::Constant;
  Site site;
  Item constant;
  std::string name;  ///< of a variable or a function, as it is written
  std::vector<Phrase> operands;
  std::vector<Operator> operators;
};

struct Let {
  std::string variable;
  Phrase value;
};

struct Query {
  Prologue prologue;
  std::vector<Let> lets;
  Phrase body;
  /// All that are read, inside `q(...)` too.
  std::set<std::string> variables;
};

const Prefixes& predeclared_prefixes();

/// `prefixes` add to the predeclared ones. A mistake throws a Failure with its place.
Query parse(std::string_view text, std::string_view base_iri = {}, const Prefixes& prefixes = {});
/// A query held in a string, which has no prologue of its own.
Phrase parse_expression(std::string_view text, const Prologue& prologue);

}  // namespace rasqal_ext::languages::versa
