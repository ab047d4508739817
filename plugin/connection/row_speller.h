#pragma once

#include <optional>
#include <vector>

#include "plugin/languages/request.h"
#include "plugin/storage/stored_spellings.h"

namespace rasqal_ext::connection {

/// Gives the stored terms in a request's rows the spelling that the store has for them.
class RowSpeller {
 public:
  /// `spellings` is null for a store that keeps every term in its usual spelling.
  RowSpeller(const storage::StoredSpellings* spellings, const languages::Signature& signature,
             const engine::Bindings& bindings);

  /// It holds until the next call.
  Arguments operator()(Arguments row) {
    return spellings_ == nullptr || spellings_->are_all_usual() ? row : respell(row);
  }

 private:
  /// A column of the row, or else a constant, which is unbound when it is not known.
  struct Operand {
    std::optional<std::size_t> column;
    Value constant;

    const Value& in(Arguments row) const { return column ? row[*column] : constant; }
  };
  struct Source {
    Operand subject, predicate;
  };

  Arguments respell(Arguments row);

  const storage::StoredSpellings* spellings_;
  std::vector<std::vector<Source>> sources_;  ///< by column
  std::vector<Value> row_;
};

}  // namespace rasqal_ext::connection
