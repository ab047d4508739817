#include "plugin/storage/sparql/rounding.h"

#include <algorithm>
#include <string>

#include "datatypes/sparql_term.h"

namespace rasqal_ext::storage::sparql {
namespace {

constexpr std::size_t quads_per_request = 200;

/// They are of one graph. STR gives the digits that a reply leaves out.
void check(Conversation& conversation, std::span<const Quad> quads, const Dictionary& terms) {
  const Value graph = quads[0].context == no_context ? conversation.graph() : terms[quads[0].context];
  std::string text = "SELECT DISTINCT ?s ?p ?o (STR(?o) AS ?digits)";
  if (const std::optional<std::string> name = to_sparql(graph)) text += " FROM " + *name;
  text += " { VALUES (?s ?p) {";
  for (const auto& [triple, context] : quads)
    text += " (" + to_sparql(terms[triple[0]]).value_or("") + " " + to_sparql(terms[triple[1]]).value_or("") +
            ")";
  conversation.read(
      {text + " } ?s ?p ?o FILTER (isNumeric(?o)) }", {"s", "p", "o", "digits"}},
      [&](std::span<const Value> row) {
        if (!row[2].is_floating()) return true;
        const Value exact = Value::literal(row[3].lexical(), row[2].datatype_iri());
        const auto is_this = [&](const Quad& quad) {
          return std::ranges::equal(quad.triple, row.first(3),
                                    [&](TermId id, const Value& term) { return same_term(terms[id], term); });
        };
        if (exact.is_floating() && !same_term(exact.canonical(), row[2].canonical()) &&
            std::ranges::any_of(quads, is_this)) {
          throw Failure("the server gives " + exact.lexical() + " as " + row[2].lexical() +
                        ", so that statement cannot be deleted from here; use an update of standard SPARQL");
        }
        return true;
      });
}

}  // namespace

void require_unrounded(Conversation& conversation, std::span<const Quad> quads, const Dictionary& terms) {
  while (!quads.empty()) {
    std::size_t count = 1;
    while (count < std::min(quads.size(), quads_per_request) && quads[count].context == quads[0].context)
      ++count;
    check(conversation, quads.first(count), terms);
    quads = quads.subspan(count);
  }
}

}  // namespace rasqal_ext::storage::sparql
