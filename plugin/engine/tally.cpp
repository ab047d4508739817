#include "plugin/engine/tally.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "plugin/engine/shortcuts.h"

namespace rasqal_ext::engine {
namespace {

/// So many fit the processor's first cache.
constexpr std::size_t rows_at_once = 1024;
constexpr std::size_t least_room = 64;
/// An array with a count for each id pays if there is a match for one id in so many.
constexpr double most_ids_for_a_match = 16;

using RowsSink = absl::FunctionRef<bool(std::span<WeighedTerm>)>;

/// Counts the terms at one position of a scan's matches. A term may come more than once, with a part of its
/// count.
class Counter {
 public:
  /// With `dense_ids`, terms that prove to be many are counted in an array of that size. They then come once,
  /// at the end and by id, which is the order in which they lie in the store.
  Counter(std::size_t position, std::size_t dense_ids, std::size_t most_rows, RowsSink sink)
      : position_(position), dense_ids_(dense_ids), most_rows_(most_rows), sink_(sink) {}

  bool add(std::span<const Triple> triples) {
    while (!triples.empty() && by_id_.empty()) {
      const std::size_t taken = std::min(triples.size(), most_rows_ - size_);
      // The stores give subjects in order.
      position_ == 0 ? add_runs(triples.first(taken)) : add_by_hash(triples.first(taken));
      triples = triples.subspan(taken);
      if (size_ + least_room <= most_rows_) continue;
      if (position_ != 0 && dense_ids_ != 0) {
        by_id_.resize(dense_ids_);
      } else if (!release()) {
        return false;
      }
    }
    std::uint32_t* const by_id = by_id_.data();
    const std::size_t position = position_;
    for (const Triple& triple : triples) ++by_id[triple[position]];
    return true;
  }

  bool finish() {
    if (by_id_.empty()) return release();
    for (const auto& [term, weight] : std::span(rows_).first(std::exchange(size_, 0)))
      by_id_[term] += static_cast<std::uint32_t>(weight);
    for (std::size_t id = 0; id < by_id_.size();) {
      std::size_t size = 0;
      for (; id < by_id_.size() && size < most_rows_; ++id) {
        rows_[size] = {static_cast<TermId>(id), by_id_[id]};
        size += by_id_[id] != 0 ? 1U : 0U;
      }
      if (!sink_({rows_.data(), size})) return false;
    }
    return true;
  }

 private:
  static constexpr unsigned place_bits = 12;

  bool release() { return sink_({rows_.data(), std::exchange(size_, 0)}); }

  /// Without branches, which could not be predicted.
  void add_runs(std::span<const Triple> triples) {
    std::size_t size = size_;
    WeighedTerm last = size != 0 ? rows_[size - 1] : WeighedTerm{no_term, 0};
    for (const Triple& triple : triples) {
      const std::uint64_t is_new = triple[0] != last.term ? 1 : 0;
      size += is_new;
      rows_[size - 1] = last = {triple[0], (last.weight & (is_new - 1)) + 1};
    }
    size_ = size;
  }

  /// A term that another pushes out of its place only comes a second time.
  void add_by_hash(std::span<const Triple> triples) {
    const std::size_t position = position_;
    std::size_t size = size_;
    for (const Triple& triple : triples) {
      const TermId term = triple[position];
      std::uint16_t& place = places_[term * 0x9e3779b1U >> (32 - place_bits)];
      if (place < size && rows_[place].term == term) {
        ++rows_[place].weight;
      } else {
        place = static_cast<std::uint16_t>(size);
        rows_[size++] = {term, 1};
      }
    }
    size_ = size;
  }

  std::size_t position_;
  std::size_t dense_ids_;
  std::size_t most_rows_;
  RowsSink sink_;
  std::array<std::uint16_t, 1U << place_bits> places_{};
  std::array<WeighedTerm, rows_at_once> rows_{};
  std::size_t size_ = 0;
  std::vector<std::uint32_t> by_id_;
};

struct Tally final : Operator {
  explicit Tally(const TallyPlan& planned) : plan(planned), key(planned.slots.at(planned.position)) {}

  bool run(Frame& frame, Next next) const override {
    const auto go_on = [&](std::span<WeighedTerm> rows) { return weigh_and_proceed(rows, frame, next); };
    const auto counter = std::make_unique<Counter>(plan.position, dense_ids(frame),
                                                   plan.is_eager ? least_room + 2 : rows_at_once, go_on);
    const Triple pattern{frame.row[plan.slots[0]], frame.row[plan.slots[1]], frame.row[plan.slots[2]]};
    const auto add = [&](std::span<const Triple> triples) {
      frame.budget.tick(1 + std::ssize(triples) / 4);
      return counter->add(triples);
    };
    return frame.execution.scope().graph->match(pattern, add) && counter->finish();
  }
  bool is_shareable() const override { return true; }
  void fetch_ahead(Slot slot) override { fetches_ahead = slot == key && weighers.empty(); }

  /// 0 where an array would not pay, or a count might not fit it.
  std::size_t dense_ids(const Frame& frame) const {
    const std::size_t ids = frame.execution.environment().session.state().terms().end();
    const bool pays = plan.is_eager || plan.matches * most_ids_for_a_match >= static_cast<double>(ids);
    Graph& graph = *frame.execution.scope().graph;
    return pays && has_memory_to_spare(frame.budget, ids * sizeof(std::uint32_t)) &&
                   scans_quickly(frame.execution, graph) &&
                   graph.size() <= std::numeric_limits<std::uint32_t>::max()
               ? ids
               : 0;
  }

  bool weigh_and_proceed(std::span<WeighedTerm> rows, Frame& frame, Next next) const {
    for (const Operator* weigher : weighers) weigher->weigh(frame, rows);
    WeighedTerm all{no_term, 0};
    if (!is_key_read) {
      for (const WeighedTerm& row : rows) all.weight = sum_of_weights(all.weight, row.weight);
      rows = {&all, 1};
    }
    const std::uint64_t outer_weight = frame.weight;
    bool more = true;
    for (std::size_t index = 0; more && index < rows.size(); ++index) {
      frame.budget.tick();
      if (fetches_ahead)
        prefetch_terms(frame.terms, index, rows.size(), [&](std::size_t ahead) { return rows[ahead].term; });
      const auto [term, weight] = rows[index];
      frame.row[key] = term;
      if (plan.duplicates == Duplicates::Counted) frame.weight = product_of_weights(outer_weight, weight);
      more = weight == 0 || proceed(frame, next);
    }
    frame.row[key] = no_term;
    frame.weight = outer_weight;
    return more;
  }

  TallyPlan plan;
  Slot key;
  std::vector<const Operator*> weighers;
  bool is_key_read = true;
  bool fetches_ahead = false;
};

}  // namespace

OperatorPtr tally(const TallyPlan& plan) { return std::make_unique<Tally>(plan); }

void merge_into_tallies(PipelineBuilder& builder) {
  std::vector<PipelineBuilder::Step>& steps = builder.steps;
  for (std::size_t index = 0; index < steps.size(); ++index) {
    auto* counting = dynamic_cast<Tally*>(steps[index].step);
    if (counting == nullptr) continue;
    const auto first = steps.begin() + static_cast<std::ptrdiff_t>(index) + 1;
    auto last = first;
    for (; last != steps.end() && last->step->only_weighs(counting->key); ++last) {
      counting->weighers.push_back(last->step);
      counting->successor = last->step->successor;
    }
    counting->is_key_read = last != steps.end() || builder.needed.contains(counting->key);
    steps.erase(first, last);
  }
}

}  // namespace rasqal_ext::engine
