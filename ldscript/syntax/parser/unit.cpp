#include <algorithm>
#include <array>

#include "datatypes/vocabulary.h"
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

/// A text without a query runs its function xt:main, if it has one.
void call_main(Unit& unit) {
  const auto main = std::ranges::find_if(unit.definitions, [](const auto& definition) {
    return definition->iri == ns::xt("main") && definition->parameters.empty();
  });
  if (main == unit.definitions.end()) return;
  unit.variables = {"_main_"};
  unit.request = Query{.projection = {{"_main_", make_expression((*main)->place, Call{(*main)->iri, {}})}}};
}

}  // namespace

std::vector<Unit> parse_templates(std::string_view text, std::string_view base_iri, Dialect dialect,
                                  const Prefixes& declared) {
  return Grammar(checked_text(text), base_iri, dialect, declared).parse_templates();
}

Unit parse(std::string_view text, std::string_view base_iri, Dialect dialect, const Prompt& prompt) {
  return Grammar(checked_text(text), base_iri, dialect, prompt.declared)
      .parse_unit(prompt.allows_expression && dialect.script);
}

Grammar::Grammar(std::string_view text, std::string_view base_iri, Dialect dialect, const Prefixes& declared)
    : TermParser(text, base_iri, dialect.script ? predeclared_prefixes() : Prefixes{},
                 // In a script, `limit1` is a variable.
                 dialect.script ? nullptr : keyword_size),
      dialect_(dialect) {
  declare(declared);
}

Unit Grammar::parse_unit(bool allows_expression) {
  Unit unit{.text = std::string(text()), .dialect = dialect_};
  parse_prologue();
  if (dialect_.script) parse_annotations();
  if (at_query() || at_update() || at("template")) check_annotations_of_request();
  const bool only_definitions =
      at(TokenKind::End) || at(TokenKind::AtWord) || at("function") || !annotations_.empty();
  if (at_query()) {
    unit.request = parse_query();
  } else if (at_update()) {
    unit.request = parse_update();
  } else if (at("template")) {
    unit.request = parse_template_query();
  } else if (allows_expression && !only_definitions) {
    unit.request = parse_expression();
  } else if (!only_definitions || !(dialect_.updates || dialect_.script)) {
    fail_expecting(dialect_.updates ? "a query or an update" : "SELECT, CONSTRUCT, DESCRIBE or ASK");
  }
  unit.base_iri = base_iri();
  unit.variables = variables_.names();
  parse_definitions(unit);
  const bool has_request = !std::holds_alternative<std::monostate>(unit.request);
  if (!has_request && (at_query() || at("template")))
    fail_at(peek().begin, "the query must come before the function definitions");
  if (dialect_.script && at("template"))
    fail_at(peek().begin, "a text with several templates is in the 'sttl' language");
  if (!at(TokenKind::End)) fail_expecting("a function definition or the end of the text");
  if (!has_request && dialect_.script) call_main(unit);
  unit.prefixes = declared_prefixes();
  unit.imports.insert(unit.imports.end(), imports_.begin(), imports_.end());
  return unit;
}

std::vector<Unit> Grammar::parse_templates() {
  std::vector<Unit> units;
  std::ptrdiff_t prefixes_given = 0;
  parse_prologue();
  parse_annotations();
  do {
    Unit& unit = units.emplace_back(Unit{.base_iri = base_iri(), .dialect = dialect_});
    unit.imports = std::exchange(imports_, {});
    unit.prefixes.assign(declared_prefixes().begin() + prefixes_given, declared_prefixes().end());
    prefixes_given = std::ssize(declared_prefixes());
    if (at("template")) {
      check_annotations_of_request();
      unit.request = parse_template_query();
    } else if (!at("function") && annotations_.empty()) {
      fail_expecting("TEMPLATE or a function definition");
    }
    parse_definitions(unit);
  } while (!at(TokenKind::End));
  units.back().imports.insert(units.back().imports.end(), imports_.begin(), imports_.end());
  return units;
}

/// It also reads the declarations and annotations that follow the last one.
void Grammar::parse_definitions(Unit& unit) {
  if (dialect_.script) parse_prologue();
  for (parse_annotations(); at("function") || (!annotations_.empty() && !at("template"));) {
    const std::vector<Token> shared = std::exchange(annotations_, {});
    const bool is_package = accept("{");
    do {
      parse_annotations();
      annotations_.insert(annotations_.end(), shared.begin(), shared.end());
      expect("function");
      FunctionDefinition definition = parse_function(true);
      for (const Token& token : std::exchange(annotations_, {}))
        definition.annotations.push_back("@" + token.text);
      unit.definitions.push_back(std::make_shared<const FunctionDefinition>(std::move(definition)));
    } while (is_package && !accept("}"));
    unit.imports.insert(unit.imports.end(), imports_.begin(), imports_.end());
    imports_.clear();
    parse_prologue();
    parse_annotations();
  }
}

void Grammar::parse_annotations() {
  while (at(TokenKind::AtWord)) {
    if (dialect_.script && lower_case(peek().text) == "import") {
      parse_import();
      continue;
    }
    Token& token = annotations_.emplace_back(take());
    token.text = lower_case(std::move(token.text));
    if (token.text == "public" && !dialect_.trusted) {
      throw failure_at<NotPermitted>(text(), token.begin,
                                     "@public is allowed only in the 'ldscript' language, outside a sandbox");
    }
    if (token.text == "import" && at_iri())
      fail_at(token.begin, "@import is allowed only in the 'ldscript' language");
    if (at_iri() || at_literal()) fail_at(token.begin, "@" + token.text + " with arguments is not supported");
  }
}

void Grammar::parse_import() {
  take();
  do {
    const Place place = peek().place;
    std::string iri = parse_iri();
    // Corese's SHACL is a library. Ours is built in.
    if (iri != ns::st("function/datashape/main.rq")) imports_.push_back({std::move(iri), {}, place});
  } while (at_iri());
  parse_prologue();
}

/// Corese raises events only under `@event`, and we always do. Its other annotations change the answer.
void Grammar::check_annotations_of_request() {
  for (const Token& token : std::exchange(annotations_, {})) {
    if (token.text != "event") fail_at(token.begin, "@" + token.text + " is not supported before a query");
  }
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
bool Grammar::at_variable() const {
  return at_script_variable() && !is_among(peek(), clause_words) &&
         !(in_template_ && (at("template") || at("pragma")));
}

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
