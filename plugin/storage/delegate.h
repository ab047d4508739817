#pragma once

#include <array>
#include <memory>
#include <span>

#include "datatypes/graph/graph.h"

namespace rasqal_ext::storage {

/// Triple patterns that are joined. Each of their terms is a place in `row`.
struct BasicGraphPattern {
  using Places = std::array<std::size_t, 3>;

  std::span<const Places> triples;
  /// `no_term` for a variable.
  std::span<const TermId> row;
  /// Whether the first solutions may be all that is wanted.
  bool is_limited = false;
};

/// Each solution of a pattern, once.
class Solutions {
 public:
  virtual ~Solutions() = default;
  /// The pattern's row with its variables filled in, until the next call. Empty at the end.
  virtual std::span<const TermId> next() = 0;
};

/// A store that solves patterns itself, where the data is.
class Delegate {
 public:
  virtual ~Delegate() = default;
  /// Null if it declines. The pattern must outlive its solutions.
  virtual std::unique_ptr<Solutions> solve(TermId context, const BasicGraphPattern& pattern) = 0;
};

}  // namespace rasqal_ext::storage
