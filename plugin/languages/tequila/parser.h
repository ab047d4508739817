#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plugin/languages/tequila/syntax.h"

/// Parsing needs no Redland world and reads no file. A mistake throws a Failure with its place.
namespace rasqal_ext::languages::tequila {

/// Both add the text's definitions to `program`, and return the files that it asks for.
std::vector<Import> parse_query(std::string_view text, std::string_view base_iri, Program& program,
                                const Prefixes& declared = {});
std::vector<Import> parse_library(std::string_view text, const std::string& iri, Program& program);

}  // namespace rasqal_ext::languages::tequila
