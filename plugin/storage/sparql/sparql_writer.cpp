#include "plugin/storage/sparql/sparql_writer.h"

#include <absl/container/flat_hash_map.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <map>
#include <utility>

#include "datatypes/sparql_term.h"
#include "plugin/storage/sparql/rounding.h"
#include "plugin/storage/sparql/sparql_snapshot.h"

namespace rasqal_ext::storage::sparql {
namespace {

/// Virtuoso refuses an operation of 5,000 triples, or of 2,000 with blank nodes, but takes many in one
/// request.
constexpr std::size_t triples_per_operation = 500;

std::string text_of(const Value& term) {
  std::optional<std::string> text = to_sparql(term);
  if (!text)
    throw Failure("SPARQL cannot write the term " + to_turtle(term) + ", so it cannot be sent to a server");
  return std::move(*text);
}

/// Operations of one kind, each with some of the statements.
class Operations {
 public:
  Operations(const char* opening, const char* closing, const Value& only_graph, const Dictionary& terms,
             std::vector<std::string>& all)
      : opening_(opening), closing_(closing), only_graph_(only_graph), terms_(terms), all_(all) {}

  /// `object` stands for the quad's own, if it is given.
  void add(const Quad& quad, const std::optional<std::string>& object = {}) {
    lines_[quad.context] += write(quad.triple[0]) + " " + write(quad.triple[1]) + " " +
                            (object ? *object : write(quad.triple[2])) + " .\n";
    ++size_;
  }
  void end_if_full() {
    if (size_ >= triples_per_operation) end();
  }
  void end() {
    if (std::exchange(size_, 0) == 0) return;
    std::string text = opening_;
    for (const auto& [context, lines] : std::exchange(lines_, {})) {
      const Value name = context == no_context ? only_graph_ : terms_[context];
      text += name.is_bound() ? "GRAPH " + text_of(name) + " {\n" + lines + "}\n" : lines;
    }
    all_.push_back(text + closing_);
  }

 private:
  std::string write(TermId term) const {
    return terms_[term].is(Kind::Blank) ? "_:b" + std::to_string(term) : text_of(terms_[term]);
  }

  const char* opening_;
  const char* closing_;
  const Value& only_graph_;
  const Dictionary& terms_;
  std::vector<std::string>& all_;
  std::map<TermId, std::string> lines_;
  std::size_t size_ = 0;
};

void for_each_quad(const QuadSet& quads, absl::FunctionRef<void(const Quad&)> visit) {
  for (const TermId context : quads.contexts())
    for_each(quads.graph(context), [&](const Triple& triple) { visit({triple, context}); });
}

/// A label holds within one operation, so the statements that blank nodes connect must stay together.
std::map<TermId, std::vector<Quad>> connected_groups(const std::vector<Quad>& quads,
                                                     const Dictionary& terms) {
  absl::flat_hash_map<TermId, TermId> parents;
  const auto root_of = [&](TermId node) {
    TermId root = node;
    while (parents.contains(root)) root = parents[root];
    while (node != root) node = std::exchange(parents[node], root);
    return root;
  };
  const auto blank_of = [&](const Quad& quad, std::size_t position) {
    return quad.triple[terms[quad.triple[position]].is(Kind::Blank) ? position : 2 - position];
  };
  for (const Quad& quad : quads) {
    const TermId first = root_of(blank_of(quad, 0));
    if (const TermId second = root_of(blank_of(quad, 2)); second != first) parents[second] = first;
  }
  std::map<TermId, std::vector<Quad>> groups;
  for (const Quad& quad : quads) groups[root_of(blank_of(quad, 0))].push_back(quad);
  return groups;
}

}  // namespace

SparqlWriter::SparqlWriter(std::shared_ptr<Service> service) : service_(std::move(service)) {
  if (!service_->options().may_write) fail("sparql", "it was opened with write='no'");
}

void SparqlWriter::require_storable(const Value& term) const {
  if (service_->has_blank(term)) refuse_blank_node("inserted");
  if (!term.is(Kind::Blank)) text_of(term);
}

void SparqlWriter::require_context(const Value& name) const {
  if (const Value& graph = service_->options().graph; graph.is_bound())
    throw Failure("the sparql store is confined to the graph " + to_turtle(graph) +
                  ", so it has no named graphs");
  if (!name.is(Kind::Iri))
    throw Failure("a SPARQL server's graphs are named by IRIs, not by " + to_turtle(name));
  text_of(name);
}

void SparqlWriter::add_deletions(const QuadSet& erased, const Dictionary& terms, Conversation& conversation) {
  const Value& only_graph = service_->options().graph;
  Operations deletions("DELETE DATA {\n", "}", only_graph, terms, operations_);
  std::vector<Quad> with_floats;
  for_each_quad(erased, [&](const Quad& quad) {
    const std::array all{terms[quad.triple[0]], terms[quad.triple[2]], terms[quad.context]};
    if (std::ranges::any_of(all, [&](const Value& term) { return service_->has_blank(term); }))
      refuse_blank_node("deleted");
    // The store cannot have these.
    if (std::ranges::count(all, Kind::Blank, &Value::kind) != 0 || all[2].is_literal() ||
        (only_graph.is_bound() && all[2].is_bound()))
      return;
    deletions.add(quad);
    if (all[1].is_floating()) with_floats.push_back(quad);
    if (const std::optional<std::string> typed = as_typed_string(all[1])) deletions.add(quad, typed);
    deletions.end_if_full();
  });
  deletions.end();
  require_unrounded(conversation, with_floats, terms);
}

void SparqlWriter::add_insertions(const QuadSet& inserted, const Dictionary& terms) {
  const Value& only_graph = service_->options().graph;
  Operations plain("INSERT DATA {\n", "}", only_graph, terms, operations_);
  std::vector<Quad> with_blanks;
  for_each_quad(inserted, [&](const Quad& quad) {
    const bool has_blanks = terms[quad.triple[0]].is(Kind::Blank) || terms[quad.triple[2]].is(Kind::Blank);
    has_blanks ? with_blanks.push_back(quad) : plain.add(quad);
    plain.end_if_full();
  });
  plain.end();
  // Virtuoso refuses blank nodes in INSERT DATA, and fails on several graphs if WHERE is empty.
  Operations others("INSERT {\n", "} WHERE { BIND (1 AS ?once) }", only_graph, terms, operations_);
  for (const auto& [root, quads] : connected_groups(with_blanks, terms)) {
    for (const Quad& quad : quads) others.add(quad);
    others.end_if_full();
  }
  others.end();
}

void SparqlWriter::commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) {
  check_invariant(changes.erased_everywhere.empty(),
                  "a store without a union graph erases from one graph at a time");
  Conversation& conversation = *static_cast<const SparqlSnapshot&>(read).endpoint();
  add_deletions(changes.erased, terms, conversation);
  add_insertions(changes.inserted, terms);
  if (operations_.empty()) return;
  conversation.update(absl::StrJoin(std::exchange(operations_, {}), "\n;\n"));
  for_each_quad(changes.inserted, [&](const Quad& quad) {
    for (const TermId term : quad.triple) {
      if (terms[term].is(Kind::Blank)) service_->note_inserted(terms[term]);
    }
  });
}

}  // namespace rasqal_ext::storage::sparql
