#include <map>

#include "datatypes/lexical.h"
#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {

Group Grammar::parse_group() {
  const NestingLevel level(depth_);
  const Rebound no_aggregates(aggregation_, nullptr);
  const Rebound own_block(block_, 0);
  Group group;
  expect("{");
  if (at("SELECT")) {
    group.elements.emplace_back(parse_subselect());
    expect("}");
    return group;
  }

  // Only BIND asks what is in scope, so `in_scope` catches up with the elements when it does.
  VariableSet in_scope;
  std::size_t elements_in_scope = 0;
  // Triples with only filters between them are one basic graph pattern.
  std::optional<std::size_t> open_triples;
  while (!accept("}")) {
    if (at_triples()) {
      if (!open_triples) {
        block_ = ++last_number_;
        open_triples = group.elements.size();
        group.elements.emplace_back(Triples{});
      }
      parse_triples({.paths = true}, std::get<Triples>(group.elements[*open_triples]).patterns);
      if (!at(".") && at_triples()) fail_expecting("'.', ';' or ',' after a triple");
    } else if (accept("FILTER")) {
      group.elements.emplace_back(Filter{parse_constraint()});
    } else if (accept("BIND")) {
      open_triples.reset();
      while (elements_in_scope < group.elements.size()) in_scope.add(group.elements[elements_in_scope++]);
      group.elements.emplace_back(parse_bind(in_scope));
    } else {
      open_triples.reset();
      group.elements.push_back(parse_element());
    }
    accept(".");
  }
  return group;
}

SubSelect Grammar::parse_subselect() {
  SubSelect select;
  {
    const Rebound hide_inner_variables(mentioned_, nullptr);
    select.query = std::make_shared<const Query>(parse_select(false));
  }
  if (mentioned_ != nullptr) mentioned_->add(Element{select});
  return select;
}

Element Grammar::parse_element() {
  if (accept("OPTIONAL")) return Optional{parse_group()};
  if (accept("MINUS")) return Minus{parse_group()};
  if (accept("GRAPH")) return InGraph{parse_variable_or_iri(), parse_group()};
  if (accept("SERVICE")) return parse_service();
  if (accept("VALUES")) return parse_values();
  if (!at("{")) fail_expecting("a triple pattern, a clause such as FILTER or OPTIONAL, or '}'");
  Union alternatives;
  do alternatives.branches.push_back(parse_group());
  while (accept("UNION"));
  return alternatives;
}

/// In a script, `BIND (unnest(e) AS ?x)` and `... AS (?x, ?y)` are other spellings of VALUES with unnest.
Element Grammar::parse_bind(const VariableSet& in_scope) {
  expect("(");
  if (dialect_.script && at("unnest") && peek_second().is("(")) {
    take();
    Unnest unnest{.expression = parse_bracketed()};
    expect("AS");
    unnest.destructure = at("(");
    unnest.variables = parse_values_variables();
    expect(")");
    return unnest;
  }
  Bind bind{.expression = parse_expression()};
  expect("AS");
  const std::size_t offset = peek().begin;
  bind.variable = parse_variable();
  if (in_scope.contains(bind.variable)) {
    fail_at(offset, "?" + bind.variable + " is already in scope; BIND needs a new variable");
  }
  expect(")");
  return bind;
}

Service Grammar::parse_service() {
  Service service;
  service.silent = accept("SILENT");
  service.endpoint = parse_variable_or_iri();
  const std::size_t begin = peek().begin;
  service.group = parse_group();
  copy_text(begin, taken_until(), service);
  return service;
}

/// Makes the text between two offsets one that any SPARQL endpoint can read: variables get their
/// `?`, IRIs are resolved, the prefixes used are declared, and what only stock Rasqal allows is gone.
void Grammar::copy_text(std::size_t begin, std::size_t end, Service& service) const {
  const std::string_view source = text().substr(begin, end - begin);
  std::map<std::string, std::string> prefixes;
  std::string& body = service.group_text;
  std::size_t copied = 0;
  bool follows_word = false;
  for (TokenStream tokens(source, dialect_.script ? nullptr : keyword_size); !tokens.at(TokenKind::End);) {
    Token token = tokens.take();
    const std::string_view gap = source.substr(copied, token.begin - copied);
    const std::string_view spelling = source.substr(token.begin, token.end - token.begin);
    copied = token.end;
    const bool is_run_on = std::exchange(follows_word, token.is(TokenKind::Word)) && gap.empty() &&
                           is_ascii_alphanumeric(spelling.front());
    body += is_run_on || gap.find('/') != std::string_view::npos ? " " : gap;
    if (token.is(TokenKind::Iri)) {
      body += "<" + expand(token) + ">";
    } else if (token.is(TokenKind::BlankLabel)) {
      body += spelling.starts_with('<') ? " _:" + token.text + " " : spelling;
    } else if (token.is_number() && tokens.at("^^")) {
      body += '"' + token.text + '"';
    } else {
      if (bare_.contains(begin + token.begin)) body += '?';
      body += stray_commas_.contains(begin + token.begin) ? " " : spelling;
    }
    if (token.is(TokenKind::PrefixedName) && token.text != "::") {
      token.text.resize(token.text.find(':') + 1);
      prefixes[token.text] = expand(token);
    }
  }
  for (const auto& [prefix, iri] : prefixes)
    service.prologue.append("PREFIX ").append(prefix).append(" <" + iri + ">\n");
}

/// One variable, or any number in brackets.
std::vector<std::string> Grammar::parse_values_variables() {
  if (!accept("(")) return {parse_variable()};
  VariableSet variables;
  while (!accept(")")) {
    if (variables.contains(peek().text)) fail_at(peek().begin, "?" + peek().text + " is listed twice");
    variables.add(parse_variable());
    if (dialect_.script) accept(",");
  }
  return variables.names();
}

Element Grammar::parse_values() {
  const bool has_brackets = at("(");
  Values values{parse_values_variables(), {}};
  expect("{");
  if (accept("unnest")) {
    Unnest unnest{std::move(values.variables), has_brackets, parse_bracketed()};
    expect("}");
    return unnest;
  }

  while (!accept("}")) {
    const std::size_t offset = peek().begin;
    std::vector<Value>& row = values.rows.emplace_back();
    if (!has_brackets) {
      row.push_back(parse_data_value());
      continue;
    }
    if (!accept("(")) fail_expecting("'(' or '}'");
    while (!accept(")")) row.push_back(parse_data_value());
    if (row.size() != values.variables.size()) {
      fail_at(offset, "expected " + std::to_string(values.variables.size()) + " values in this row, found " +
                          std::to_string(row.size()));
    }
  }
  return values;
}

Value Grammar::parse_data_value() {
  if (accept("UNDEF")) return {};
  if (!at_iri() && !at_literal()) fail_expecting("an IRI, a literal or UNDEF");
  return parse_constant();
}

}  // namespace rasqal_ext::syntax
