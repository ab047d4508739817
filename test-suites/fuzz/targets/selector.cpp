#include "harness.h"
#include "plugin/languages/selector/syntax.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  using languages::selector::Start;
  for (const Start start : {Start::InText, Start::FromCaller}) {
    parse_or_refuse(input, [&] { languages::selector::parse(input, base_iri, start); });
  }
}
