#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/lexical.h"
#include "functions/regex_source.h"

namespace rasqal_ext {

/// Never leaves `translate_regex`.
struct RegexSyntaxError {
  const char* cause;
};

/// Reads the parts of a regular expression that stand for one character, and gives them in ICU's syntax.
class RegexReader : public Cursor {
 public:
  static constexpr std::string_view any_character = R"([\x{0}-\x{10ffff}])";

  RegexReader(std::string_view pattern, RegexDialect dialect) : Cursor(pattern), dialect_(dialect) {}

  static std::string escaped(char32_t c);

  bool is_extended() const { return dialect_ == RegexDialect::Extended; }
  bool comes(std::string_view text) const { return rest().starts_with(text); }
  bool comes_digit() const { return !at_end() && is_ascii_digit(rest().front()); }
  bool accept(std::string_view text);
  char32_t next_character();

  /// The character that a backslash and this letter begin, if they do.
  std::optional<char32_t> single_escape(char32_t letter);
  /// The set, in brackets, that an escape such as `\d` or `\P{Lu}` stands for.
  std::string class_escape(char32_t letter);
  /// After the opening bracket.
  std::string character_class(bool ignores_case);

 private:
  /// One pair of brackets, without what is subtracted from it.
  struct CharacterGroup {
    bool negated = false;
    std::string characters;
    std::string escapes;  ///< which the `i` flag must not widen
  };

  char32_t code_in_digits(int base, std::size_t least, std::size_t most);
  std::string property();
  bool posix_class(CharacterGroup& group);
  std::optional<char32_t> class_member(CharacterGroup& group, bool is_first);
  CharacterGroup character_group();
  static std::string as_set(const std::vector<CharacterGroup>& groups);
  static std::string as_assertions(const std::vector<CharacterGroup>& groups);

  RegexDialect dialect_;
};

}  // namespace rasqal_ext
