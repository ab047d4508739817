#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/value.h"
#include "ldscript/syntax/parser.h"

/// Tequila's syntax tree. Chains of one operator are flat, so a tree is only as deep as its text is nested.
namespace rasqal_ext::languages::tequila {

struct Pattern;

enum class Operator : std::uint8_t {
  Or,
  And,
  Equal,
  NotEqual,
  Less,
  Greater,
  LessOrEqual,
  GreaterOrEqual,
  Like,
  Plus,
  Minus,
  Times,
  Divide,
};

struct Expression {
  enum class Form : std::uint8_t {
    Constant,
    Variable,
    Query,
    Bracketed,  ///< in a pattern, `(?v)` needs a value where `?v` takes one
    Chain,
    Not,
    Negate,
    UnaryPlus,
    Bound,
    Builtin,
    Call,
  };

  Form form = Form::Constant;
  std::uint32_t index = 0;  ///< among the program's constants, or the definition's variables
  std::vector<Expression> operands;
  std::vector<Operator> operators;  ///< one between each two operands of a Chain, applied from the left
  std::string function;             ///< the IRI of a Builtin or a Call
  std::unique_ptr<Pattern> query;
};

/// The parser writes `optional`, `where` and uniplets out in these forms.
struct Pattern {
  enum class Form : std::uint8_t {
    // These have `parts`, in the order of evaluation: for From, the last one written comes first.
    Sequence,
    Union,
    Else,
    From,
    Any,
    Match,
    Get,
    // These have `terms`. Of a Use, the first is the name.
    Triplet,
    Construct,
    Filter,
    Source,
    Use,
  };

  Form form = Form::Sequence;
  std::vector<Pattern> parts;
  std::vector<Expression> terms;
};

/// A named pattern, or the main query.
struct Definition {
  std::string written_name;
  std::string file;  ///< empty for the query's own text
  Place place;
  std::size_t parameter_count = 0;
  /// Numbered from 0, the parameters first.
  std::unordered_map<std::string, std::uint32_t> variables;
  Pattern body;
};

/// A query together with its imports.
struct Program {
  /// A blank node here has the label that was written.
  std::vector<Value> constants;
  std::map<std::string, Definition> definitions;
  Definition main;
  std::string base_iri;
  Prefixes prefixes;
};

using syntax::Import;

}  // namespace rasqal_ext::languages::tequila
