#include <algorithm>
#include <array>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "functions/function.h"
#include "plugin/languages/tequila/grammar.h"

namespace rasqal_ext::languages::tequila {
namespace {

using syntax::Token;
using syntax::TokenKind;
using Form = Expression::Form;

enum Priority : std::uint8_t { Disjunction, Conjunction, Relation, Sum, Product, Signed };

struct Infix {
  std::string_view spelling;
  Priority priority;
  Operator meaning;
};

constexpr auto infixes = std::to_array<Infix>({
    {"||", Disjunction, Operator::Or},
    {"&&", Conjunction, Operator::And},
    {"=", Relation, Operator::Equal},
    {"!=", Relation, Operator::NotEqual},
    {"<", Relation, Operator::Less},
    {">", Relation, Operator::Greater},
    {"<=", Relation, Operator::LessOrEqual},
    {">=", Relation, Operator::GreaterOrEqual},
    {"like", Relation, Operator::Like},
    {"+", Sum, Operator::Plus},
    {"-", Sum, Operator::Minus},
    {"*", Product, Operator::Times},
    {"/", Product, Operator::Divide},
});

struct Builtin {
  std::string_view name;
  Arity arity{1, 1};
};

constexpr auto builtins = std::to_array<Builtin>({{"str"},
                                                  {"lang"},
                                                  {"datatype"},
                                                  {"bound"},
                                                  {"isiri"},
                                                  {"isuri"},
                                                  {"isblank"},
                                                  {"isliteral"},
                                                  {"langmatches", {2, 2}},
                                                  {"sameterm", {2, 2}},
                                                  {"regex", {2, 3}}});

Expression around(Form form, Expression operand) {
  Expression expression{form};
  expression.operands.push_back(std::move(operand));
  return expression;
}

}  // namespace

Expression Grammar::constant(Value value) {
  program_.constants.push_back(std::move(value));
  return {Form::Constant, static_cast<std::uint32_t>(program_.constants.size() - 1)};
}

Expression Grammar::variable(const std::string& name) {
  current_budget().tick();
  auto& variables = definition_->variables;
  return {Form::Variable,
          variables.try_emplace(name, static_cast<std::uint32_t>(variables.size())).first->second};
}

bool Grammar::at_node() const {
  return at(TokenKind::Variable) || at(TokenKind::BlankLabel) || at_iri() || at_literal() || at("(");
}

Expression Grammar::parse_node(std::string_view description) {
  current_budget().tick();
  if (!at_node()) fail_expecting(description);
  if (at(TokenKind::Variable)) return variable(take().text);
  if (at(TokenKind::BlankLabel)) return constant(Value::blank(take().text));
  if (!accept("(")) return constant(parse_constant());
  Expression inner = parse_expression();
  if (!accept(")")) fail_expecting("an operator or ')'");
  return inner.form == Form::Variable ? around(Form::Bracketed, std::move(inner)) : std::move(inner);
}

Expression Grammar::parse_expression() {
  const syntax::NestingLevel level(depth_);
  return parse_chain(Disjunction);
}

Expression Grammar::parse_chain(std::size_t priority) {
  if (priority == Signed) return parse_signed();
  Expression first = parse_chain(priority + 1);
  std::optional<Operator> infix = take_operator(priority);
  if (!infix) return first;
  Expression chain = around(Form::Chain, std::move(first));
  do {
    chain.operators.push_back(*infix);
    chain.operands.push_back(parse_chain(priority + 1));
  } while (priority != Relation && (infix = take_operator(priority)));
  return chain;
}

std::optional<Operator> Grammar::take_operator(std::size_t priority) {
  if (priority == Sum && peek().is_number() && (peek().text[0] == '+' || peek().text[0] == '-')) {
    sign_is_taken_ = true;
    return peek().text[0] == '+' ? Operator::Plus : Operator::Minus;
  }
  for (const Infix& infix : infixes) {
    if (infix.priority == priority && accept(infix.spelling)) return infix.meaning;
  }
  return std::nullopt;
}

Expression Grammar::parse_signed() {
  current_budget().tick();
  if (std::exchange(sign_is_taken_, false)) {
    Token number = take();
    number.text.erase(0, 1);
    return constant(finish_literal(number));
  }
  if (accept("!")) return around(Form::Not, parse_primary());
  if (accept("-")) return around(Form::Negate, parse_primary());
  if (accept("+")) return around(Form::UnaryPlus, parse_primary());
  return parse_primary();
}

Expression Grammar::parse_primary() {
  if (accept("get")) return {.form = Form::Query, .query = std::make_unique<Pattern>(parse_query_body())};
  if (at_iri() && peek_second().is("(")) {
    Expression call{.form = Form::Call, .function = parse_iri()};
    parse_bracketed_list([&] { call.operands.push_back(parse_expression()); });
    return call;
  }
  if (at(TokenKind::Word) && !at_literal() && peek_second().is("(")) return parse_builtin();
  return parse_node("an expression");
}

Expression Grammar::parse_builtin() {
  const Token name = take();
  const auto* builtin =
      std::ranges::find_if(builtins, [&](const Builtin& entry) { return name.is(entry.name); });
  if (builtin == builtins.end()) {
    fail_at(name.begin, "'" + name.text + "' is not built into Tequila; other functions are called by IRI, " +
                            "and those of SPARQL 1.1 are in <" + ns::rq("") + ">");
  }
  Expression call{.form = Form::Builtin, .function = ns::rq(builtin->name)};
  parse_bracketed_list([&] { call.operands.push_back(parse_expression()); });
  if (!builtin->arity.allows(call.operands.size())) {
    fail_at(name.begin, name.text + " cannot take " + std::to_string(call.operands.size()) + " argument(s)");
  }
  if (!name.is("bound")) return call;
  if (call.operands[0].form != Form::Variable) fail_at(name.begin, name.text + " takes a variable");
  return around(Form::Bound, std::move(call.operands[0]));
}

}  // namespace rasqal_ext::languages::tequila
