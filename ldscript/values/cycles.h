#pragma once

#include <unordered_map>

#include "datatypes/container.h"

namespace rasqal_ext::ldscript {

/// Frees the values that contain themselves, which counting references cannot. A cycle can only be
/// closed by storing a container in an existing one, so it is enough to watch those stores.
class CycleBreaker {
 public:
  CycleBreaker() = default;
  /// Empties one container of each cycle, and leaves all other values as they are.
  ~CycleBreaker();
  CycleBreaker(const CycleBreaker&) = delete;
  CycleBreaker& operator=(const CycleBreaker&) = delete;

  /// Call before `item` is put in `target`.
  void note_store(const Value& target, const Value& item) {
    if (item.is_container()) watch_if_reachable(target, item);
  }

 private:
  void watch_if_reachable(const Value& target, const Value& item);
  void break_cycles() const;

  std::unordered_map<const Container*, Value> watched_;
};

}  // namespace rasqal_ext::ldscript
