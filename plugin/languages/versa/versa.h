#pragma once

#include <memory>
#include <string_view>

#include "plugin/languages/request.h"

namespace rasqal_ext::languages::versa {

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri);

/// ext:versa.
Function versa_function(engine::Engine& engine);

}  // namespace rasqal_ext::languages::versa
