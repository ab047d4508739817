// The selectors' date patterns. The input has a line with a date or a dateTime, and then the pattern.
#include "plugin/languages/selector/date_pattern.h"

#include "datatypes/datatype.h"
#include "datatypes/failure.h"
#include "datatypes/utf8.h"
#include "harness.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  if (first_invalid_utf8(input) != std::string_view::npos) return;  // a query cannot hold such strings
  const std::string_view date = take_line(input);
  std::string written;
  try {
    const languages::selector::DatePattern pattern(input);
    for (const Kind kind : {Kind::Date, Kind::DateTime})
      pattern(Value::literal(date, datatype_of(kind))).append_lexical(written);
  } catch (const Failure& failure) {
    written = failure.what();
  }
  require(first_invalid_utf8(written) == std::string_view::npos, "the date, or the message, is UTF-8",
          written);
}
