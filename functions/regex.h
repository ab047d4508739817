#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/value.h"
#include "functions/regex_translator.h"

namespace rasqal_ext {

/// A compiled regular expression in XPath's dialect. `CallContext::regex` keeps a cache of them.
/// Matching obeys the running query's budget, and so may throw LimitExceeded.
class Regex {
 public:
  Regex(std::string_view pattern, std::string_view flags);
  ~Regex();
  Regex(const Regex&) = delete;
  Regex& operator=(const Regex&) = delete;

  std::string_view pattern() const { return pattern_; }
  std::string_view flags() const { return flags_; }
  /// Why the pattern or the flags are not valid; null when they are.
  const char* error() const { return translated_.error; }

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

  bool is_found_in(std::string_view text);
  Matcher& matcher();
  const char* why_unfit_to_cut();
  template <class Visitor>
  void for_each_match(std::string_view text, Visitor visit);

  std::string pattern_;
  std::string flags_;
  TranslatedRegex translated_;
  std::unique_ptr<Matcher> matcher_;
  std::optional<bool> matches_empty_;
};

}  // namespace rasqal_ext
