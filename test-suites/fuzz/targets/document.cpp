// Without a name that tells: the guess, compression, encodings, RDF/XML, feeds and RDF/JSON.
#include "documents.h"
#include "harness.h"

void rasqal_ext::fuzz::exercise(std::string_view input) { read_and_write("a", input, "rdfxml"); }
