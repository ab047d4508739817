#pragma once

#include <rasqal.h>

#include "datatypes/results/text_writer.h"

namespace rasqal_ext::host::roqet {

/// A table that fits the terminal, a boolean, or Turtle. False if the query has failed, and has said why.
bool show_to_person(rasqal_query_results* results, const TextSink& sink);

}  // namespace rasqal_ext::host::roqet
