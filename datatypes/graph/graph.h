#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "datatypes/value.h"

namespace rasqal_ext {

/// A term's number in a Dictionary.
using TermId = std::uint32_t;
/// An unbound variable in a row; any term in a pattern.
inline constexpr TermId no_term = 0;
/// No term gets this id, so it is free for other meanings.
inline constexpr TermId highest_term = std::numeric_limits<TermId>::max();

/// Subject, predicate and object.
using Triple = std::array<TermId, 3>;

inline bool matches(const Triple& pattern, const Triple& triple) {
  return (pattern[0] == no_term || pattern[0] == triple[0]) &&
         (pattern[1] == no_term || pattern[1] == triple[1]) &&
         (pattern[2] == no_term || pattern[2] == triple[2]);
}

/// Receives matches, some at a time, and returns false to stop.
using TripleSink = absl::FunctionRef<bool(std::span<const Triple>)>;

/// A TripleSink for a visitor of single triples, which must outlive it.
template <class Visitor>
auto one_by_one(Visitor&& visit) {
  return [&visit](std::span<const Triple> triples) {
    for (const Triple& triple : triples) {
      if (!visit(triple)) return false;
    }
    return true;
  };
}

inline auto appending_to(std::vector<Triple>& all) {
  return [&all](std::span<const Triple> triples) {
    all.insert(all.end(), triples.begin(), triples.end());
    return true;
  };
}

/// A set of triples. All the graphs of one running query number their terms in one Dictionary.
class Graph {
 public:
  virtual ~Graph() = default;

  /// False when the sink stopped it. The sink may read and change the graph; it is still given the
  /// matches that there were at the start.
  virtual bool match(const Triple& pattern, TripleSink sink) = 0;
  /// Roughly how many triples match once the positions in `also_bound` (bit 0 is the subject) have
  /// values too.
  virtual double estimate(const Triple& pattern, unsigned also_bound) = 0;
  virtual std::size_t size() = 0;
  virtual void insert_all(std::vector<Triple> triples) = 0;
  virtual void erase_all(std::vector<Triple> triples) = 0;

  /// Both say whether the graph changed.
  virtual bool insert(const Triple& triple) {
    const bool is_new = !has_match(triple);
    if (is_new) insert_all({triple});
    return is_new;
  }
  bool erase(const Triple& triple) {
    const bool was_there = has_match(triple);
    erase_all({triple});
    return was_there;
  }

  template <class Visitor>
  bool for_each(const Triple& pattern, Visitor&& visit) {
    return match(pattern, one_by_one(visit));
  }
  bool has_match(const Triple& pattern) {
    return !match(pattern, [](auto) { return false; });
  }
};

inline std::vector<Triple> triples_of(Graph& graph, const Triple& pattern = {}) {
  std::vector<Triple> all;
  graph.match(pattern, appending_to(all));
  return all;
}

}  // namespace rasqal_ext
