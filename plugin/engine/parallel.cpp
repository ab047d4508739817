#include "plugin/engine/parallel.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <limits>
#include <utility>

#include "datatypes/limits/threads.h"
#include "plugin/engine/shortcuts.h"
#include "plugin/engine/worker.h"

namespace rasqal_ext::engine {
namespace {

using Nanoseconds = std::chrono::duration<double, std::nano>;

/// These go straight through, so a first row waits for nothing, and the scans make their indexes.
constexpr std::size_t rows_before_a_trial = 1024;
constexpr std::size_t rows_in_a_trial = 256;
/// Putting a row aside and taking it up again is work for the main thread alone.
constexpr Nanoseconds least_time_for_a_row{25};
constexpr Nanoseconds time_for_a_piece{100'000};
constexpr std::size_t pieces_for_a_thread = 48;
constexpr std::size_t fewest_pieces = 4;
constexpr std::size_t usual_bytes_for_a_thread = 4 << 20;
/// A piece with more is left to the main thread, which needs no room for them.
constexpr std::size_t most_rows_from_a_piece = 1 << 15;
constexpr std::size_t most_bytes_from_a_piece = 1 << 20;

struct ParallelPlan {
  Pipeline source;
  Pipeline section;
  /// What the source may bind, and what is read after the section.
  Slots inputs;
  Slots outputs;
  Duplicates duplicates;
  bool is_eager;
};

/// Rows that are put aside.
class Batch {
 public:
  std::size_t size() const { return weights_.size(); }
  bool is_full() const { return size() >= most_rows_from_a_piece || text_bytes_ >= most_bytes_from_a_piece; }

  /// If it `merges`, a row that is like the last adds to its weight.
  void add(const Slots& slots, Frame& frame, bool merges) {
    if (merges && !weights_.empty() && is_last(slots, frame) && weights_.back() < most_merged &&
        frame.weight < most_merged) {
      weights_.back() += frame.weight;
      return;
    }
    for (const Slot slot : slots) {
      ids_.push_back(frame.row[slot]);
      if (frame.row[slot] != unnumbered_term) continue;
      const Value& value = values_.emplace_back(frame.unnumbered[slot]);
      if (value.on_heap())
        text_bytes_ += value.is_container() ? most_bytes_from_a_piece
                       : value.is_text()    ? value.text().size()
                                            : 0;
    }
    weights_.push_back(frame.weight);
  }

  /// Puts the rows from `first` in the frame in turn. Only the whole batch may have values. `maker` numbered
  /// its terms, unless it is null.
  template <class Visit>
  bool replay(std::size_t first, std::size_t count, const Slots& slots, Frame& frame, Worker* maker,
              const Visit& visit) const {
    const TermId* id = ids_.data() + first * slots.size();
    const Value* value = values_.data();
    for (const std::uint64_t weight : std::span(weights_).subspan(first, count)) {
      frame.budget.tick();
      for (const Slot slot : slots) {
        const TermId term = *id++;
        frame.row[slot] = term == unnumbered_term ? frame.hold_unnumbered(slot, *value++)
                          : maker != nullptr      ? maker->main_id(term)
                                                  : term;
      }
      frame.weight = weight;
      if (!visit()) return false;
    }
    return true;
  }

  /// Call it as each row of a replay is visited.
  void prefetch(std::size_t row, std::size_t end, std::size_t column, std::size_t width,
                const Dictionary& terms) const {
    prefetch_terms(terms, row, end, [&](std::size_t ahead) { return ids_[ahead * width + column]; });
  }

  void clear() {
    ids_.clear();
    values_.clear();
    weights_.clear();
    text_bytes_ = 0;
  }

 private:
  static constexpr std::uint64_t most_merged = std::uint64_t{1} << 32;

  bool is_last(const Slots& slots, const Frame& frame) const {
    const TermId* id = ids_.data() + ids_.size() - slots.size();
    return std::ranges::all_of(
        slots, [&](Slot slot) { return frame.row[slot] == *id++ && frame.row[slot] != unnumbered_term; });
  }

  std::vector<TermId> ids_;
  std::vector<Value> values_;
  std::vector<std::uint64_t> weights_;
  std::size_t text_bytes_ = 0;
};

/// One run of the operator.
class Exchange {
 public:
  Exchange(const ParallelPlan& plan, Frame& frame, unsigned threads, Next next)
      : plan_(plan), frame_(frame), next_(next), threads_(threads) {
    if (plan.is_eager) begin_rounds(2, 2);
    if (!has_memory_to_spare(frame.budget, threads * usual_bytes_for_a_thread)) give_up();
  }

  bool take_row() {
    if (straight_ != 0) {
      --straight_;
      return plan_.section.run(frame_, next_);
    }
    held_.add(plan_.inputs, frame_, false);
    return held_.size() < rows_to_hold_ || release();
  }

  bool release() {
    if (held_.size() == 0) return true;
    const Ids inputs = frame_.values_of(plan_.inputs);
    const std::uint64_t weight = frame_.weight;
    const bool more = piece_size_ == 0 ? hold_trial() : run_round();
    frame_.assign(plan_.inputs, inputs);
    frame_.weight = weight;
    held_.clear();
    return more;
  }

 private:
  struct alignas(128) Piece {
    Batch rows;
    Worker* maker = nullptr;
    bool is_whole = false;
  };

  void begin_rounds(std::size_t piece_size, std::size_t pieces_each) {
    straight_ = 0;
    piece_size_ = piece_size;
    rows_to_hold_ = piece_size * pieces_each * threads_;
  }
  void give_up() { straight_ = std::numeric_limits<std::size_t>::max(); }

  /// The answer does not depend on what this decides, so it may go by the clock.
  bool hold_trial() {
    Piece piece;
    const auto started = std::chrono::steady_clock::now();
    piece.is_whole = fill(piece, 0, held_.size(), frame_);
    const Nanoseconds time = std::chrono::steady_clock::now() - started;
    const auto rows = static_cast<double>(held_.size());
    if (piece.is_whole && time > least_time_for_a_row * (rows + static_cast<double>(piece.rows.size()))) {
      begin_rounds(static_cast<std::size_t>(time_for_a_piece / (time / rows)) + 1, pieces_for_a_thread);
    } else {
      give_up();
    }
    return deliver(piece, 0, held_.size());
  }

  bool run_round() {
    const std::size_t count = (held_.size() + piece_size_ - 1) / piece_size_;
    const auto size_of = [&](std::size_t number) {
      return std::min(piece_size_, held_.size() - number * piece_size_);
    };
    if (pieces_.size() < count) pieces_.resize(count);
    std::vector<std::unique_ptr<Worker>> workers;
    const std::size_t wanted =
        std::min<std::size_t>(threads_, plan_.is_eager ? count : count / (fewest_pieces / 2));
    while (workers.size() < wanted && (workers.empty() || workers.back()))
      workers.push_back(Worker::beside(frame_, static_cast<unsigned>(workers.size())));
    std::erase(workers, nullptr);

    std::atomic<std::size_t> taken = 0;
    std::mutex opening;
    const auto work = [&](unsigned thread) {
      Worker& worker = *workers[thread];
      worker.run(opening, [&](Frame& frame) {
        for (std::size_t number = taken++; number < count; number = taken++) {
          pieces_[number].maker = &worker;
          pieces_[number].is_whole = fill(pieces_[number], number * piece_size_, size_of(number), frame);
          if (!pieces_[number].is_whole) taken = count;
        }
      });
    };
    try {
      if (workers.size() > 1) run_together(static_cast<unsigned>(workers.size()), work);
    } catch (const Failure&) {
      // The main thread does the piece again. If it fails too, it does so after the rows that come before.
      frame_.budget.poll();
    }

    bool more = true;
    for (std::size_t number = 0; number < count; ++number) {
      Piece& piece = pieces_[number];
      if (!piece.is_whole) give_up();
      more = more && deliver(piece, number * piece_size_, size_of(number));
      piece.rows.clear();
      piece.is_whole = false;
    }
    return more;
  }

  /// False if it has too many rows.
  bool fill(Piece& piece, std::size_t first, std::size_t count, Frame& frame) const {
    const auto keep = [&] {
      piece.rows.add(plan_.outputs, frame, plan_.duplicates == Duplicates::Counted);
      return !piece.rows.is_full();
    };
    const Slots& inputs = plan_.inputs;
    const auto column = static_cast<std::size_t>(std::ranges::find(inputs, plan_.section.first->term_read()) -
                                                 inputs.begin());
    std::size_t row = first;
    return held_.replay(first, count, inputs, frame, nullptr, [&] {
      if (column < inputs.size()) held_.prefetch(row++, first + count, column, inputs.size(), frame.terms);
      return plan_.section.run(frame, keep);
    });
  }

  bool deliver(const Piece& piece, std::size_t first, std::size_t count) {
    if (!piece.is_whole)
      return held_.replay(first, count, plan_.inputs, frame_, nullptr,
                          [&] { return plan_.section.run(frame_, next_); });
    const Ids before = frame_.values_of(plan_.outputs);
    const bool more = piece.rows.replay(0, piece.rows.size(), plan_.outputs, frame_, piece.maker, next_);
    frame_.assign(plan_.outputs, before);
    return more;
  }

  const ParallelPlan& plan_;
  Frame& frame_;
  Next next_;
  unsigned threads_;
  /// So many more rows go through the section at once.
  std::size_t straight_ = rows_before_a_trial;
  std::size_t rows_to_hold_ = rows_in_a_trial;
  std::size_t piece_size_ = 0;  ///< until the trial is over
  Batch held_;
  std::vector<Piece> pieces_;
};

struct InParallel final : Operator {
  explicit InParallel(ParallelPlan planned) : plan(std::move(planned)) {}

  bool run(Frame& frame, Next next) const override {
    const auto go_on = [&] { return proceed(frame, next); };
    Exchange exchange(plan, frame, threads_allowed(), successor != nullptr ? Next(go_on) : next);
    return plan.source.run(frame, [&] { return exchange.take_row(); }) && exchange.release();
  }

  ParallelPlan plan;
};

}  // namespace

OperatorPtr share_among_threads(PipelineBuilder& builder, const algebra::SlotSet& unnumbered, bool is_eager) {
  using Step = PipelineBuilder::Step;
  const std::vector<Step>& steps = builder.steps;
  // A row beyond the LIMIT must not fail the query.
  if (steps.empty() || builder.is_limited) return nullptr;
  const auto first = std::find_if(steps.begin() + 1, steps.end(), [&](const Step& each) {
    return (is_eager || each.rows > rows_before_a_trial + rows_in_a_trial) &&
           !each.maybe.overlaps(unnumbered) && each.step->is_shareable();
  });
  if (first == steps.end()) return nullptr;
  const auto rest =
      std::find_if(first, steps.end(), [](const Step& each) { return !each.step->is_shareable(); });
  const algebra::SlotSet outputs = rest != steps.end() ? rest->maybe : builder.maybe & builder.needed;
  OperatorPtr whole = std::make_unique<InParallel>(ParallelPlan{
      builder.pipeline, {first->step}, first->maybe.list(), outputs.list(), builder.duplicates, is_eager});
  (first - 1)->step->successor = nullptr;
  whole->successor = std::exchange((rest - 1)->step->successor, nullptr);
  builder.pipeline.first = whole.get();
  return whole;
}

}  // namespace rasqal_ext::engine
