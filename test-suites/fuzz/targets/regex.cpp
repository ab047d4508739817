// The input has a line of flags, a line with the pattern, and then the text to search.
#include "functions/regex.h"

#include "datatypes/utf8.h"
#include "harness.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  const std::string_view flags = take_line(input);
  const std::string_view pattern = take_line(input);
  Regex regex(pattern, flags, RegexDialect::Extended);
  const Value found = regex.matches(input);
  const Value strictly = Regex(pattern, flags).matches(input);
  require(!strictly.is_bound() || same_term(strictly, found), "what XPath defines keeps its meaning");
  if (regex.error() != nullptr) return;
  require(found.is_bound(), "a valid pattern gives an answer");
  const Value unchanged = regex.replace(input, "$0");
  const Value pieces = regex.split(input);
  require(unchanged.is_bound() == pieces.is_bound(), "replace and tokenize take the same patterns");
  if (flags.find('q') != std::string_view::npos || first_invalid_utf8(input) != std::string_view::npos)
    return;
  require(!unchanged.is_bound() || unchanged.text() == input,
          "replacing each match by itself changes nothing");
  // In brackets, even plain text goes to ICU.
  const Value in_brackets = Regex("(?:" + std::string(pattern) + ")", flags).matches(input);
  require(!in_brackets.is_bound() || in_brackets.truth() == found.truth(), "brackets change no answer");
}
