#include "plugin/languages/sttl/serializers.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "datatypes/vocabulary.h"
#include "ldscript/library/table.h"
#include "plugin/documents/rdf_writer.h"
#include "plugin/languages/sttl/term_writer.h"

namespace rasqal_ext::languages::sttl {
namespace {

using engine::Execution;

std::vector<Triple> description_of(Execution& execution, const Value& node) {
  Graph& graph = *execution.scope().graph;
  const TermId start = execution.terms().intern(node);
  std::vector<Triple> description = triples_of(graph, {start, no_term, no_term});
  absl::flat_hash_set<TermId> described{start};
  for (std::size_t i = 0; i < description.size(); ++i) {
    execution.budget().tick();
    const TermId object = description[i][2];
    if (execution.terms()[object].is(Kind::Blank) && described.insert(object).second)
      graph.match({object, no_term, no_term}, appending_to(description));
  }
  return description;
}

/// A default graph that is the union of the others keeps only the triples that are in none of them.
Quads current_quads(Execution& execution, bool with_named_graphs) {
  const auto& [dataset, graph] = execution.scope();
  Quads quads{{no_context, triples_of(*graph)}};
  if (!with_named_graphs || graph != dataset->default_graph()) return quads;
  for (const TermId name : dataset->names()) quads[name] = triples_of(*dataset->named(name));
  std::erase_if(quads[no_context], [&, &source = *graph](const Triple& triple) {
    execution.budget().tick();
    const TermId name = quads.size() > 1 ? execution.name_of(source, triple) : no_context;
    return name != no_context && quads.contains(name);
  });
  return quads;
}

Value written(Execution& execution, const Quads& quads, std::string_view syntax, const Prefixes& prefixes) {
  return ldscript::attempt(execution.context().machine(), "the graph cannot be written in that format",
                           [&] { return Value::string(execution.serialize(quads, syntax, prefixes)); });
}

}  // namespace

const Serializer* find_serializer(std::string_view iri) {
  const auto* found =
      std::ranges::find(serializers, iri, [](const Serializer& each) { return ns::st(each.name); });
  return found != serializers.end() ? found : nullptr;
}

Value write_document(Execution& execution, const Serializer& serializer, const Value& node) {
  const Quads quads = node.is_bound()
                          ? Quads{{no_context, description_of(execution, node)}}
                          : current_quads(execution, documents::holds_named_graphs(serializer.syntax));
  return written(execution, quads, serializer.syntax, execution.output_prefixes());
}

Value write_part(Execution& execution, const Serializer& serializer, const Value& node) {
  if (!node.is_bound() || serializer.name != "turtle") return write_document(execution, serializer, node);
  const std::vector<Triple> triples = description_of(execution, node);
  TermWriter& terms = TermWriter::of(execution);
  for (const Triple& triple : triples) {
    for (const TermId term : triple) terms.turtle(execution.terms()[term]);
  }
  Value document = written(execution, {{no_context, triples}}, serializer.syntax, terms.used());
  if (!document.is_bound() || !document.text().starts_with("@prefix")) return document;
  return Value::string(document.text().substr(document.text().find("\n\n") + 2));
}

}  // namespace rasqal_ext::languages::sttl
