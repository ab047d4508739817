#include "plugin/storage/sql/statistics.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rasqal_ext::storage::sql {
namespace {

bool matches(const Keys& pattern, const Keys& row) {
  return std::ranges::equal(pattern, row, [](Key wanted, Key key) { return wanted == 0 || wanted == key; });
}

}  // namespace

Statistics::Statistics(std::vector<Keys> sample, double size)
    : sample_(std::move(sample)), size_(std::max(size, static_cast<double>(sample_.size()))) {}

double Statistics::estimate(const Keys& pattern, unsigned also_bound, Counter count) {
  const auto [subject, predicate, object, context] = pattern;
  double found = rows({subject, predicate, object, 0}, count);
  if (context != 0) found *= rows({0, 0, 0, context}, count) / std::max(size_, 1.0);
  for (std::size_t position = 0; position < 3; ++position) {
    if ((also_bound >> position & 1U) != 0) found /= std::max(distinct(position, predicate, count), 1.0);
  }
  return found;
}

double Statistics::rows(const Keys& pattern, Counter count) {
  if (pattern == Keys{}) return size_;
  if (const auto known = rows_.find(pattern); known != rows_.end()) return known->second;
  const auto sampled = static_cast<double>(
      std::ranges::count_if(sample_, [&](const Keys& row) { return matches(pattern, row); }));
  const double scale = size_ / std::max(static_cast<double>(sample_.size()), 1.0);
  if (scale <= 1) return rows_[pattern] = sampled;
  // One row of a sample says little: its term may stand nowhere else.
  double found = sampled > 1 ? sampled * scale : std::sqrt(scale);
  if (const std::optional<std::size_t> counted = count(pattern))
    found = std::max(static_cast<double>(*counted), *counted < most_counted ? 0 : found);
  return rows_[pattern] = found;
}

/// Among the rows of `predicate`, or all for zero.
double Statistics::distinct(std::size_t position, Key predicate, Counter count) {
  if (const auto known = distinct_.find({position, predicate}); known != distinct_.end())
    return known->second;
  absl::flat_hash_map<Key, std::size_t> uses;
  double sampled = 0;
  for (const Keys& row : sample_) {
    if (predicate != 0 && row[1] != predicate) continue;
    ++uses[row[position]];
    ++sampled;
  }
  const double total = rows({0, predicate, 0, 0}, count);
  double& values = distinct_[{position, predicate}];
  if (sampled == 0 || total == 0) return values = std::pow(total, 0.75);
  const auto seen = static_cast<double>(uses.size());
  // A subject's rows are neighbours as a rule, so the sample has all of them or none.
  if (position == 0) return values = seen * total / sampled;
  // Haas and Stokes's estimator, from the terms that were seen only once.
  const auto once =
      static_cast<double>(std::ranges::count_if(uses, [](const auto& use) { return use.second == 1; }));
  return values = sampled * seen / (sampled - once + once * sampled / total);
}

}  // namespace rasqal_ext::storage::sql
