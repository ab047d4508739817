#include "ldscript/values/solutions.h"

#include <algorithm>
#include <unordered_map>

#include "datatypes/results/result_set.h"
#include "ldscript/interpreter/compiled_script.h"
#include "ldscript/interpreter/runnable_query.h"
#include "ldscript/library/spin.h"
#include "ldscript/library/table.h"
#include "ldscript/values/graph_value.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr const char* not_solutions = "the argument is not a dt:mappings";
constexpr const char* bad_query = "the text is not a valid query";
constexpr std::size_t most_prepared_texts = 64;

using Row = std::vector<Value>;

/// The rows of two solution sequences under the columns of both, those of the left one first.
struct Aligned {
  Aligned(const Solutions& a, const Solutions& b) : columns(*a.columns) {
    for (const std::string& name : *b.columns) {
      if (std::ranges::find(columns, name) == columns.end()) columns.push_back(name);
    }
    left = rows_of(a);
    right = rows_of(b);
  }

  std::vector<Row> rows_of(const Solutions& solutions) const {
    std::vector<Row> rows;
    for (const Value& mapping : solutions.items) {
      Row& row = rows.emplace_back();
      for (const std::string& name : columns) row.push_back(mapping.object<Solution>().value_of(name));
    }
    return rows;
  }

  std::vector<std::string> columns;
  std::vector<Row> left;
  std::vector<Row> right;
};

/// Finds the right rows that are compatible with a left one, by the columns that all rows bind.
class Partners {
 public:
  Partners(const Aligned& rows, Budget& budget) : budget_(budget) {
    for (std::size_t column = 0; column < rows.columns.size(); ++column) {
      const auto binds = [&](const Row& row) { return row[column].is_bound(); };
      if (std::ranges::all_of(rows.left, binds) && std::ranges::all_of(rows.right, binds))
        keys_.push_back(column);
    }
    for (const Row& row : rows.right) by_hash_[hash(row)].push_back(&row);
  }

  std::vector<const Row*> of(const Row& row) {
    std::vector<const Row*> found = by_hash_[hash(row)];
    budget_.tick(std::ssize(found) + 1);
    std::erase_if(found, [&](const Row* other) {
      return !std::ranges::equal(row, *other, [](const Value& a, const Value& b) {
        return !a.is_bound() || !b.is_bound() || same_term(a, b);
      });
    });
    return found;
  }

 private:
  std::size_t hash(const Row& row) const {
    std::size_t combined = 0;
    for (const std::size_t column : keys_) combined = combined * 31 + term_hash(row[column]);
    return combined;
  }

  Budget& budget_;
  std::vector<std::size_t> keys_;
  std::unordered_map<std::size_t, std::vector<const Row*>> by_hash_;
};

std::optional<Aligned> align(Arguments arguments) {
  if (!arguments[0].is(Kind::Mappings) || !arguments[1].is(Kind::Mappings)) return std::nullopt;
  return Aligned(arguments[0].object<Solutions>(), arguments[1].object<Solutions>());
}

template <bool KeepUnmatched>
Value join(Machine& machine, Arguments arguments) {
  const std::optional<Aligned> rows = align(arguments);
  if (!rows) return Value::error(not_solutions);
  Value result = make_solutions(make_columns(rows->columns));
  Partners partners(*rows, machine.budget());
  for (const Row& row : rows->left) {
    const std::vector<const Row*> found = partners.of(row);
    if (KeepUnmatched && found.empty()) result.object<Solutions>().add(row);
    for (const Row* other : found) {
      Row merged = row;
      for (std::size_t i = 0; i < row.size(); ++i) merged[i] = row[i].is_bound() ? row[i] : (*other)[i];
      result.object<Solutions>().add(merged);
    }
  }
  return result;
}

Value minus(Machine& machine, Arguments arguments) {
  const std::optional<Aligned> rows = align(arguments);
  if (!rows) return Value::error(not_solutions);
  const Columns& columns = arguments[0].object<Solutions>().columns;
  Value result = make_solutions(columns);
  Partners partners(*rows, machine.budget());
  for (const Row& row : rows->left) {
    const auto shares_a_variable = [&](const Row* other) {
      return !std::ranges::equal(
          row, *other, [](const Value& a, const Value& b) { return !a.is_bound() || !b.is_bound(); });
    };
    if (std::ranges::none_of(partners.of(row), shares_a_variable)) {
      result.object<Solutions>().add(Arguments(row).first(columns->size()));
    }
  }
  return result;
}

Value union_of(Machine& machine, Arguments arguments) {
  if (arguments[0].is(Kind::Graph) && arguments[1].is(Kind::Graph)) {
    std::vector<Triple> triples = arguments[0].object<GraphValue>().triples();
    std::ranges::copy(arguments[1].object<GraphValue>().triples(), std::back_inserter(triples));
    return make_graph(std::move(triples), machine.data().terms());
  }
  const std::optional<Aligned> rows = align(arguments);
  if (!rows) return Value::error("the arguments are not two graphs, nor two dt:mappings");
  machine.budget().tick(std::ssize(rows->left) + std::ssize(rows->right));
  Value result = make_solutions(make_columns(rows->columns));
  for (const Row& row : rows->left) result.object<Solutions>().add(row);
  for (const Row& row : rows->right) result.object<Solutions>().add(row);
  return result;
}

Value to_graph(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::Mappings)) return Value::error(not_solutions);
  Dictionary& terms = machine.data().terms();
  std::vector<Triple> triples;
  ResultSetWriter writer(
      [&] { return machine.context().new_blank(); },
      [&](const Value& subject, const Value& predicate, const Value& object) {
        machine.budget().tick();
        triples.push_back({terms.intern(subject), terms.intern(predicate), terms.intern(object)});
      });
  arguments[0].object<Solutions>().write_to(writer);
  return make_graph(std::move(triples), terms);
}

Value to_rdf(Machine& machine, Arguments arguments) {
  Value graph = to_graph(machine, arguments);
  if (!graph.is_bound()) return graph;
  return Value::string(machine.data().serialize(graph.object<GraphValue>().triples(), "turtle"));
}

/// Empty, after a warning, unless the text is a query or an update.
std::optional<syntax::Unit> parse_text(Machine& machine, const Value& text, syntax::Dialect dialect) {
  std::optional<syntax::Unit> unit;
  const Value parsed = attempt(machine, bad_query, [&] {
    unit = syntax::parse(text.text(), machine.context().base_iri(), dialect);
    if (std::holds_alternative<std::monostate>(unit->request)) throw Failure("there is no query");
    if (std::holds_alternative<syntax::Template>(unit->request) || !unit->imports.empty())
      throw Failure("TEMPLATE and @import are not supported there");
    return text;
  });
  if (parsed.is_bound()) return unit;
  machine.warn("in a query given as a string: " + machine.error_detail);
  return std::nullopt;
}

std::shared_ptr<const RunnableQuery> prepare(Machine& machine, const syntax::Unit& unit,
                                             std::vector<std::string> parameters) {
  const Module* caller = machine.module();
  Module::Origin origin{unit.dialect, "", unit.base_iri, "the text given to xt:sparql",
                        caller != nullptr ? caller->share(*caller) : nullptr};
  QueryCompiler& queries = machine.data().queries();
  const auto warn = [&machine](const std::string& message, Place) { machine.warn(message); };
  CompiledScript script(std::make_shared<Module>(std::move(origin), machine.library(), queries, warn), unit);
  Context::of(machine).publish(script);
  if (const auto* query = std::get_if<syntax::Query>(&unit.request)) {
    return std::make_shared<RunnableQuery>(*query, std::move(parameters), Passing::AsValues, queries, script);
  }
  return std::make_shared<RunnableQuery>(std::get<syntax::Update>(unit.request), std::move(parameters),
                                         queries, script);
}

Value sparql(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::String)) return Value::error("the query is not a string");
  if (arguments.size() % 2 == 0) return Value::error("a variable's name has no value after it");
  const syntax::Dialect dialect = machine.dialect();
  Machine::TextKey key{
      machine.module(), dialect.updates, dialect.trusted, std::string(arguments[0].text()), {}};
  std::vector<Value> values;
  for (std::size_t i = 1; i < arguments.size(); i += 2) {
    if (!arguments[i].is(Kind::String)) return Value::error("a variable's name is not a string");
    const std::string name(without_sigil(arguments[i].text()));
    if (std::ranges::count(key.parameters, name) > 0) return Value::error("a variable is given two values");
    key.parameters.push_back(name);
    values.push_back(arguments[i + 1]);
  }

  auto known = machine.prepared_texts.find(key);
  if (known == machine.prepared_texts.end()) {
    const std::optional<syntax::Unit> unit = parse_text(machine, arguments[0], dialect);
    if (!unit) return Value::error(bad_query);
    if (machine.prepared_texts.size() >= most_prepared_texts) machine.prepared_texts.clear();
    known = machine.prepared_texts.emplace(key, prepare(machine, *unit, key.parameters)).first;
  }
  const std::shared_ptr<const RunnableQuery> query = known->second;  // running it may empty the cache
  const Machine::Deeper deeper(machine);
  return query->run(Context::of(machine), values);
}

Value spin(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::String)) return Value::error("the query is not a string");
  syntax::Dialect dialect = machine.dialect();
  dialect.updates = true;  // nothing is run
  const std::optional<syntax::Unit> unit = parse_text(machine, arguments[0], dialect);
  return unit ? to_spin(Context::of(machine), *unit) : Value::error(bad_query);
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"sparql", {1, any}, Impure, sparql, "Runs a query or an update given as text. Pairs of a variable's name and its value may follow.", "xt:content(xt:sparql('select ?x (?x * 2 as ?y) {}', '?x', 4))", "\"1: ?x = 4; ?y = 8\""},
    {"join", {2, 2}, Pure, join<false>, "The join of two solution sequences.", "xt:size(xt:join(query(select * { values ?x { 1 2 } }), query(select * { values ?x { 2 3 } })))", "1"},
    {"optional", {2, 2}, Pure, join<true>, "The left join of two solution sequences.", "xt:size(xt:optional(query(select * { values ?x { 1 2 } }), query(select * { values ?x { 2 3 } })))", "2"},
    {"minus", {2, 2}, Pure, minus, "The solutions of one sequence that agree with none of another.", "xt:content(xt:minus(query(select * { values ?x { 1 2 } }), query(select * { values ?x { 2 3 } })))", "\"1: ?x = 1\""},
    {"union", {2, 2}, Impure, union_of, "The union of two solution sequences, or of two graphs.", "xt:size(xt:union(query(select * { values ?x { 1 2 } }), query(select * { values ?x { 2 3 } })))", "4"},
    {"tograph", {1, 1}, Impure, to_graph, "Solutions as a graph in the W3C result set vocabulary.", "xt:size(xt:tograph(query(select (1 as ?x) {})))", "7"},
    {"rdf", {1, 1}, Impure, to_rdf, "The graph of xt:tograph as Turtle.", "contains(xt:rdf(query(select (1 as ?x) {})), 'ResultSet')", "true"},
    {"spin", {1, 1}, Impure, spin, "The text of a query or an update as a graph in the SPIN vocabulary.", "xt:focus(xt:spin('ask { ?s ?p ?o }'), exists { [] a <http://spinrdf.org/sp#Ask> })", "true"},
};
// clang-format on

}  // namespace

void add_solution_functions(Registry& registry) { add_table(registry, ns::xt, table); }

}  // namespace rasqal_ext::ldscript
