#include <array>

#include "datatypes/failure.h"
#include "datatypes/utf8.h"
#include "functions/java_format.h"
#include "harness.h"
#include "ldscript/syntax/parser.h"

/// The text is a transformation, and also a pattern of `format`.
void rasqal_ext::fuzz::exercise(std::string_view input) {
  parse_or_refuse(input, [&] {
    syntax::parse_templates(input, base_iri, {.script = true, .updates = true, .trusted = true});
  });
  if (first_invalid_utf8(input) != std::string_view::npos) return;
  const std::array values{Value::integer(-42), Value::real(9.995e-7), Value::string("néon"),
                          Value::real(1e300)};
  std::string text;
  try {
    text = java_format(input, values);
  } catch (const Failure& failure) {
    text = failure.what();
  }
  require(first_invalid_utf8(text) == std::string_view::npos, "the text or the message is UTF-8", text);
}
