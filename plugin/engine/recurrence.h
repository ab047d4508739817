#pragma once

#include <cstdint>

namespace rasqal_ext::engine {

/// Tells a cache when to give up, because its keys do not recur.
class Recurrence {
 public:
  bool pays() const { return credit_ > 0; }
  void hit() { credit_ += misses_a_hit_pays_for; }
  void miss() { --credit_; }

 private:
  static constexpr std::int64_t trial_length = 2048;
  static constexpr std::int64_t misses_a_hit_pays_for = 4;

  std::int64_t credit_ = trial_length;
};

}  // namespace rasqal_ext::engine
