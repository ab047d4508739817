#include "documents.h"
#include "harness.h"

void rasqal_ext::fuzz::exercise(std::string_view input) { read_and_write("a.jsonld", input, "jsonld"); }
