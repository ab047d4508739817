#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>

#include "plugin/algebra/extensions.h"

namespace rasqal_ext::engine {

/// What the runs of a plan remember from one to the next. A plan never changes, so its caches are here.
class PlanState {
 public:
  /// What belongs to `owner`, an operator as a rule. `make` gives a pointer to it at the first use.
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
    return of<algebra::Table>(&function, [&] { return function.open(context); });
  }

 private:
  absl::flat_hash_map<const void*, std::shared_ptr<void>> entries_;
};

}  // namespace rasqal_ext::engine
