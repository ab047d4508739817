#pragma once

#include <compare>
#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "functions/text_range.h"

namespace rasqal_ext {

/// A way of comparing and searching UTF-8 text.
class Collation {
 public:
  virtual ~Collation() = default;

  virtual std::weak_ordering compare(std::string_view a, std::string_view b) const = 0;
  /// The first match.
  virtual std::optional<TextRange> find(std::string_view text, std::string_view part) const = 0;
  virtual bool starts_with(std::string_view text, std::string_view part) const = 0;
  virtual bool ends_with(std::string_view text, std::string_view part) const = 0;
};

const Collation& code_point_collation();
/// The code point collation, or one of `http://www.w3.org/2013/collation/UCA?...`; else null.
std::unique_ptr<Collation> open_collation(std::string_view iri);

/// As `string_view::find`, but never quadratic.
std::size_t find_bytes(std::string_view text, std::string_view part);

}  // namespace rasqal_ext
