#include "datatypes/vocabulary.h"
#include "ldscript/syntax/comparisons.h"
#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

ExpressionPtr chain_or_single(Place place, Arithmetic chain) {
  return chain.operators.empty() ? chain.operands[0] : make_expression(place, std::move(chain));
}

}  // namespace

ExpressionPtr Grammar::parse_expression() {
  const NestingLevel level(depth_);
  return parse_logical(Special::Form::Or);
}

ExpressionPtr Grammar::parse_logical(Special::Form form) {
  const bool is_or = form == Special::Form::Or;
  const Place place = peek().place;
  Special chain{form, {}};
  do chain.operands.push_back(is_or ? parse_logical(Special::Form::And) : parse_comparison());
  while (accept(is_or ? "||" : "&&"));
  return chain.operands.size() == 1 ? chain.operands[0] : make_expression(place, std::move(chain));
}

ExpressionPtr Grammar::parse_comparison() {
  ExpressionPtr left = parse_sum();
  const Place place = peek().place;
  for (const auto& [symbol, name] : comparisons) {
    if (accept(symbol)) return make_expression(place, Call{ns::rq(name), {left, parse_sum()}});
  }
  if (dialect_.script && (at("==") || at("!=="))) {
    std::string iri = ns::rq(take().is("==") ? "equal" : "diff");
    return make_expression(place, Call{std::move(iri), {left, parse_sum()}});
  }
  if (!at("IN") && !at("NOT")) return left;
  const bool negated = accept("NOT");
  expect("IN");
  std::vector<ExpressionPtr> operands = parse_arguments();
  operands.insert(operands.begin(), std::move(left));
  ExpressionPtr test = make_expression(place, Special{Special::Form::In, std::move(operands)});
  return negated ? make_expression(place, Call{ns::rq("not"), {test}}) : test;
}

ExpressionPtr Grammar::parse_sum() {
  const Place place = peek().place;
  Arithmetic sum{{parse_product(parse_unary())}, {}};
  while (at("+") || at("-") || (peek().is_number() && (peek().text[0] == '+' || peek().text[0] == '-'))) {
    Token token = take();
    sum.operators += token.text[0];
    // In `?x -1`, the lexer has joined the operator to its operand.
    if (token.is_number()) token.text.erase(0, 1);
    sum.operands.push_back(parse_product(
        token.is_number() ? make_expression(token.place, Constant{finish_literal(token)}) : parse_unary()));
  }
  return chain_or_single(place, std::move(sum));
}

ExpressionPtr Grammar::parse_product(ExpressionPtr first) {
  const Place place = peek().place;
  Arithmetic product{{std::move(first)}, {}};
  while (at("*") || at("/")) {
    product.operators += take().text;
    product.operands.push_back(parse_unary());
  }
  return chain_or_single(place, std::move(product));
}

ExpressionPtr Grammar::parse_unary() {
  const Place place = peek().place;
  if (accept("!")) return make_expression(place, Call{ns::rq("not"), {parse_primary()}});
  if (accept("-")) return make_expression(place, Special{Special::Form::Negate, {parse_primary()}});
  if (accept("+")) return make_expression(place, Special{Special::Form::UnaryPlus, {parse_primary()}});
  return parse_primary();
}

ExpressionPtr Grammar::parse_primary() {
  const Place place = peek().place;
  if (at("(")) return parse_bracketed();
  if (at_literal()) return make_expression(place, Constant{parse_literal()});
  if (at_iri()) {
    std::string iri = parse_iri();
    if (!at("(")) return make_expression(place, Constant{Value::iri(iri)});
    if (peek_second().is("DISTINCT")) fail_at(peek_second().begin, "custom aggregates are not supported");
    return make_expression(place, Call{std::move(iri), parse_arguments()});
  }
  if (accept("@")) return parse_constant_list();
  if (at_builtin()) return parse_builtin();
  if (dialect_.script && at("try") && peek_second().is("{")) return parse_try();
  if (at_text_statement()) return parse_text_statement();
  if (at(TokenKind::Word) && peek_second().is("(")) {
    fail_at(peek().begin,
            "'" + peek().text + "' is not a built-in function; other functions are named by IRIs");
  }
  if (!at_script_variable() && (dialect_.script || !at(TokenKind::Word))) fail_expecting("an expression");
  return parse_variable_use();
}

ExpressionPtr Grammar::parse_variable_use() {
  const Place place = peek().place;
  if (aggregation_ != nullptr) aggregation_->unaggregated.push_back({peek().text, peek().begin});
  return make_expression(place, Variable{parse_variable()});
}

ExpressionPtr Grammar::parse_bracketed() {
  expect("(");
  ExpressionPtr inner = parse_expression();
  expect(")");
  return inner;
}

bool Grammar::at_constraint() { return at("(") || at_iri() || at_builtin(); }

ExpressionPtr Grammar::parse_constraint() {
  if (!at_constraint() || (at_iri() && !peek_second().is("("))) {
    fail_expecting("an expression in brackets or a function call");
  }
  return parse_primary();
}

std::vector<ExpressionPtr> Grammar::parse_arguments() {
  std::vector<ExpressionPtr> arguments;
  expect("(");
  if (accept(")")) return arguments;
  do arguments.push_back(parse_expression());
  while (accept(","));
  if (!accept(")")) fail_expecting("',' or ')'");
  return arguments;
}

}  // namespace rasqal_ext::syntax
