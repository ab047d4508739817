#include "plugin/documents/graph_layout.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::documents {
namespace {

/// Deeper nodes get labels: other programs' parsers have limits, and indentation is quadratic.
constexpr std::size_t deepest_nesting = 24;

template <class Key>
std::vector<GraphLayout::Run> cut(GraphLayout::Run run, Key key) {
  std::vector<GraphLayout::Run> runs;
  for (auto start = run.begin(), end = start; start != run.end(); start = end) {
    end = std::find_if(start, run.end(), [&](const Quad& quad) { return key(quad) != key(*start); });
    runs.emplace_back(start, end);
  }
  return runs;
}

}  // namespace

GraphLayout::GraphLayout()
    : type_(terms_.intern(Kind::Iri, ns::rdf("type"))),
      first_(terms_.intern(Kind::Iri, ns::rdf("first"))),
      rest_(terms_.intern(Kind::Iri, ns::rdf("rest"))),
      nil_(terms_.intern(Kind::Iri, ns::rdf("nil"))),
      last_term_(nil_) {}

void GraphLayout::add(const Statement& statement) {
  const auto intern = [&](const Value& term) {
    const TermId id = terms_.intern(term);
    last_term_ = std::max(last_term_, id);
    return id;
  };
  quads_.push_back({{intern(statement.subject), intern(statement.predicate), intern(statement.object)},
                    intern(statement.graph)});
}

void GraphLayout::arrange() {
  sort();
  count_mentions();
  const std::vector<Run> subjects = by_subject(all());
  for (const Run statements : subjects) {
    Node& subject = nodes_[statements.front().triple[0]];
    subject.first = static_cast<std::size_t>(statements.data() - quads_.data());
    subject.count = static_cast<std::uint32_t>(statements.size());
  }
  for (const Run statements : subjects) {
    Node& subject = nodes_[statements.front().triple[0]];
    if (!subject.needs_label && subject.mentions == 1) continue;
    if (!subject.needs_label && subject.mentions == 0) subject.form = Form::Anonymous;
    place_objects(statements);
  }
  // What has not been reached lies on a cycle or hangs from one.
  for (const Run statements : subjects) {
    if (!may_nest(statements.front().triple[0])) continue;
    nodes_[statements.front().triple[0]].is_placed = true;
    full_depth_ = SIZE_MAX;
    place_objects(statements);
  }
  nodes_[nil_].form = Form::List;
}

/// IRIs go by their text. Other terms stay in the order in which they came.
void GraphLayout::sort() {
  std::vector<TermId> order(last_term_);
  std::iota(order.begin(), order.end(), 1);
  const auto iris_end =
      std::stable_partition(order.begin(), order.end(), [&](TermId id) { return terms_[id].is(Kind::Iri); });
  std::sort(order.begin(), iris_end, [&](TermId a, TermId b) { return terms_[a].text() < terms_[b].text(); });
  std::vector<TermId> rank(last_term_ + std::size_t{1});
  for (TermId position = 0; const TermId id : order) rank[id] = ++position;
  const auto key = [&](const Quad& quad) {
    const auto& [subject, predicate, object] = quad.triple;
    return std::tuple(rank[quad.context], rank[subject], predicate == type_ ? 0 : rank[predicate],
                      rank[object]);
  };
  std::ranges::sort(quads_, {}, key);
  quads_.erase(std::ranges::unique(quads_, {}, key).begin(), quads_.end());
}

void GraphLayout::count_mentions() {
  nodes_.resize(last_term_ + std::size_t{1});
  for (TermId id = 0; id <= last_term_; ++id) nodes_[id].needs_label = !terms_[id].is(Kind::Blank);
  for (const auto& [triple, graph] : quads_) {
    current_budget().tick();
    nodes_[graph].needs_label = true;
    for (Node* node : {&nodes_[triple[0]], &nodes_[triple[2]]}) {
      if (const TermId earlier = std::exchange(node->graph, graph);
          earlier != graph && earlier != every_context)
        node->needs_label = true;
    }
    if (nodes_[triple[2]].mentions < 2) ++nodes_[triple[2]].mentions;
  }
}

bool GraphLayout::may_nest(TermId term) const {
  return !nodes_[term].needs_label && nodes_[term].mentions == 1 && !nodes_[term].is_placed;
}

void GraphLayout::place_objects(Run statements) {
  std::vector<std::pair<Run, Depth>> waiting{{statements, {}}};
  while (!waiting.empty()) {
    const auto [run, depth] = waiting.back();
    waiting.pop_back();
    for (const Quad& quad : run) {
      const TermId object = quad.triple[2];
      if (!may_nest(object)) continue;
      const bool is_too_deep = depth.written == deepest_nesting;
      const std::vector<TermId> cells = is_too_deep ? std::vector<TermId>() : cells_from(object);
      Depth inner{is_too_deep ? 0 : depth.written + 1, depth.full};
      for (const TermId node : cells.empty() ? std::vector{object} : cells) {
        nodes_[node].is_placed = true;
        nodes_[node].form = is_too_deep ? Form::Named : cells.empty() ? Form::Nested : Form::List;
        full_depth_ = std::max(full_depth_, ++inner.full);
        waiting.emplace_back(about(node), inner);
      }
    }
  }
}

std::vector<TermId> GraphLayout::cells_from(TermId start) {
  std::vector<TermId> cells;
  TermId cell = start;
  for (; may_nest(cell) && !nodes_[cell].starts_no_list; cell = about(cell)[1].triple[2]) {
    const Run statements = about(cell);
    if (statements.size() != 2 || statements[0].triple[1] != first_ || statements[1].triple[1] != rest_)
      break;
    cells.push_back(cell);
  }
  if (cell == nil_) return cells;
  // Or else a long chain would be walked again from each of its cells.
  for (const TermId walked : cells) nodes_[walked].starts_no_list = true;
  return {};
}

std::vector<TermId> GraphLayout::items_of(TermId list) const {
  std::vector<TermId> items;
  for (; list != nil_; list = about(list)[1].triple[2]) items.push_back(about(list)[0].triple[2]);
  return items;
}

std::vector<GraphLayout::Run> GraphLayout::by_graph(Run run) {
  return cut(run, [](const Quad& quad) { return quad.context; });
}

std::vector<GraphLayout::Run> GraphLayout::by_subject(Run run) {
  return cut(run, [](const Quad& quad) { return std::pair(quad.context, quad.triple[0]); });
}

std::vector<GraphLayout::Run> GraphLayout::by_predicate(Run run) {
  return cut(run, [](const Quad& quad) { return quad.triple[1]; });
}

}  // namespace rasqal_ext::documents
