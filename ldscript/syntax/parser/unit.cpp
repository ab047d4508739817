#include <algorithm>
#include <array>

#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

using namespace std::string_view_literals;

/// Never the name of a variable without `?`.
constexpr std::array reserved_words{"as"sv,     "construct"sv, "distinct"sv, "else"sv,
                                    "exists"sv, "false"sv,     "function"sv, "in"sv,
                                    "not"sv,    "select"sv,    "true"sv,     "where"sv};
/// Free in statements, but within a query they would be taken for the start of a clause.
constexpr std::array clause_words{"base"sv,   "bind"sv,    "filter"sv, "from"sv,   "graph"sv,    "group"sv,
                                  "having"sv, "limit"sv,   "minus"sv,  "offset"sv, "optional"sv, "order"sv,
                                  "prefix"sv, "service"sv, "union"sv,  "values"sv};

bool is_among(const Token& token, const auto& words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return token.is(word); });
}

}  // namespace

Unit parse(std::string_view text, std::string_view base_iri, Dialect dialect) {
  return Grammar(checked_text(text), base_iri, dialect).parse_unit();
}

Grammar::Grammar(std::string_view text, std::string_view base_iri, Dialect dialect)
    : TermParser(text, base_iri, dialect.script ? predeclared_prefixes() : Prefixes{},
                 // In a script, `limit1` is a variable.
                 dialect.script ? nullptr : keyword_size),
      dialect_(dialect) {}

Unit Grammar::parse_unit() {
  Unit unit{.text = std::string(text()), .dialect = dialect_};
  parse_prologue();
  const bool only_definitions = at(TokenKind::End) || at(TokenKind::AtWord) || at("function");
  if (at_query()) {
    unit.request = parse_query();
  } else if (at_update()) {
    unit.request = parse_update();
  } else if (!only_definitions || !(dialect_.updates || dialect_.script)) {
    fail_expecting(dialect_.updates ? "a query or an update" : "SELECT, CONSTRUCT, DESCRIBE or ASK");
  }
  unit.base_iri = base_iri();
  unit.variables = variables_.names();
  parse_definitions(unit);
  unit.prefixes = declared_prefixes();
  return unit;
}

void Grammar::parse_definitions(Unit& unit) {
  while (!at(TokenKind::End)) {
    if (at_query() && std::holds_alternative<std::monostate>(unit.request)) {
      fail_at(peek().begin, "the query must come before the function definitions");
    }
    if (!at("function") && !at(TokenKind::AtWord))
      fail_expecting("a function definition or the end of the text");
    const std::vector<std::string> shared = parse_annotations();
    const bool is_package = accept("{");
    do {
      std::vector<std::string> annotations = parse_annotations();
      annotations.insert(annotations.end(), shared.begin(), shared.end());
      expect("function");
      FunctionDefinition definition = parse_function(true);
      definition.annotations = std::move(annotations);
      unit.definitions.push_back(std::make_shared<const FunctionDefinition>(std::move(definition)));
    } while (is_package && !accept("}"));
    parse_prologue();
  }
}

std::vector<std::string> Grammar::parse_annotations() {
  std::vector<std::string> annotations;
  while (at(TokenKind::AtWord)) {
    const Token token = take();
    annotations.push_back("@" + lower_case(token.text));
    if (annotations.back() == "@public" && !dialect_.trusted) {
      throw failure_at<NotPermitted>(text(), token.begin,
                                     "@public is allowed only in the 'ldscript' language, outside a sandbox");
    }
  }
  return annotations;
}

void Grammar::require_updates() const {
  if (dialect_.updates) return;
  throw failure_at<NotPermitted>(
      text(), peek().begin,
      "updates are allowed only in the 'sparql11-update' and 'ldscript' languages, outside a sandbox");
}

/// In an expression or a declaration.
bool Grammar::at_script_variable() const {
  return at(TokenKind::Variable) ||
         (dialect_.script && at(TokenKind::Word) && peek().text != "a" && !is_among(peek(), reserved_words));
}

/// In a graph pattern or a clause of a query.
bool Grammar::at_variable() const { return at_script_variable() && !is_among(peek(), clause_words); }

std::string Grammar::parse_variable() {
  if (!at_script_variable()) {
    fail_expecting(at(TokenKind::Word) && !dialect_.script
                       ? "a variable (only the 'ldscript' language has variables without '?')"
                       : "a variable");
  }
  Token token = take();
  if (token.is(TokenKind::Word)) bare_.insert(token.begin);
  if (mentioned_ != nullptr) mentioned_->add(token.text);
  variables_.add(token.text);
  return std::move(token.text);
}

std::string Grammar::invent_variable(std::string_view kind) {
  return "#" + std::string(kind) + std::to_string(++last_number_);
}

}  // namespace rasqal_ext::syntax
