// Terms, paths and groups as standard text.
#include <algorithm>
#include <utility>

#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/rebound.h"
#include "datatypes/sparql_term.h"
#include "ldscript/syntax/scope.h"
#include "ldscript/syntax/standard/writer.h"

namespace rasqal_ext::syntax {

using Spelling = StandardWriter::Spelling;

std::string StandardWriter::refuse() {
  is_standard = false;
  return "";
}

Spelling StandardWriter::new_variable(std::string_view name) {
  constexpr std::size_t longest_name = 40;
  std::string stem = "?";
  for (const char c : name.substr(0, longest_name)) stem += is_ascii_alphanumeric(c) ? c : '_';
  std::string text = stem;
  for (std::size_t number = names_taken_.size(); !names_taken_.insert(text).second; ++number)
    text = stem + "_" + std::to_string(number);
  return {text};
}

Spelling StandardWriter::spell(const Value& constant) {
  const std::optional<std::string> text = to_sparql(constant);
  return {text ? *text : refuse(), constant};
}

Spelling StandardWriter::spell(const Term& term) {
  if (!term.is_variable()) return spell(term.constant);
  if (const auto known = variables.find(term.variable); known != variables.end()) return known->second;
  return variables[term.variable] = new_variable(term.variable);
}

std::string StandardWriter::variable(const Spelling& spelling) {
  return spelling.constant.is_bound() ? refuse() : spelling.text;
}

std::string StandardWriter::prologue(std::string_view base_iri) {
  const std::optional<std::string> base = needs_base ? to_sparql(Value::iri(base_iri)) : std::nullopt;
  return base ? "BASE " + *base + "\n" : "";
}

std::string StandardWriter::order_key(const std::string& value, bool descending) {
  return (descending ? " DESC(" : " ASC(") + value + ")";
}

std::string StandardWriter::window(std::optional<std::uint64_t> offset, std::optional<std::uint64_t> limit) {
  return (offset.value_or(0) != 0 ? " OFFSET " + std::to_string(offset.value_or(0)) : "") +
         (limit ? " LIMIT " + std::to_string(*limit) : "");
}

std::string StandardWriter::path(const Path& path) {
  using Step = Path::Step;
  current_budget().check_stack();
  if (path.step == Step::Link) return spell(path.iri).text;
  if (path.parts.empty()) return refuse();
  std::string parts;
  for (const Path& part : path.parts) {
    const bool is_bare = part.step == Step::Link || path.step == Step::Negated;
    parts += parts.empty() ? "" : path.step == Step::Sequence ? "/" : "|";
    parts += is_bare ? this->path(part) : "(" + this->path(part) + ")";
  }
  switch (path.step) {
    case Step::Inverse: return "^" + parts;
    case Step::ZeroOrMore: return parts + "*";
    case Step::OneOrMore: return parts + "+";
    case Step::ZeroOrOne: return parts + "?";
    case Step::Negated: return "!(" + parts + ")";
    default: return parts;
  }
}

std::string StandardWriter::triple(const Spelling& subject, const Spelling& predicate,
                                   const Spelling& object) {
  current_budget().tick();
  reads_default_graph |= !is_in_graph_;
  // Virtuoso takes a literal in the subject's place for any subject.
  if (subject.constant.is_literal() || predicate.constant.is_literal()) return refuse();
  return subject.text + " " + predicate.text + " " + object.text + " . ";
}

std::string StandardWriter::triple(const Spelling& subject, const Path& predicate, const Spelling& object) {
  return triple(subject, Spelling{path(predicate)}, object);
}

std::string StandardWriter::values(std::span<const Spelling> columns,
                                   std::span<const std::vector<Value>> rows) {
  if (columns.empty()) return refuse();
  const bool has_brackets = columns.size() > 1;
  const auto row_of = [&](const auto& cells, const auto& text_of) {
    std::string text = has_brackets ? "( " : "";
    for (const auto& cell : cells) text += text_of(cell) + " ";
    return has_brackets ? text + ") " : text;
  };
  std::string text = "VALUES " + row_of(columns, [&](const Spelling& name) { return variable(name); }) + "{ ";
  for (const std::vector<Value>& row : rows) {
    current_budget().tick();
    text += row_of(row, [&](const Value& cell) { return cell.is_bound() ? spell(cell).text : "UNDEF"; });
  }
  return text + "} ";
}

std::string StandardWriter::in_graph(const Spelling& name, absl::FunctionRef<std::string()> group) {
  const Rebound inside(is_in_graph_, true);
  reads_named_graphs = true;
  return name.constant.is_literal() ? refuse() : "GRAPH " + name.text + " " + group() + " ";
}

std::string StandardWriter::group(const Group& group) {
  current_budget().check_stack();
  std::string text = "{ ";
  for (const Element& each : group.elements) text += element(each);
  return text + "}";
}

std::string StandardWriter::element(const Element& element) {
  const Overloaded visitor{
      [&](const Triples& triples) {
        std::string text;
        for (const TriplePattern& pattern : triples.patterns) {
          if (!pattern.path_variable.empty()) return refuse();
          text += pattern.path
                      ? triple(spell(pattern.subject), *pattern.path, spell(pattern.object))
                      : triple(spell(pattern.subject), spell(pattern.predicate), spell(pattern.object));
        }
        return text;
      },
      [&](const Filter& filter) { return "FILTER (" + expression(*filter.condition) + ") "; },
      [&](const Bind& bind) {
        return "BIND (" + expression(*bind.expression) + " AS " + variable(spell(Term{bind.variable})) + ") ";
      },
      [&](const Optional& optional) { return "OPTIONAL " + group(optional.group) + " "; },
      [&](const Minus& minus) { return "MINUS " + group(minus.group) + " "; },
      [&](const Union& alternatives) {
        std::string text;
        for (const Group& branch : alternatives.branches)
          text += (text.empty() ? "" : "UNION ") + group(branch) + " ";
        return text;
      },
      [&](const InGraph& graph) { return in_graph(spell(graph.name), [&] { return group(graph.group); }); },
      [&](const Values& table) {
        std::vector<Spelling> columns;
        columns.reserve(table.variables.size());
        for (const std::string& name : table.variables) columns.push_back(spell(Term{name}));
        return values(columns, table.rows);
      },
      [&](const SubSelect& select) { return subselect(*select.query); },
      // The rights to reach another service are this request's, not the endpoint's.
      [&](const Service&) { return refuse(); },
      [&](const Unnest&) { return refuse(); },
  };
  return std::visit(visitor, static_cast<const Element::variant&>(element));
}

std::string StandardWriter::subselect(const Query& query) {
  if (query.projection.empty() || !query.ungrouped_locals.empty()) return refuse();
  decltype(variables) projected;
  for (const Binding& column : query.projection) projected[column.variable] = spell(Term{column.variable});
  const Rebound own_scope(variables, std::move(projected));
  const std::string where = group(query.where);
  for (const Aggregate& each : query.aggregates) {
    // The blank nodes of the pattern are variables now, which DISTINCT * would count.
    if (each.distinct && !each.argument) return refuse();
    const std::string argument = each.argument ? expression(*each.argument) : "";
    variables[each.variable] = {aggregate(each.function, each.distinct, argument, each.separator)};
  }
  const auto bindings = [&](const std::vector<Binding>& all) {
    std::string text;
    for (const auto& [name, value] : all) {
      const std::string target = variable(spell(Term{name}));
      text += " " + (value ? "(" + expression(*value) + " AS " + target + ")" : target);
    }
    return text;
  };
  std::string text = query.distinct || query.reduced ? "SELECT DISTINCT" : "SELECT";
  text += bindings(query.projection) + " WHERE " + where;
  if (!query.group_by.empty()) text += " GROUP BY" + bindings(query.group_by);
  if (!query.having.empty()) text += " HAVING " + list(query.having, " && ");
  if (!query.order_by.empty()) text += " ORDER BY";
  for (const OrderKey& key : query.order_by) text += order_key(expression(*key.expression), key.descending);
  return text + window(query.offset, query.limit) + " " + (query.values ? element(*query.values) : "");
}

}  // namespace rasqal_ext::syntax
