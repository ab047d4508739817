#include "harness.h"
#include "ldscript/syntax/parser.h"

void rasqal_ext::fuzz::exercise(std::string_view input) {
  for (const syntax::Dialect dialect : {syntax::Dialect{}, syntax::Dialect{.updates = true},
                                        syntax::Dialect{.script = true, .updates = true, .trusted = true}}) {
    parse_or_refuse(input, [&] { syntax::parse(input, base_iri, dialect); });
  }
}
