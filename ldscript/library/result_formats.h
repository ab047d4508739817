#pragma once

#include <string>

#include "ldscript/context.h"
#include "ldscript/values/solutions.h"

/// Solutions in the standard formats of SPARQL results.
namespace rasqal_ext::ldscript {

std::string results_as_xml(const Solutions& solutions);
std::string results_as_json(const Solutions& solutions);
/// A dt:graph in the result set vocabulary of the W3C test suites.
Value results_as_graph(Context& context, const Solutions& solutions);

}  // namespace rasqal_ext::ldscript
