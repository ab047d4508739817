#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ldscript/syntax/term_parser.h"
#include "plugin/languages/tequila/syntax.h"

namespace rasqal_ext::languages::tequila {

/// The recursive descent over one text.
class Grammar : private syntax::TermParser {
 public:
  /// `file` is empty for the query's own text.
  Grammar(std::string_view text, std::string_view base_iri, std::string file, Program& program)
      : TermParser(syntax::checked_text(text), base_iri), file_(std::move(file)), program_(program) {}

  using TermParser::declare;
  std::vector<Import> parse_text();

 private:
  // parser.cpp
  void parse_definition();
  void parse_main_query();
  Pattern parse_query_body();
  Pattern parse_compound();
  Pattern parse_operators(std::size_t priority);
  Pattern parse_unary();
  Pattern parse_construct();
  Pattern parse_triplet(Pattern::Form form);
  Pattern parse_named(Pattern::Form form);

  // expression_parser.cpp
  bool at_node() const;
  Expression parse_node(std::string_view description);
  Expression parse_expression();
  Expression parse_chain(std::size_t priority);
  std::optional<Operator> take_operator(std::size_t priority);
  Expression parse_signed();
  Expression parse_primary();
  Expression parse_builtin();
  Expression constant(Value value);
  Expression variable(const std::string& name);

  template <class ParseItem>
  void parse_bracketed_list(ParseItem parse_item) {
    expect("(");
    if (accept(")")) return;
    do parse_item();
    while (accept(","));
    if (!accept(")")) fail_expecting("',' or ')'");
  }

  std::string file_;
  Program& program_;
  Definition* definition_ = nullptr;
  std::size_t depth_ = 0;
  /// The next token is a number whose sign has been taken as an operator.
  bool sign_is_taken_ = false;
};

}  // namespace rasqal_ext::languages::tequila
