#include "plugin/storage/sparql/lookup.h"

#include "datatypes/sparql_term.h"
#include "datatypes/vocabulary.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sparql {
namespace {

/// A row holds a match and its graph, or else a statement of the blank node `?b`.
enum Column : std::uint8_t { Subject, Predicate, Object, GraphName, Node, Property, PropertyValue };

documents::SelectQuery query_of(const std::string& text, std::optional<std::uint64_t> limit) {
  return {
      text + (limit ? " LIMIT " + std::to_string(*limit) : ""), {"s", "p", "o", "g", "b", "q", "v"}, limit};
}

}  // namespace

std::optional<Lookup> Lookup::of(Conversation& conversation, TermId context, const Triple& pattern) {
  const LazyTerms& terms = conversation.terms();
  const bool is_confined = conversation.graph().is_bound();
  Lookup lookup(conversation, is_confined ? no_context : context, pattern);
  if (terms.at(pattern[0]).is_literal() || (pattern[1] != no_term && !terms.at(pattern[1]).is(Kind::Iri)))
    return std::nullopt;
  const auto write = [&](TermId term, std::string& text) {
    if (term != no_term) text = conversation.text_of(term).value_or("");
    return term == no_term || !text.empty();
  };
  if (context != no_context && context != every_context &&
      (is_confined || terms.at(context).is_literal() || !write(context, lookup.graph_)))
    return std::nullopt;
  for (std::size_t position = 0; position < 3; ++position) {
    if (!write(pattern[position], lookup.texts_[position])) return std::nullopt;
  }
  const Value object = terms.at(pattern[2]);
  lookup.checks_object_ = object.is_literal() && !written_datatype(object).empty();
  return lookup;
}

Lookup Lookup::among(std::size_t position, std::span<const TermId> terms) const {
  Lookup batch = *this;
  for (const TermId term : terms) batch.choices_[position] += conversation_.text_of(term).value_or("") + " ";
  return batch;
}

std::string Lookup::triple_with(const Texts& variables) const {
  const auto at = [&](std::size_t position) {
    return (pattern_[position] != no_term ? texts_ : variables)[position];
  };
  std::string start;
  for (std::size_t position = 0; position < 3; ++position) {
    if (!choices_[position].empty())
      start += "VALUES " + variables[position] + " { " + choices_[position] + "} ";
  }
  start += at(0) + " " + at(1) + " ";
  if (const std::optional<std::string> typed = as_typed_string(conversation_.terms().at(pattern_[2])))
    return "{ " + start + at(2) + " } UNION { " + start + *typed + " }";
  return start + at(2) + (checks_object_ ? ", " + variables[2] : "");
}

std::string Lookup::in_graph(const std::string& patterns) const {
  return graph_.empty() ? "{ " + patterns + " }" : "{ GRAPH " + graph_ + " { " + patterns + " } }";
}

std::string Lookup::group() const {
  const std::string triple = triple_with({"?s", "?p", "?o"});
  if (context_ != every_context) return in_graph(triple);
  return "{ { GRAPH ?g { " + triple + " } } UNION { " + triple + " FILTER NOT EXISTS { GRAPH ?other { " +
         triple + " } } } }";
}

std::string Lookup::projection() const {
  std::string columns;
  if (pattern_[0] == no_term) columns += " ?s";
  if (pattern_[1] == no_term) columns += " ?p";
  if (pattern_[2] == no_term || checks_object_) columns += " ?o";
  if (context_ == every_context) columns += " ?g";
  return columns.empty() ? " (1 AS ?found)" : columns;
}

/// The statements of the last of so many blank nodes, of which the first is in a match.
std::string Lookup::chain(std::size_t position, std::size_t length) const {
  const auto node = [&](std::size_t index) { return index == length ? "?b" : "?b" + std::to_string(index); };
  Texts variables{"?s0", "?p0", "?o0"};
  variables[position] = node(1);
  std::string links = triple_with(variables) + " . ";
  std::string tests;
  for (std::size_t index = 1; index < length; ++index) {
    links += node(index) + " ?q" + std::to_string(index) + " " + node(index + 1) + " . ";
    tests += "isBlank(" + node(index) + ") && ";
  }
  return in_graph(links + "?b ?q ?v FILTER (" + tests + "isBlank(?b))");
}

std::string Lookup::select(const std::string& columns, const std::string& group) const {
  const std::optional<std::string> only_graph = to_sparql(conversation_.graph());
  return "SELECT" + columns + (only_graph ? " FROM " + *only_graph : "") + " " + group;
}

documents::SelectQuery Lookup::matches(std::optional<std::uint64_t> limit) const {
  return query_of(select(projection(), group()), limit);
}

documents::SelectQuery Lookup::matches_with(const Reach& reach, std::uint64_t limit) const {
  std::string branches = group();
  for (const std::size_t position : reach.positions) {
    for (std::size_t length = 1; length <= reach.depth; ++length)
      branches += "\nUNION " + chain(position, length);
  }
  if (reach.has_lists) {
    for (const std::string& link :
         {"?b <" + ns::rdf("rest") + "> ?rest", "?cell <" + ns::rdf("first") + "> ?b"})
      branches += "\nUNION " + in_graph(link + " . ?b ?q ?v FILTER isBlank(?b)");
  }
  return query_of(select(" DISTINCT" + projection() + " ?b ?q ?v", "{\n" + branches + "\n}"), limit);
}

documents::SelectQuery Lookup::count(std::optional<std::uint64_t> most) const {
  std::string counted = group();
  if (most) {
    counted = "{ { SELECT" + projection() + " " + counted + " LIMIT " + std::to_string(*most) + " } }";
  } else if (context_ == no_context && !conversation_.graph().is_bound()) {
    // A default graph that is the union of the others may give a triple for each of them.
    counted = "{ { SELECT DISTINCT" + projection() + " " + counted + " } }";
  }
  return {select(" (COUNT(*) AS ?count)", counted), {"count"}};
}

std::optional<Quad> Lookup::match_in(std::span<const Value> row) const {
  if (row[Node].is_bound() ||
      (checks_object_ && !same_term(row[Object], conversation_.terms().at(pattern_[2]))))
    return std::nullopt;
  Quad quad{pattern_, row[GraphName].is_bound() ? conversation_.intern(row[GraphName]) : no_context};
  for (const Column position : {Subject, Predicate, Object}) {
    if (pattern_[position] == no_term) quad.triple[position] = conversation_.intern(row[position]);
  }
  return quad;
}

std::optional<Triple> Lookup::description_in(std::span<const Value> row) const {
  if (!row[Node].is(Kind::Blank)) return std::nullopt;
  return Triple{conversation_.intern(row[Node]), conversation_.intern(row[Property]),
                conversation_.intern(row[PropertyValue])};
}

std::uint64_t count_in(std::span<const Value> row) {
  if (!row[0].is_small_integer() || row[0].small_integer() < 0)
    fail("sparql", "the server's count is no number");
  return static_cast<std::uint64_t>(row[0].small_integer());
}

}  // namespace rasqal_ext::storage::sparql
