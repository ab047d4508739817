#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

namespace rasqal_ext {

/// An atom of a regular expression with its quantifier, or a parenthesis or bar.
struct RegexElement {
  enum class Type : std::uint8_t {
    Character,
    Dot,
    DotOfAll,  ///< under the flag `s`
    Set,       ///< any other single character
    Start,
    End,
    Bar,
    Group,         ///< it has the quantifier that follows its Close
    SpecialGroup,  ///< one that looks around, or is atomic
    Close,
    Other,
  };
  static constexpr std::uint32_t unlimited = std::numeric_limits<std::uint32_t>::max();

  bool is_one_character() const { return type <= Type::Set; }
  bool opens() const { return type == Type::Group || type == Type::SpecialGroup; }
  bool comes_once() const { return least == 1 && most == 1 && !is_possessive; }

  Type type = Type::Other;
  bool has_bar = false;  ///< of a group
  bool is_possessive = false;
  bool is_reluctant = false;
  char32_t character = 0;
  std::uint32_t least = 1;
  std::uint32_t most = 1;
  /// Where its atom is in ICU's pattern. A group ends at the index of its Close instead.
  std::size_t start = 0;
  std::size_t end = 0;
};

}  // namespace rasqal_ext
