#pragma once

#include <vector>

#include "plugin/languages/request.h"
#include "plugin/languages/tequila/parser.h"

namespace rasqal_ext::languages::tequila {

/// Adds to `program` the definitions in these files and in those that they import, each file once.
void add_imports(const CompileContext& compile_context, std::vector<Import> imports, Program& program);

}  // namespace rasqal_ext::languages::tequila
