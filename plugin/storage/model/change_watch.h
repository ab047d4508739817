#pragma once

#include <redland.h>

#include <functional>

namespace rasqal_ext::storage {

/// While it lives, tells of each change to a Redland storage before it is made, whoever makes it.
/// It stands between librdf and the storage's methods, so no way of calling them gets past it.
class ChangeWatch {
 public:
  /// Gets the statement that is about to be added or removed, in some context, or null if anything may
  /// change. It may read the storage, and must not throw.
  using Observer = std::function<void(const librdf_statement*)>;

  ChangeWatch(librdf_storage* storage, Observer observer);
  ~ChangeWatch();
  ChangeWatch(const ChangeWatch&) = delete;
  ChangeWatch& operator=(const ChangeWatch&) = delete;

  /// For changes that are made behind librdf's back.
  static bool has_any(librdf_storage* storage);
  static void announce(librdf_storage* storage, const librdf_statement& statement);

 private:
  struct Methods;

  librdf_storage* storage_;
  Observer observer_;
  /// Then it has been told of all that the end of that transaction can change.
  bool saw_transaction_start_ = false;
};

}  // namespace rasqal_ext::storage
