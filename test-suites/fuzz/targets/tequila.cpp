#include "harness.h"
#include "plugin/languages/tequila/parser.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  using namespace languages::tequila;
  Program query;
  parse_or_refuse(input, [&] { parse_query(input, base_iri, query); });
  Program library;
  parse_or_refuse(input, [&] { parse_library(input, "file:///library.tq", library); });
}
