// Versa's regular expressions. The input is laid out as for the target `regex`; any flag ignores case.
#include "plugin/languages/versa/posix_regex.h"

#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"
#include "harness.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  if (first_invalid_utf8(input) != std::string_view::npos) return;  // a query cannot hold such strings
  const bool ignores_case = !take_line(input).empty();
  const std::string_view pattern = take_line(input);
  CallContext context(current_budget(), "");
  const languages::Site site{std::make_shared<std::string>(pattern)};
  try {
    const auto position = languages::versa::find_posix_regex(context, input, pattern, ignores_case, site);
    require(position.value_or(0) <= count_code_points(input), "a match starts within the text");
  } catch (const Failure& failure) {
    require(first_invalid_utf8(failure.what()) == std::string_view::npos, "the message is UTF-8",
            failure.what());
  }
}
