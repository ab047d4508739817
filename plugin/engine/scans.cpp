#include "plugin/engine/scans.h"

#include <algorithm>

#include "datatypes/rebound.h"
#include "plugin/engine/shortcuts.h"
#include "plugin/engine/subject_index.h"
#include "plugin/engine/tally.h"

namespace rasqal_ext::engine {
namespace {

/// With fewer for each row, a table of counts costs more than it saves.
constexpr double fewest_matches_to_tally = 512;

struct ScanPlan {
  std::array<Slot, 3> slots;
  /// Unless Listed, nothing reads the variables that the scan would bind, so it only counts its matches.
  Duplicates duplicates = Duplicates::Listed;
};

struct IndexPlan {
  Cell cell;
  bool has_constant_object;
  /// The lookups that the planner expects.
  double lookups;
  /// Whether the first lookup makes the index.
  bool is_eager;
};

class Scan : public Operator {
 public:
  explicit Scan(const ScanPlan& plan) : slots_(plan.slots), duplicates_(plan.duplicates) {}

  bool run(Frame& frame, Next next) const override {
    return duplicates_ == Duplicates::Listed ? list(frame, next)
                                             : proceed_for(count(pattern_in(frame), frame), frame, next);
  }
  bool is_shareable() const override { return true; }
  void fetch_ahead(Slot slot) override {
    fetched_ahead_ = static_cast<std::size_t>(std::ranges::find(slots_, slot) - slots_.begin());
  }

 protected:
  Triple pattern_in(const Frame& frame) const {
    return {frame.row[slots_[0]], frame.row[slots_[1]], frame.row[slots_[2]]};
  }

  /// With a row that stands for so many matches.
  bool proceed_for(std::uint64_t matches, Frame& frame, Next next) const {
    frame.budget.tick();
    if (matches <= 1 || duplicates_ != Duplicates::Counted) return matches == 0 || proceed(frame, next);
    const Rebound weighed(frame.weight, product_of_weights(frame.weight, matches));
    return proceed(frame, next);
  }

  /// At most 1, unless duplicates are counted.
  std::uint64_t count(const Triple& pattern, Frame& frame) const {
    Graph& graph = *frame.execution.scope().graph;
    if (duplicates_ != Duplicates::Counted) return graph.has_match(pattern) ? 1 : 0;
    if (pattern == Triple{} && scans_quickly(frame.execution, graph)) return graph.size();
    std::uint64_t matches = 0;
    graph.match(pattern, [&](std::span<const Triple> triples) {
      frame.budget.tick();
      matches += triples.size();
      return true;
    });
    return matches;
  }

  std::array<Slot, 3> slots_;
  Duplicates duplicates_;

 private:
  bool list(Frame& frame, Next next) const {
    TermId& subject = frame.row[slots_[0]];
    TermId& predicate = frame.row[slots_[1]];
    TermId& object = frame.row[slots_[2]];
    const Triple pattern{subject, predicate, object};
    const bool more = frame.execution.scope().graph->match(pattern, [&](std::span<const Triple> triples) {
      for (std::size_t index = 0; index < triples.size(); ++index) {
        frame.budget.tick();
        if (fetched_ahead_ < slots_.size())
          prefetch_terms(frame.terms, index, triples.size(),
                         [&](std::size_t ahead) { return triples[ahead][fetched_ahead_]; });
        const Triple& triple = triples[index];
        subject = triple[0];
        predicate = triple[1];
        object = triple[2];
        // A variable that stands twice has been overwritten if the two terms differ.
        if (subject == triple[0] && predicate == triple[1] && !proceed(frame, next)) return false;
      }
      return true;
    });
    subject = pattern[0];
    predicate = pattern[1];
    object = pattern[2];
    return more;
  }

  /// A position, unless it is beyond them.
  std::size_t fetched_ahead_ = slots_.size();
};

/// For a bound subject and a constant predicate. It asks the graph until a SubjectIndex would pay.
class LookUp final : public Scan {
 public:
  LookUp(const ScanPlan& plan, const IndexPlan& indexing) : Scan(plan), indexing_(indexing) {}

  bool run(Frame& frame, Next next) const override {
    State& state = frame.state.at<State>(indexing_.cell);
    const TermId subject = frame.row[slots_[0]];
    if (!state.has_index_for(frame.execution) || subject == no_term) {
      if (--state.lookups_left == 0) consider_indexing(state, frame);
      return Scan::run(frame, next);
    }
    const SubjectIndex::Run found = state.index->run_of(subject);
    if (found.size == 0 || !needs_objects()) return proceed_for(found.size, frame, next);
    const std::span<const TermId> objects = state.index->objects(found);
    TermId& cell = frame.row[slots_[2]];
    if (cell != no_term) return proceed_for(std::ranges::binary_search(objects, cell) ? 1 : 0, frame, next);
    bool more = true;
    for (auto object = objects.begin(); more && object != objects.end(); ++object) {
      frame.budget.tick();
      cell = *object;
      more = proceed(frame, next);
    }
    cell = no_term;
    return more;
  }

  bool only_weighs(Slot key) const override { return key == slots_[0] && !needs_objects(); }
  void weigh(Frame& frame, std::span<WeighedTerm> rows) const override {
    State& state = frame.state.at<State>(indexing_.cell);
    frame.budget.tick(std::ssize(rows));
    Triple pattern = pattern_in(frame);
    for (; !rows.empty() && !state.has_index_for(frame.execution); rows = rows.subspan(1)) {
      if (rows[0].weight == 0) continue;
      if (--state.lookups_left == 0) consider_indexing(state, frame);
      pattern[0] = rows[0].term;
      rows[0].weight = product_of_weights(rows[0].weight, count(pattern, frame));
    }
    const std::uint32_t most = duplicates_ == Duplicates::Counted ? ~0U : 1;
    const SubjectIndex* index = state.index.get();
    for (auto& [term, weight] : rows)
      weight = product_of_weights(weight, std::min(index->run_of(term).size, most));
  }

 private:
  /// An index is made at most once, so none goes away under a run that the plan has started inside itself.
  struct State {
    bool has_index_for(const Execution& execution) const {
      return index && graph == execution.scope().graph && changes == execution.changes();
    }

    std::shared_ptr<const SubjectIndex> index;
    std::shared_ptr<Graph> graph;
    std::uint64_t changes = 0;
    std::uint64_t lookups_left = 1;
    std::uint64_t lookups = 0;
  };

  static constexpr std::uint64_t fewest_lookups = 256;
  /// What a lookup in the store costs, in triples that are added to an index, and in ids that it spans.
  static constexpr double triples_for_a_lookup = 16;
  static constexpr double ids_for_a_lookup = 512;

  bool needs_objects() const { return duplicates_ == Duplicates::Listed && !indexing_.has_constant_object; }

  [[gnu::noinline]] void consider_indexing(State& state, Frame& frame) const {
    Execution& execution = frame.execution;
    state.graph = execution.scope().graph;
    state.changes = execution.changes();
    if (const PlanState* main = frame.state.main()) {
      const State* shared = main->find<State>(indexing_.cell);
      const bool is_alike =
          shared != nullptr && shared->graph && shared->changes == 0 &&
          storage::Session::context_of(*shared->graph) == storage::Session::context_of(*state.graph);
      if (is_alike) state.index = shared->index;
      return;
    }
    if (state.lookups == 0 && !indexing_.is_eager) {
      state.lookups = state.lookups_left = fewest_lookups;
      return;
    }
    if (!scans_quickly(execution, *state.graph)) return;
    const Triple pattern{no_term, frame.row[slots_[1]],
                         indexing_.has_constant_object ? frame.row[slots_[2]] : no_term};
    const double size = state.graph->estimate(pattern, 0);
    const double ids = frame.terms.end();
    if (!has_memory_to_spare(frame.budget, static_cast<std::uint64_t>(size * 2 * sizeof(TermId) + ids / 4)))
      return;
    const double cost = size / triples_for_a_lookup + ids / ids_for_a_lookup;
    if (indexing_.is_eager || std::max(indexing_.lookups, static_cast<double>(state.lookups)) >= cost) {
      state.index = SubjectIndex::of(*state.graph, pattern, static_cast<std::size_t>(size), needs_objects(),
                                     frame.budget);
    } else {
      state.lookups_left = state.lookups;
      state.lookups *= 2;
    }
  }

  IndexPlan indexing_;
};

}  // namespace

ChosenScan choose_scan(const ScanRequest& request, const PipelineBuilder& builder) {
  const auto& [subject, predicate, object] = request.match.terms;
  const bool is_eager = request.tuning == Tuning::Eager;
  absl::InlinedVector<std::size_t, 3> read;
  bool has_unread = false;
  for (std::size_t position = 0; position < request.slots.size(); ++position) {
    const Slot slot = request.slots.at(position);
    if (!request.match.terms.at(position).is_variable() || builder.certain.contains(slot)) continue;
    const bool is_unread = builder.duplicates != Duplicates::Listed && !builder.needed.contains(slot) &&
                           !builder.maybe.contains(slot) && std::ranges::count(request.slots, slot) == 1;
    is_unread ? static_cast<void>(has_unread = true) : read.push_back(position);
  }

  const bool only_counts = has_unread && read.empty();
  const ScanPlan plan{request.slots, only_counts ? builder.duplicates : Duplicates::Listed};
  const std::string_view manner = !only_counts                                ? ""
                                  : builder.duplicates == Duplicates::Counted ? "counted"
                                                                              : "any one";
  if (request.tuning != Tuning::Off && subject.is_variable() && builder.certain.contains(subject.slot) &&
      !predicate.is_variable()) {
    const IndexPlan indexing{request.cell, !object.is_variable(), builder.is_limited ? 0 : builder.rows,
                             is_eager};
    return {std::make_unique<LookUp>(plan, indexing), manner};
  }
  if (has_unread && read.size() == 1 && !builder.maybe.contains(request.slots.at(read[0])) &&
      (is_eager || (request.matches >= fewest_matches_to_tally && !builder.is_limited))) {
    return {tally({request.slots, read[0], builder.duplicates, request.matches, is_eager}), "tallied"};
  }
  return {std::make_unique<Scan>(plan), manner};
}

}  // namespace rasqal_ext::engine
