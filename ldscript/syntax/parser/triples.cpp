#include "datatypes/vocabulary.h"
#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

Term rdf_term(std::string_view name) { return {.constant = Value::iri(ns::rdf(name))}; }

/// The one keyword whose case matters.
bool is_type_keyword(const Token& token) { return token.is(TokenKind::Word) && token.text == "a"; }

Path wrapped(Path::Step step, Path inner) {
  Path path{.step = step};
  path.parts.push_back(std::move(inner));
  return path;
}

Path unwrapped_if_single(Path path) {
  return path.parts.size() == 1 ? std::move(path.parts[0]) : std::move(path);
}

}  // namespace

bool Grammar::at_triples() const {
  return at_iri() || at_variable() || at_literal() || at(TokenKind::BlankLabel) || at("[") || at("(");
}

bool Grammar::at_verb(const TripleRules& rules) const {
  return at_iri() || at_variable() || is_type_keyword(peek()) ||
         (rules.paths && (at("^") || at("!") || at("(")));
}

/// The triples of one subject.
void Grammar::parse_triples(const TripleRules& rules, std::vector<TriplePattern>& out) {
  const std::size_t size_before = out.size();
  const Term subject = parse_node(rules, out);
  const bool stands_alone = out.size() > size_before;  // as `[ :p 1 ]` and `(1 2)` may
  if (!stands_alone || at_verb(rules)) parse_properties(subject, rules, out);
}

void Grammar::parse_template(const TripleRules& rules, const std::optional<Term>& graph,
                             std::vector<QuadTemplate>& out) {
  std::vector<TriplePattern> triples;
  while (at_triples()) {
    parse_triples(rules, triples);
    for (TriplePattern& triple : triples) {
      out.push_back(
          {std::move(triple.subject), std::move(triple.predicate), std::move(triple.object), graph});
    }
    triples.clear();
    if (!accept(".") && at_triples()) fail_expecting("'.', ';' or ',' after a triple");
  }
}

void Grammar::parse_properties(const Term& subject, const TripleRules& rules,
                               std::vector<TriplePattern>& out) {
  do {
    TriplePattern triple = parse_verb(rules);
    triple.subject = subject;
    do parse_object(triple, rules, out);
    while (accept(","));
    if (!at(";")) return;
    while (at(";")) take();
  } while (at_verb(rules));
}

TriplePattern Grammar::parse_verb(const TripleRules& rules) {
  if (!at_verb(rules)) fail_expecting("a predicate");
  TriplePattern triple;
  if (at_variable()) {
    std::vector<TriplePattern> none;
    triple.predicate = parse_node(rules, none);
    return triple;
  }
  if (!rules.paths) {
    triple.predicate.constant = parse_predicate();
    return triple;
  }
  Path path = parse_path();
  // `::` is also a prefixed name, but an object is never followed by a variable.
  if (at(TokenKind::PrefixedName) && peek().text == "::" &&
      (peek_second().is(TokenKind::Variable) || (dialect_.script && peek_second().is(TokenKind::Word)))) {
    take();
    triple.path_variable = parse_variable();
  }
  if (path.step == Path::Step::Link && triple.path_variable.empty()) {
    triple.predicate.constant = std::move(path.iri);
  } else {
    triple.path = std::make_shared<const Path>(std::move(path));
  }
  return triple;
}

/// The triple goes before those nested in its object, so that variables stay in the text's order.
void Grammar::parse_object(TriplePattern triple, const TripleRules& rules, std::vector<TriplePattern>& out) {
  const std::size_t index = out.size();
  out.push_back(std::move(triple));
  Term object = parse_node(rules, out);
  out[index].object = std::move(object);
}

Term Grammar::parse_node(const TripleRules& rules, std::vector<TriplePattern>& out) {
  if (at_iri() || at_literal()) return {.constant = parse_constant()};
  if (at_variable()) {
    if (!rules.variables) fail_at(peek().begin, "variables are not allowed in " + std::string(rules.clause));
    return {.variable = parse_variable()};
  }
  if (at(TokenKind::BlankLabel)) return blank_node(take(), rules);
  const NestingLevel level(depth_);
  if (at("(")) return parse_collection(rules, out);
  if (!at("[")) fail_expecting("a variable, an IRI, a literal or a blank node");
  Term node = blank_node(take(), rules);
  if (!at("]")) parse_properties(node, rules, out);
  expect("]");
  return node;
}

Term Grammar::parse_collection(const TripleRules& rules, std::vector<TriplePattern>& out) {
  const Token opening = take();
  if (accept(")")) return rdf_term("nil");
  const Term first = rdf_term("first");
  const Term rest = rdf_term("rest");
  Term head = blank_node(opening, rules);
  for (Term cell = head; cell.is_variable() || cell.constant.is(Kind::Blank); cell = out.back().object) {
    parse_object({cell, first}, rules, out);
    out.push_back({cell, rest, accept(")") ? rdf_term("nil") : blank_node(opening, rules)});
  }
  return head;
}

Term Grammar::parse_variable_or_iri() {
  if (at_iri()) return {.constant = Value::iri(parse_iri())};
  if (!at_variable()) fail_expecting("a variable or an IRI");
  return {.variable = parse_variable()};
}

/// For a label, or a fresh node for a bracket.
Term Grammar::blank_node(const Token& token, const TripleRules& rules) {
  using Blanks = TripleRules::Blanks;
  if (rules.blanks == Blanks::AreRefused) {
    fail_at(token.begin, "blank nodes are not allowed in " + std::string(rules.clause));
  }
  const bool is_variable = rules.blanks == Blanks::AreVariables;
  const bool has_label = token.is(TokenKind::BlankLabel);
  if (has_label && (is_variable || !rules.variables)) {
    BlankLabels& labels = is_variable ? blank_labels_ : data_labels_;
    if (labels.try_emplace(token.text, block_).first->second != block_) {
      fail_at(token.begin, "_:" + token.text + " is already used in another " +
                               (is_variable ? "basic graph pattern" : "INSERT DATA"));
    }
  }
  if (is_variable) return {.variable = has_label ? "#_" + token.text : invent_variable("blank")};
  return {.constant = Value::blank(has_label ? token.text : invent_variable("blank"))};
}

Value Grammar::parse_predicate() {
  if (at_iri()) return Value::iri(parse_iri());
  if (!is_type_keyword(peek())) fail_expecting("an IRI or 'a'");
  take();
  return Value::iri(ns::rdf("type"));
}

Path Grammar::parse_path() {
  const NestingLevel level(depth_);
  Path path{.step = Path::Step::Alternative};
  do path.parts.push_back(parse_path_sequence());
  while (accept("|"));
  return unwrapped_if_single(std::move(path));
}

Path Grammar::parse_path_sequence() {
  Path path{.step = Path::Step::Sequence};
  do path.parts.push_back(parse_path_element());
  while (accept("/"));
  return unwrapped_if_single(std::move(path));
}

Path Grammar::parse_path_element() {
  const bool is_inverse = accept("^");
  Path path;
  if (accept("(")) {
    path = parse_path();
    expect(")");
  } else if (accept("!")) {
    path = parse_negated_set();
  } else {
    path.iri = parse_predicate();
  }
  if (accept("*")) {
    path = wrapped(Path::Step::ZeroOrMore, std::move(path));
  } else if (accept("+")) {
    path = wrapped(Path::Step::OneOrMore, std::move(path));
  } else if (accept("?")) {
    path = wrapped(Path::Step::ZeroOrOne, std::move(path));
  }
  return is_inverse ? wrapped(Path::Step::Inverse, std::move(path)) : std::move(path);
}

Path Grammar::parse_negated_set() {
  Path set{.step = Path::Step::Negated};
  const bool has_brackets = accept("(");
  if (has_brackets && accept(")")) return set;
  do {
    const bool is_inverse = accept("^");
    Path link{.iri = parse_predicate()};
    set.parts.push_back(is_inverse ? wrapped(Path::Step::Inverse, std::move(link)) : std::move(link));
  } while (has_brackets && accept("|"));
  if (has_brackets) expect(")");
  return set;
}

}  // namespace rasqal_ext::syntax
