#pragma once

#include <memory>
#include <string_view>

#include "plugin/languages/request.h"

namespace rasqal_ext::languages::tequila {

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri);

}  // namespace rasqal_ext::languages::tequila
