#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plugin/languages/versa/item.h"

namespace rasqal_ext::languages::versa {

/// An optional argument that must be one of two resources. It is off when it is absent.
struct Flag {
  /// Empty if the item is neither.
  std::optional<bool> read(const Item& item) const;
  /// For a message.
  std::string choices() const;

  Namespace space;
  std::string_view on;
  std::string_view off;  ///< empty for a flag that can only be left out
};

inline constexpr Flag by_number{sort_names, "number", "string"};
inline constexpr Flag descending{sort_names, "descending", "ascending"};
inline constexpr Flag inverse{traverse_names, "inverse", "forward"};
inline constexpr Flag transitive{traverse_names, "transitive"};
inline constexpr Flag wild_card{traverse_names, "any"};
inline constexpr Flag ignore_case{versa_names, "ignore-case"};

}  // namespace rasqal_ext::languages::versa
