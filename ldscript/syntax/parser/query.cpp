#include <charconv>
#include <limits>

#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

VariableSet variables_of_body(const Query& query) {
  VariableSet variables;
  variables.add(query.where);
  if (query.values) variables.add(*query.values);
  return variables;
}

/// A blank node of CONSTRUCT WHERE matches like a variable, and is made afresh like any other.
Term as_template_term(const Term& term) {
  return term.variable.starts_with('#') ? Term{.constant = Value::blank(term.variable)} : term;
}

}  // namespace

bool Grammar::at_query() const { return at("SELECT") || at("CONSTRUCT") || at("DESCRIBE") || at("ASK"); }

Query Grammar::parse_query() {
  if (at("SELECT")) return parse_select(true);
  Query query;
  if (accept("CONSTRUCT")) {
    parse_construct(query);
  } else if (accept("DESCRIBE")) {
    parse_describe(query);
  } else {
    expect("ASK");
    query.form = Query::Form::Ask;
    query.dataset = parse_dataset("FROM");
    parse_where(query);
    parse_modifiers(query);
  }
  return query;
}

Query Grammar::parse_select(bool may_have_dataset) {
  Query query;
  expect("SELECT");
  const std::size_t after_select = taken_until();
  query.distinct = accept("DISTINCT");
  query.reduced = !query.distinct && accept("REDUCED");
  query.spans.distinct = {after_select, taken_until()};
  const std::size_t projection_offset = peek().begin;
  query.wildcard = accept("*");
  const bool has_columns = !query.wildcard || (dialect_.script && at("("));
  std::vector<Column> columns = has_columns ? parse_columns(query) : std::vector<Column>{};
  if (may_have_dataset) query.dataset = parse_dataset("FROM");
  parse_where(query);
  parse_modifiers(query);

  if (!has_columns && query.is_grouped())
    fail_at(projection_offset, "SELECT * cannot be used with GROUP BY or aggregates");
  if (query.wildcard) {
    const std::vector<Column> in_scope = expand_wildcard(query);
    columns.insert(columns.begin(), in_scope.begin(), in_scope.end());
  }
  query.wildcard = !has_columns;
  project(query, std::move(columns));
  return query;
}

/// Beside an aggregate, a variable that is not grouped has a value from its group, as in Corese.
std::vector<Grammar::Column> Grammar::expand_wildcard(Query& query) {
  VariableSet variables = variables_of_body(query);
  const VariableSet per_group = variables_of_groups(query);
  for (const std::string& name : per_group.names()) variables.add(name);
  std::vector<Column> columns;
  for (const std::string& name : variables.names()) {
    Column& column = columns.emplace_back(Column{.name = {name}});
    if (!query.is_grouped() || per_group.contains(name) || is_local(name)) continue;
    query.aggregates.push_back({.function = Aggregate::Function::Sample,
                                .argument = make_expression({}, Variable{name}),
                                .variable = invent_variable("aggregate")});
    column.expression = make_expression({}, Variable{query.aggregates.back().variable});
  }
  return columns;
}

std::vector<Grammar::Column> Grammar::parse_columns(Query& query) {
  std::vector<Column> columns;
  while (at_variable() || at("(") || (at(",") && !columns.empty())) {
    // Stock Rasqal allows it.
    if (at(",")) stray_commas_.insert(take().begin);
    Aggregation aggregation{query.aggregates, {}};
    const Rebound allow_aggregates(aggregation_, &aggregation);
    Column column;
    if (accept("(")) {
      column.expression = parse_expression();
      expect("AS");
    }
    column.name.offset = peek().begin;
    column.name.place = peek().place;
    column.name.variable = parse_variable();
    if (column.expression) expect(")");
    column.unaggregated = column.expression ? std::move(aggregation.unaggregated) : std::vector{column.name};
    columns.push_back(std::move(column));
  }
  if (columns.empty()) fail_expecting("'*', a variable or '(expression AS ?variable)'");
  return columns;
}

/// Checks the scope of each column, now that the pattern and the grouping are known.
void Grammar::project(Query& query, std::vector<Column> columns) {
  const bool is_grouped = query.is_grouped();
  // Grouping hides the pattern's variables, so `(SUM(?n) AS ?n)` makes a new one.
  VariableSet matched;
  if (!is_grouped) matched.add(query.where);
  VariableSet per_group = variables_of_groups(query);
  for (const auto& [name, expression, uses] : columns) {
    if (!is_grouped || expression || per_group.contains(name.variable) || !is_local(name.variable)) continue;
    per_group.add(name.variable);
    query.ungrouped_locals.emplace_back(name.variable, name.place);
  }
  VariableSet projected;

  for (Column& column : columns) {
    const std::string& name = column.name.variable;
    for (const Use& use : column.unaggregated) {
      if (is_grouped && !per_group.contains(use.variable) && !projected.contains(use.variable)) {
        fail_at(use.offset, "?" + use.variable + " must be in GROUP BY or inside an aggregate");
      }
    }
    if (column.expression &&
        (matched.contains(name) || per_group.contains(name) || projected.contains(name))) {
      fail_at(column.name.offset, "?" + name + " is already in scope; AS needs a new variable");
    }
    if (!projected.contains(name)) query.projection.push_back({name, std::move(column.expression)});
    projected.add(name);
  }
}

void Grammar::parse_construct(Query& query) {
  query.form = Query::Form::Construct;
  if (at("{")) {
    query.construct_template = parse_quads({"a template", TripleRules::Blanks::AreConstants});
    query.dataset = parse_dataset("FROM");
    parse_where(query);
  } else {
    query.dataset = parse_dataset("FROM");
    if (!accept("WHERE")) fail_expecting("'{' or WHERE");
    expect("{");
    parse_template({"CONSTRUCT WHERE"}, {}, query.construct_template);
    if (!accept("}")) fail_expecting("'}' (CONSTRUCT WHERE takes only triples)");
    Triples triples;
    for (QuadTemplate& line : query.construct_template) {
      triples.patterns.push_back({line.subject, line.predicate, line.object});
      line.subject = as_template_term(line.subject);
      line.object = as_template_term(line.object);
    }
    if (!triples.patterns.empty()) query.where.elements.emplace_back(std::move(triples));
  }
  parse_modifiers(query);
}

void Grammar::parse_describe(Query& query) {
  query.form = Query::Form::Describe;
  query.wildcard = accept("*");
  if (!query.wildcard) {
    do query.described.push_back(parse_variable_or_iri());
    while (accept(",") || at_variable() || at_iri());
  }
  query.dataset = parse_dataset("FROM");
  if (at("WHERE") || at("{")) parse_where(query);
  parse_modifiers(query);
  if (!query.wildcard) return;
  const VariableSet variables = variables_of_body(query);
  for (const std::string& name : variables.names()) query.described.push_back({name, {}});
}

DatasetClause Grammar::parse_dataset(std::string_view keyword) {
  DatasetClause dataset;
  while (accept(keyword)) {
    std::vector<Value>& graphs = accept("NAMED") ? dataset.named_graphs : dataset.default_graphs;
    graphs.push_back(Value::iri(parse_iri()));
  }
  return dataset;
}

void Grammar::parse_where(Query& query) {
  if (!accept("WHERE") && !at("{")) fail_expecting("WHERE or '{'");
  query.where = parse_group();
}

void Grammar::parse_modifiers(Query& query) {
  if (accept("GROUP")) parse_group_by(query);
  {
    Aggregation aggregation{query.aggregates, {}};
    const Rebound allow_aggregates(aggregation_, &aggregation);
    if (accept("HAVING")) {
      do query.having.push_back(parse_constraint());
      while (at_constraint());
    }
    if (accept("ORDER")) parse_order_by(query);
  }
  const std::size_t before_window = taken_until();
  if (accept("LIMIT")) query.limit = parse_count();
  if (accept("OFFSET")) query.offset = parse_count();
  if (!query.limit && accept("LIMIT")) query.limit = parse_count();
  query.spans.window = {before_window, taken_until()};
  if (accept("VALUES")) query.values = parse_values();
}

void Grammar::parse_group_by(Query& query) {
  expect("BY");
  VariableSet in_scope;
  in_scope.add(query.where);
  do {
    Binding key;
    if (accept("(")) {
      key.expression = parse_expression();
      if (accept("AS")) {
        const std::size_t offset = peek().begin;
        key.variable = parse_variable();
        if (in_scope.contains(key.variable)) {
          fail_at(offset, "?" + key.variable + " is already in scope; AS needs a new variable");
        }
        in_scope.add(key.variable);
      }
      expect(")");
    } else if (at_constraint()) {
      key.expression = parse_constraint();
    } else {
      key.variable = parse_variable();
    }
    if (key.variable.empty()) {
      const std::string* name = as_variable(*key.expression);
      key = name != nullptr ? Binding{*name, nullptr} : Binding{invent_variable("key"), key.expression};
    }
    query.group_by.push_back(std::move(key));
  } while (at_constraint() || at_variable());
}

void Grammar::parse_order_by(Query& query) {
  expect("BY");
  const auto at_direction = [&] { return (at("ASC") || at("DESC")) && peek_second().is("("); };
  do {
    if (at_direction()) {
      const bool descending = take().is("DESC");
      query.order_by.push_back({parse_bracketed(), descending});
    } else if (at_constraint()) {
      query.order_by.push_back({parse_constraint()});
    } else if (at_variable()) {
      query.order_by.push_back({parse_variable_use()});
    } else {
      fail_expecting("a variable, ASC(...), DESC(...) or an expression in brackets");
    }
  } while (at_direction() || at_constraint() || at_variable());
}

std::uint64_t Grammar::parse_count() {
  if (!at(TokenKind::Integer) || peek().text[0] == '+' || peek().text[0] == '-') {
    fail_expecting("a whole number without a sign");
  }
  const std::string digits = take().text;
  std::uint64_t count = std::numeric_limits<std::uint64_t>::max();  // stays if the number is larger
  std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return count;
}

}  // namespace rasqal_ext::syntax
