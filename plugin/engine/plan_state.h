#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <mutex>
#include <vector>

#include "plugin/algebra/extensions.h"

namespace rasqal_ext::engine {

/// The number that the planner gave to something in a PlanState.
using Cell = std::size_t;

/// What the runs of a plan remember from one to the next. A plan never changes, so its caches are here.
class PlanState {
 public:
  PlanState() = default;
  /// A worker's. Nothing changes `main` while the worker runs.
  PlanState(const PlanState& main, std::mutex& opening) : main_(&main), opening_(&opening) {}

  const PlanState* main() const { return main_; }

  /// Null before its first use.
  template <class T>
  T* find(Cell cell) const {
    return cell < cells_.size() ? static_cast<T*>(cells_[cell].get()) : nullptr;
  }
  template <class T>
  T& at(Cell cell) {
    T* const known = find<T>(cell);
    return known != nullptr ? *known : fill<T>(cell);
  }

  /// What belongs to `owner`, for those who can afford a search. `make` gives a pointer to it at the first
  /// use.
  template <class T, class Make>
  T& of(const void* owner, const Make& make) {
    if (const auto found = entries_.find(owner); found != entries_.end())
      return *static_cast<T*>(found->second.get());
    const std::shared_ptr<T> made = make();
    entries_.emplace(owner, made);
    return *made;
  }
  template <class T>
  T& of(const void* owner) {
    return of<T>(owner, [] { return std::make_shared<T>(); });
  }
  algebra::Table& table(const algebra::TableFunction& function, ldscript::Context& context) {
    return of<algebra::Table>(&function, [&] {
      // Opening copies the function's constants, whose counts are not atomic.
      const auto lock = opening_ != nullptr ? std::unique_lock(*opening_) : std::unique_lock<std::mutex>();
      return function.open(context);
    });
  }

 private:
  template <class T>
  [[gnu::noinline]] T& fill(Cell cell) {
    if (cells_.size() <= cell) cells_.resize(cell + 1);
    cells_[cell] = std::make_shared<T>();
    return *find<T>(cell);
  }

  const PlanState* main_ = nullptr;
  std::mutex* opening_ = nullptr;
  std::vector<std::shared_ptr<void>> cells_;
  absl::flat_hash_map<const void*, std::shared_ptr<void>> entries_;
};

}  // namespace rasqal_ext::engine
