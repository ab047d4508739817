#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "plugin/engine/operator.h"
#include "plugin/engine/row_set.h"

namespace rasqal_ext::engine {

/// Solutions to join with. It hashes them on whichever columns a probe has values for.
class JoinTable {
 public:
  explicit JoinTable(Slots slots) : slots_(std::move(slots)), has_gaps_(slots_.size()) {}

  const Slots& slots() const { return slots_; }
  std::size_t size() const { return size_; }
  /// All solutions come before the first probe.
  void add(IdRow solution);
  /// Visits, in order, a superset of the solutions that agree with the row.
  bool probe(const TermId* row, IdSink visit);

 private:
  using Columns = absl::InlinedVector<std::uint32_t, 8>;
  static constexpr std::uint32_t no_solution = ~std::uint32_t{0};

  /// Each column with gaps doubles the chains that a probe follows.
  static constexpr std::size_t most_keys_with_gaps = 3;

  struct Index {
    explicit Index(std::size_t width) : keys(width) {}

    RowSet keys;
    std::vector<std::uint32_t> first_with_key;
    std::vector<std::uint32_t> next_with_same_key;

    std::uint32_t first_with(IdRow key) const {
      const std::optional<std::uint32_t> found = keys.find(key);
      return found ? first_with_key[*found] : no_solution;
    }
  };

  IdRow solution(std::size_t number) const { return {cells_.data() + number * slots_.size(), slots_.size()}; }
  const Index& index_on(const Columns& columns);

  Slots slots_;
  std::vector<bool> has_gaps_;
  std::vector<TermId> cells_;
  std::uint32_t size_ = 0;
  std::map<Columns, Index> indexes_;
};

class JoinOperator : public Operator {
 protected:
  bool join(JoinTable& table, Frame& frame, Next next) const {
    return table.probe(frame.row,
                       [&](IdRow solution) { return proceed_joined(frame, table.slots(), solution, next); });
  }
};

}  // namespace rasqal_ext::engine
