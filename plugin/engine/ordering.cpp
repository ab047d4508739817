#include <algorithm>
#include <bit>
#include <cmath>
#include <iterator>
#include <ranges>
#include <utility>

#include "datatypes/operators.h"
#include "plugin/engine/operator.h"

namespace rasqal_ext::engine {
namespace {

constexpr std::uint64_t fewest_rows_to_prune = 1024;

/// Orders keys as far as it tells them apart, without touching the keys themselves.
using Rank = std::pair<std::uint64_t, std::uint64_t>;

/// Eight bytes of text from `start`, as a number that orders as the text does.
std::uint64_t text_rank(std::string_view text, std::size_t start) {
  std::uint64_t rank = 0;
  for (std::size_t index = start; index < start + sizeof rank; ++index) {
    rank = rank << 8 | (index < text.size() ? static_cast<unsigned char>(text[index]) : 0U);
  }
  return rank;
}

std::uint64_t number_rank(double number) {
  const auto bits = std::bit_cast<std::uint64_t>(number + 0.0);
  constexpr std::uint64_t sign = std::uint64_t{1} << 63;
  return (bits & sign) != 0 ? ~bits : bits | sign;
}

/// The solutions of one run, with their keys.
class Sorter {
 public:
  Sorter(const algebra::Order& ordering, const Slots& key_slots, const Slots& columns, Frame& frame)
      : keys_(ordering.keys), key_slots_(key_slots), columns_(columns), frame_(frame) {}

  std::size_t size() const { return values_.size() / keys_.size(); }
  IdRow solution(std::size_t number) const {
    return {cells_.data() + number * columns_.size(), columns_.size()};
  }

  void add_row() {
    for (const Slot slot : key_slots_) values_.push_back(frame_.value(slot));
    if (has_cutoff_ && !precedes(size() - 1, cutoff_)) {
      values_.resize(values_.size() - keys_.size());
      return;
    }
    for (const Slot slot : columns_) cells_.push_back(frame_.row[slot]);
  }

  /// Stable.
  std::vector<std::size_t> sorted() const {
    struct Entry {
      Rank rank;
      std::size_t number;
    };
    const std::vector<Rank> ranks = rough_ranks();
    std::vector<Entry> entries(size());
    for (std::size_t number = 0; number < entries.size(); ++number) {
      const auto [high, low] = ranks[number];
      entries[number] = {keys_[0].descending ? Rank{~high, ~low} : Rank{high, low}, number};
    }
    std::ranges::sort(entries, [&](const Entry& a, const Entry& b) {
      return a.rank != b.rank ? a.rank < b.rank : precedes(a.number, b.number);
    });
    std::vector<std::size_t> numbers(entries.size());
    std::ranges::transform(entries, numbers.begin(), &Entry::number);
    return numbers;
  }

  /// The columns of the solutions in order, side by side.
  std::vector<TermId> sorted_cells() const {
    std::vector<TermId> cells;
    cells.reserve(cells_.size());
    for (const std::size_t number : sorted()) std::ranges::copy(solution(number), std::back_inserter(cells));
    return cells;
  }

  /// Keeps the first `most`, and from then on only what precedes the last of them.
  void prune(std::size_t most) {
    std::vector<Value> values;
    std::vector<TermId> cells;
    const std::vector<std::size_t> numbers = sorted();
    for (const std::size_t number : std::span(numbers).first(most)) {
      for (std::size_t key = 0; key < keys_.size(); ++key) values.push_back(value(number, key));
      cells.insert(cells.end(), solution(number).begin(), solution(number).end());
    }
    values_ = std::move(values);
    cells_ = std::move(cells);
    has_cutoff_ = true;
    cutoff_ = most - 1;
  }

 private:
  const Value& value(std::size_t number, std::size_t key) const {
    return values_[number * keys_.size() + key];
  }

  bool precedes(std::size_t a, std::size_t b) const {
    frame_.budget.tick();
    for (std::size_t key = 0; key < keys_.size(); ++key) {
      if (value(a, key).is_copy_of(value(b, key))) continue;
      const std::weak_ordering order = sort_order(value(a, key), value(b, key));
      if (order != 0) return (order < 0) != keys_[key].descending;
    }
    return a < b;
  }

  template <class Test>
  bool every_first_key(Test test) const {
    return std::ranges::all_of(std::views::iota(std::size_t{0}, size()),
                               [&](std::size_t number) { return test(value(number, 0)); });
  }

  /// When the first keys are all of one sort, numbers that settle most comparisons at once.
  std::vector<Rank> rough_ranks() const {
    std::vector<Rank> ranks(size());
    if (ranks.empty()) return ranks;
    const Value& first = value(0, 0);
    if ((first.is(Kind::String) || first.is(Kind::Iri)) &&
        every_first_key([&](const Value& key) { return key.is(first.kind()); })) {
      std::string_view common = first.text();
      for (std::size_t number = 0; number < ranks.size() && !common.empty(); ++number) {
        common = {common.begin(), std::ranges::mismatch(common, value(number, 0).text()).in1};
      }
      for (std::size_t number = 0; number < ranks.size(); ++number) {
        const std::string_view text = value(number, 0).text();
        ranks[number] = {text_rank(text, common.size()),
                         text_rank(text, common.size() + sizeof(std::uint64_t))};
      }
    } else if (every_first_key(
                   [](const Value& key) { return key.is_numeric() && !std::isnan(to_double(key)); })) {
      for (std::size_t number = 0; number < ranks.size(); ++number)
        ranks[number].first = number_rank(to_double(value(number, 0)));
    }
    return ranks;
  }

  const std::vector<algebra::Order::Key>& keys_;
  const Slots& key_slots_;
  const Slots& columns_;
  Frame& frame_;
  std::vector<Value> values_;
  std::vector<TermId> cells_;
  bool has_cutoff_ = false;
  std::size_t cutoff_ = 0;
};

struct Order final : Operator {
  Order(Pipeline pipeline, const algebra::Order& form, Slots values, Slots kept,
        std::optional<std::uint64_t> wanted)
      : input(pipeline), ordering(form), keys(std::move(values)), columns(std::move(kept)), most(wanted) {}

  bool run(Frame& frame, Next next) const override {
    Sorter sorter(ordering, keys, columns, frame);
    input.run(frame, [&] {
      sorter.add_row();
      if (most > 0U && sorter.size() >= std::max(2 * *most, fewest_rows_to_prune)) sorter.prune(*most);
      return true;
    });
    const std::vector<TermId> cells = sorter.sorted_cells();
    const std::size_t width = columns.size();
    for (std::size_t place = 0; place < sorter.size(); ++place) {
      for (std::size_t column = 0; column < width; ++column)
        prefetch_terms(frame.terms, place, sorter.size(),
                       [&](std::size_t ahead) { return cells[ahead * width + column]; });
      if (!proceed_joined(frame, columns, IdRow(cells).subspan(place * width, width), next)) return false;
    }
    return true;
  }

  Pipeline input;
  const algebra::Order& ordering;
  Slots keys;
  Slots columns;
  std::optional<std::uint64_t> most;
};

}  // namespace

OperatorPtr order(Pipeline input, const algebra::Order& ordering, Slots keys, Slots columns,
                  std::optional<std::uint64_t> most) {
  return std::make_unique<Order>(input, ordering, std::move(keys), std::move(columns), most);
}

}  // namespace rasqal_ext::engine
