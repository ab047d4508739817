#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/quad_set.h"
#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents {

/// A whole dataset in the order in which people like to read it. It knows which blank nodes need no label,
/// because they can stand inside the one statement that mentions them.
class GraphLayout {
 public:
  enum class Form : std::uint8_t {
    Named,      ///< by its IRI, label or text
    Anonymous,  ///< a subject that no statement mentions
    Nested,
    List,  ///< the start of a well-formed list, or rdf:nil
  };
  using Run = std::span<const Quad>;

  GraphLayout();

  void add(const Statement& statement);
  Run as_added() const { return quads_; }
  /// Call it once, after `add` and before all that follows.
  void arrange();

  Value operator[](TermId term) const { return terms_[term]; }
  /// By graph, subject, predicate and object. The default graph and rdf:type come first.
  Run all() const { return quads_; }
  bool is_type(TermId term) const { return term == type_; }
  Form form_of(TermId object) const { return nodes_[object].form; }
  /// Whether it is not written inside another.
  bool stands_alone(TermId subject) const { return subject == nil_ || form_of(subject) <= Form::Anonymous; }
  Run about(TermId nested) const { return all().subspan(nodes_[nested].first, nodes_[nested].count); }
  std::vector<TermId> items_of(TermId list) const;
  /// How deep it would nest if lists had no short form and no node were labelled for depth's sake.
  /// Endless for a cycle.
  std::size_t full_depth() const { return full_depth_; }

  /// Each cuts a run into those with the same term.
  static std::vector<Run> by_graph(Run run);
  static std::vector<Run> by_subject(Run run);
  static std::vector<Run> by_predicate(Run run);

 private:
  struct Node {
    std::size_t first = 0;
    std::uint32_t count = 0;
    TermId graph = every_context;  ///< until it is seen in one
    std::uint8_t mentions = 0;     ///< up to two
    bool needs_label = false;
    bool is_placed = false;
    bool starts_no_list = false;
    Form form = Form::Named;
  };
  struct Depth {
    std::size_t written = 0;
    std::size_t full = 0;
  };

  void sort();
  void count_mentions();
  void place_objects(Run statements);
  bool may_nest(TermId term) const;
  /// The cells of the list that starts there; empty if none does.
  std::vector<TermId> cells_from(TermId start);

  Dictionary terms_;
  TermId type_, first_, rest_, nil_;
  TermId last_term_;
  std::vector<Quad> quads_;
  std::vector<Node> nodes_;
  std::size_t full_depth_ = 0;
};

}  // namespace rasqal_ext::documents
