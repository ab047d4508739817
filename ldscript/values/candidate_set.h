#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <cstddef>
#include <vector>

#include "datatypes/value.h"

namespace rasqal_ext::ldscript {

/// Terms that are searched by `=`, as the constants of IN are. Several threads may search at once.
class CandidateSet {
 public:
  /// None is a container.
  explicit CandidateSet(std::vector<Value> candidates);

  /// What `wanted = a || wanted = b || ...` gives: a Boolean or an error.
  Value contains(const Value& wanted) const;

 private:
  using Group = absl::InlinedVector<Value, 1>;

  void add(const Value& candidate);

  std::vector<Value> owned_;
  // The rest is borrowed from it.
  absl::flat_hash_map<std::size_t, Group> by_hash_;
  Group one_of_each_kind_;  ///< whether `=` with an unknown value is an error depends only on the kind
  Group of_unknown_value_;
  Group dates_[2];  ///< without a timezone, and with one
};

}  // namespace rasqal_ext::ldscript
