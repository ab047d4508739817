#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace rasqal_ext::storage::sql {

/// What a table of statements has for a term. Zero is none.
using Key = std::uint64_t;
/// Subject, predicate, object and context.
using Keys = std::array<Key, 4>;

/// Estimates for the planner, at a cost that does not grow with the table. A rare term's rows are counted,
/// and all else comes from a sample.
class Statistics {
 public:
  static constexpr std::size_t sample_size = 1024;
  static constexpr std::size_t most_counted = 1000;
  /// Counts the rows of a pattern up to `most_counted`. Empty if no index finds them.
  using Counter = absl::FunctionRef<std::optional<std::size_t>(const Keys&)>;

  /// The sample is runs of neighbouring rows, from all over a table that has about `size`.
  Statistics(std::vector<Keys> sample, double size);

  /// As in Graph. Zero stands for any term or context.
  double estimate(const Keys& pattern, unsigned also_bound, Counter count);

 private:
  double rows(const Keys& pattern, Counter count);
  double distinct(std::size_t position, Key predicate, Counter count);

  std::vector<Keys> sample_;
  double size_;
  absl::flat_hash_map<Keys, double> rows_;
  absl::flat_hash_map<std::pair<std::size_t, Key>, double> distinct_;
};

}  // namespace rasqal_ext::storage::sql
