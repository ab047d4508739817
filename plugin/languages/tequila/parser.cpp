#include "plugin/languages/tequila/parser.h"

#include <algorithm>
#include <array>
#include <utility>

#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "plugin/languages/tequila/grammar.h"

namespace rasqal_ext::languages::tequila {
namespace {

using syntax::Token;
using syntax::TokenKind;
using Form = Pattern::Form;

constexpr Namespace tql{"tql", "http://ulita.ms.mff.cuni.cz/tequila/term#"};

struct Infix {
  std::string_view keyword;
  Form form;
};

/// From the lowest priority to the highest.
constexpr std::array<Infix, 4> infixes{
    {{"union", Form::Union}, {"else", Form::Else}, {"from", Form::From}, {"where", Form::Sequence}}};

template <class... Parts>
Pattern made_of(Form form, Parts... parts) {
  Pattern pattern{form};
  (pattern.parts.push_back(std::move(parts)), ...);
  return pattern;
}

}  // namespace

std::vector<Import> parse_query(std::string_view text, std::string_view base_iri, Program& program,
                                const Prefixes& declared) {
  Grammar grammar(text, base_iri, "", program);
  grammar.declare(declared);
  return grammar.parse_text();
}

std::vector<Import> parse_library(std::string_view text, const std::string& iri, Program& program) {
  return Grammar(text, iri, iri, program).parse_text();
}

std::vector<Import> Grammar::parse_text() {
  parse_prologue();
  std::vector<Import> imports;
  while (accept("import")) {
    current_budget().tick();
    const Token name = expect(TokenKind::String, "a file name in quotes");
    if (name.text.find('\0') != std::string::npos) fail_at(name.begin, "a file name cannot hold U+0000");
    imports.push_back(
        {base_iri().empty() ? name.text : resolve_iri(base_iri(), name.text), file_, name.place});
  }
  while (at_iri()) parse_definition();
  if (at("prefix") || at("base") || at("import")) {
    fail_at(peek().begin, "the order is: base and prefixes, imports, named patterns, the main query");
  }
  if (file_.empty()) {
    parse_main_query();
  } else if (at("get")) {
    fail_at(peek().begin, "an imported file holds only named patterns, not a main query");
  }
  if (!at(TokenKind::End)) fail_expecting(file_.empty() ? "the end of the query" : "a named pattern");
  return imports;
}

void Grammar::parse_definition() {
  const Token name = take();
  const std::string written(text().substr(name.begin, name.end - name.begin));
  const auto [entry, is_new] =
      program_.definitions.try_emplace(expand(name), Definition{written, file_, name.place});
  definition_ = &entry->second;
  if (!is_new) {
    throw syntax::failure_at(text(), name.begin,
                             "the pattern " + written + " is already defined, at line " +
                                 std::to_string(definition_->place.line) + " of " +
                                 (definition_->file.empty() ? "the query" : definition_->file));
  }
  parse_bracketed_list([&] {
    const Token parameter = expect(TokenKind::Variable, "a variable");
    if (variable(parameter.text).index != definition_->parameter_count++) {
      fail_at(parameter.begin, "the parameter ?" + parameter.text + " is repeated");
    }
  });
  definition_->body = parse_compound();
}

void Grammar::parse_main_query() {
  if (!accept("get")) fail_expecting("a named pattern, or the main query 'get { ... }'");
  program_.base_iri = base_iri();
  program_.prefixes = declared_prefixes();
  definition_ = &program_.main;
  definition_->body = parse_query_body();
}

/// What follows `get` in a main query or an expression.
Pattern Grammar::parse_query_body() {
  Pattern body = parse_compound();
  if (at("where") || at("from")) body = made_of(Form::Get, std::move(body));
  if (accept("where"))
    body = made_of(Form::Sequence, made_of(Form::Match, parse_compound()), std::move(body));
  if (accept("from")) body = made_of(Form::From, parse_compound(), std::move(body));
  return body;
}

Pattern Grammar::parse_compound() {
  expect("{");
  Pattern sequence;
  while (!accept("}")) {
    if (at(TokenKind::End)) fail_expecting("a pattern or '}'");
    sequence.parts.push_back(parse_operators(0));
  }
  return sequence.parts.size() == 1 ? std::move(sequence.parts[0]) : std::move(sequence);
}

Pattern Grammar::parse_operators(std::size_t priority) {
  if (priority == infixes.size()) return parse_unary();
  const auto [keyword, form] = infixes[priority];
  Pattern first = parse_operators(priority + 1);
  if (!at(keyword)) return first;
  Pattern chain = made_of(form, std::move(first));
  const bool is_where = form == Form::Sequence;
  while (accept(keyword)) {
    Pattern part = parse_operators(priority + 1);
    chain.parts.push_back(is_where ? made_of(Form::Match, std::move(part)) : std::move(part));
  }
  if (is_where || form == Form::From) std::ranges::reverse(chain.parts);
  return chain;
}

Pattern Grammar::parse_unary() {
  const syntax::NestingLevel level(depth_);
  if (at("{")) return parse_compound();
  if (accept("any")) return made_of(Form::Any, parse_unary());
  if (accept("match")) return made_of(Form::Match, parse_unary());
  if (accept("optional")) return made_of(Form::Else, parse_unary(), Pattern{});
  if (accept("get")) return made_of(Form::Get, parse_compound());
  if (accept("construct")) return parse_construct();
  if (accept("source")) return parse_named(Form::Source);
  if (accept("use")) return parse_named(Form::Use);
  if (accept("filter")) {
    Pattern filter{Form::Filter};
    filter.terms.push_back(parse_expression());
    if (!accept(".")) fail_expecting("an operator, or the '.' that ends a filter");
    return filter;
  }
  if (!at_node()) fail_expecting("a pattern");
  return parse_triplet(Form::Triplet);
}

Pattern Grammar::parse_construct() {
  if (!accept("{")) return parse_triplet(Form::Construct);
  Pattern sequence;
  while (!accept("}")) sequence.parts.push_back(parse_triplet(Form::Construct));
  return sequence;
}

Pattern Grammar::parse_triplet(Form form) {
  Pattern triplet{form};
  triplet.terms.reserve(3);
  Expression first = parse_node("a triplet");
  if (accept(".")) {
    triplet.terms.push_back(constant(Value::iri(tql("shadowSubject"))));
    triplet.terms.push_back(constant(Value::iri(tql("shadowPredicate"))));
    triplet.terms.push_back(std::move(first));
    return triplet;
  }
  triplet.terms.push_back(std::move(first));
  triplet.terms.push_back(parse_node("a predicate, or the '.' that ends a uniplet"));
  triplet.terms.push_back(parse_node("an object"));
  if (!accept(".")) fail_expecting("the '.' that ends a triplet");
  return triplet;
}

/// What follows `source` or `use`.
Pattern Grammar::parse_named(Form form) {
  constexpr std::string_view name = "an IRI or a variable";
  if (!at_iri() && !at(TokenKind::Variable)) fail_expecting(name);
  Pattern pattern{form};
  pattern.terms.push_back(parse_node(name));
  if (form == Form::Use) {
    parse_bracketed_list(
        [&] { pattern.terms.push_back(parse_node("a term, or an expression in brackets")); });
  }
  accept(".");
  return pattern;
}

}  // namespace rasqal_ext::languages::tequila
