#pragma once

#include <optional>
#include <span>

#include "plugin/algebra/window.h"
#include "plugin/languages/versa/syntax.h"

namespace rasqal_ext::languages::versa {

/// What a call of `filter`, `sort`, `max`, `min`, `head`, `rest` or `slice` does to its list, in the
/// algebra's terms. It borrows from the call.
struct Refinement {
  struct Ordering {
    bool is_by_number = false;
    bool is_descending = false;
    const Phrase* key = nullptr;  ///< a constant query; null when the items are their own keys
  };

  std::span<const Phrase> tests;  ///< constant queries
  std::optional<Ordering> ordering;
  algebra::Window window;
};

/// Empty for any other phrase, and unless the arguments after the list are valid constants.
std::optional<Refinement> refinement_of(const Phrase& phrase);

}  // namespace rasqal_ext::languages::versa
