#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/value.h"
#include "functions/function.h"
#include "functions/regex_translator.h"

namespace rasqal_ext {

/// A compiled regular expression. `CallContext::regex` keeps a cache of them.
/// Matching obeys the running query's budget, and so may throw LimitExceeded.
class Regex {
 public:
  Regex(std::string_view pattern, std::string_view flags, RegexDialect dialect = RegexDialect::XPath);
  ~Regex();
  Regex(const Regex&) = delete;
  Regex& operator=(const Regex&) = delete;

  RegexSource source() const { return {pattern_, flags_, dialect_}; }
  /// Why the pattern or the flags are not valid; null when they are.
  const char* error() const { return translated_.error; }
  /// Why `replace` and `split` are errors, whatever the text; null when they are not.
  const char* why_unfit_to_cut();

  /// fn:matches: a Boolean, or an error.
  Value matches(std::string_view text);
  /// The number of characters before the first match, if there is one. The pattern must be valid.
  std::optional<std::size_t> position_in(std::string_view text);
  /// fn:replace: a String, or an error.
  Value replace(std::string_view text, std::string_view replacement);
  /// fn:tokenize: a List of the strings between the matches, or an error.
  Value split(std::string_view text);

 private:
  class Matcher;

  /// Empty if only ICU can tell whether there is a match.
  std::optional<bool> answer_of_sketches(std::string_view text);
  bool is_found_in(std::string_view text);
  Matcher& matcher();
  /// Whether the pattern matches this character of ASCII alone.
  bool takes(char character);
  template <class Visitor>
  void for_each_run(std::string_view text, Visitor visit);
  template <class Visitor>
  void for_each_match(std::string_view text, Visitor visit);

  std::string pattern_;
  std::string flags_;
  RegexDialect dialect_;
  TranslatedRegex translated_;
  std::unique_ptr<Matcher> matcher_;
  std::optional<bool> matches_empty_;
  std::array<std::optional<bool>, 128> taken_;
  std::string lower_case_;  ///< kept for its capacity
};

enum class RegexUse { Match, Replace, Split };

/// For a function whose arguments are those of fn:matches, fn:replace or fn:tokenize.
Flaw find_regex_flaw(Arguments constants, RegexUse use, RegexDialect dialect);

template <RegexUse use, RegexDialect dialect = RegexDialect::XPath>
inline constexpr FindFlaw regex_flaw =
    [](Arguments constants) { return find_regex_flaw(constants, use, dialect); };

}  // namespace rasqal_ext
