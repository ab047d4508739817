#include "harness.h"
#include "plugin/languages/versa/syntax.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  parse_or_refuse(input, [&] { languages::versa::parse(input, base_iri); });
}
