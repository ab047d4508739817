#include "plugin/engine/templates.h"

#include <algorithm>

#include "plugin/engine/execution.h"

namespace rasqal_ext::engine {

Template::Template(const std::vector<syntax::QuadTemplate>& quads, std::vector<std::string>& columns) {
  absl::flat_hash_map<std::string_view, std::size_t> blanks;
  const auto cell = [&](const syntax::Term& term) -> Cell {
    if (term.is_variable()) {
      const auto column =
          static_cast<std::size_t>(std::ranges::find(columns, term.variable) - columns.begin());
      if (column == columns.size()) columns.push_back(term.variable);
      return {Cell::Source::Column, column};
    }
    if (!term.constant.is(Kind::Blank)) return {Cell::Source::Constant, 0, term.constant};
    return {Cell::Source::NewBlank, blanks.try_emplace(term.constant.text(), blanks.size()).first->second};
  };
  for (const syntax::QuadTemplate& quad : quads) {
    quads_.push_back({cell(quad.subject), cell(quad.predicate), cell(quad.object),
                      quad.graph ? cell(*quad.graph) : Cell{}});
  }
  blanks_ = blanks.size();
}

bool Template::instantiate(Execution& execution, algebra::IdRow solution,
                           absl::FunctionRef<bool(const Quad&)> sink) const {
  Dictionary& terms = execution.terms();
  std::vector<TermId> blanks(blanks_);
  for (TermId& blank : blanks) blank = terms.intern(execution.context().new_blank());
  const auto term = [&](const Cell& cell) {
    if (cell.source == Cell::Source::Constant) return terms.intern(cell.constant);
    return cell.source == Cell::Source::Column ? solution[cell.index] : blanks[cell.index];
  };
  return std::ranges::all_of(quads_, [&](const std::array<Cell, 4>& cells) {
    execution.budget().tick();
    const Quad quad{{term(cells[0]), term(cells[1]), term(cells[2])}, term(cells[3])};
    const bool is_rdf = terms[quad.triple[0]].is_resource() && terms[quad.triple[1]].is(Kind::Iri) &&
                        quad.triple[2] != no_term;
    const bool has_graph = cells[3].source == Cell::Source::Constant || terms[quad.context].is_resource() ||
                           terms[quad.context].is(Kind::Graph);
    return !is_rdf || !has_graph || sink(quad);
  });
}

}  // namespace rasqal_ext::engine
