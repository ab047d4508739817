#include "ldscript/syntax/standard/updates.h"

#include <algorithm>
#include <array>
#include <utility>

namespace rasqal_ext::syntax {
namespace {

using Action = ManageGraphs::Action;
using Scope = GraphTarget::Scope;

/// Whether it may stand in INSERT DATA. Some servers refuse a blank node there, but none in a template.
bool is_data(const QuadTemplate& quad) {
  const auto is_named = [](const Term& term) {
    return !term.is_variable() && !term.constant.is(Kind::Blank);
  };
  return is_named(quad.subject) && is_named(quad.predicate) && is_named(quad.object) &&
         (!quad.graph || is_named(*quad.graph));
}

class UpdateWriter {
 public:
  UpdateWriter(StandardWriter& writer, const Value& only_graph)
      : writer_(writer), only_graph_(only_graph.is_bound() ? writer.spell(only_graph).text : "") {}

  std::string operator()(const Modify& modify) {
    writer_.variables.clear();
    blanks_.clear();
    const bool is_confined = !only_graph_.empty();
    if (is_confined && (modify.with || !modify.dataset.empty())) return writer_.refuse();
    const bool deletes = !modify.deletions.empty();
    const bool inserts = !modify.insertions.empty() || !deletes;
    const std::vector<QuadTemplate>& only = deletes ? modify.deletions : modify.insertions;
    if (modify.where.elements.empty() && !modify.with && deletes != inserts &&
        std::ranges::all_of(only, is_data))
      return (deletes ? "DELETE DATA " : "INSERT DATA ") + quads(only);

    std::string text = is_confined ? "WITH " + only_graph_ + " " : "";
    if (modify.with) text = "WITH " + writer_.spell(*modify.with).text + " ";
    if (deletes) text += "DELETE " + quads(modify.deletions) + " ";
    if (inserts) text += "INSERT " + quads(modify.insertions) + " ";
    for (const Value& name : modify.dataset.default_graphs) text += "USING " + writer_.spell(name).text + " ";
    for (const Value& name : modify.dataset.named_graphs)
      text += "USING NAMED " + writer_.spell(name).text + " ";
    // With an empty pattern, Virtuoso fails on a template that has several graphs.
    const std::string once = modify.where.elements.empty() ? writer_.new_variable("once").text : "";
    text += "WHERE " + (once.empty() ? writer_.group(modify.where) : "{ BIND (1 AS " + once + ") }");
    return is_confined && writer_.reads_named_graphs ? writer_.refuse() : text;
  }

  std::string operator()(const ManageGraphs& operation) {
    constexpr std::array verbs{"LOAD ", "CLEAR ", "DROP ", "CREATE ", "ADD ", "MOVE ", "COPY "};
    if (operation.action == Action::Load) return writer_.refuse();
    if (!only_graph_.empty()) {
      const bool empties = (operation.action == Action::Clear || operation.action == Action::Drop) &&
                           (operation.target.scope == Scope::Default || operation.target.scope == Scope::All);
      return empties ? "CLEAR SILENT GRAPH " + only_graph_ : writer_.refuse();
    }
    std::string text = verbs.at(static_cast<std::size_t>(operation.action));
    if (operation.silent) text += "SILENT ";
    if (operation.action >= Action::Add) text += target(operation.source) + " TO ";
    return text + target(operation.target);
  }

 private:
  std::string target(const GraphTarget& graphs) {
    constexpr std::array words{"DEFAULT", "GRAPH ", "NAMED", "ALL"};
    return words.at(static_cast<std::size_t>(graphs.scope)) +
           (graphs.scope == Scope::Graph ? writer_.spell(graphs.name).text : "");
  }

  StandardWriter::Spelling spell(const Term& term) {
    if (!term.constant.is(Kind::Blank)) return writer_.spell(term);
    std::string& label = blanks_[term.constant.lexical()];
    if (label.empty()) label = "_:b" + std::to_string(++blanks_made_);
    return {label};
  }

  std::string quads(const std::vector<QuadTemplate>& all) {
    std::string text = "{ ";
    std::string open_graph;
    for (const QuadTemplate& quad : all) {
      if (quad.graph && !only_graph_.empty()) return writer_.refuse();
      const std::string graph = quad.graph ? writer_.spell(*quad.graph).text : only_graph_;
      if (graph != open_graph) {
        text.append(open_graph.empty() ? "" : "} ").append(graph.empty() ? "" : "GRAPH " + graph + " { ");
        open_graph = graph;
      }
      text += writer_.triple(spell(quad.subject), spell(quad.predicate), spell(quad.object)) + "\n";
    }
    return text + (open_graph.empty() ? "}" : "} }");
  }

  StandardWriter& writer_;
  std::string only_graph_;
  absl::flat_hash_map<std::string, std::string> blanks_;
  std::size_t blanks_made_ = 0;
};

}  // namespace

std::optional<std::string> write_update(std::span<const std::variant<Modify, ManageGraphs>> operations,
                                        const Value& only_graph, std::string_view base_iri,
                                        Redefines redefines) {
  StandardWriter writer;
  writer.redefines = std::move(redefines);
  UpdateWriter updates(writer, only_graph);
  std::string text;
  for (const auto& operation : operations)
    text += (text.empty() ? "" : " ;\n") + std::visit(updates, operation);
  return writer.is_standard ? std::optional(writer.prologue(base_iri) + text) : std::nullopt;
}

}  // namespace rasqal_ext::syntax
