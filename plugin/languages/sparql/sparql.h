#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "plugin/languages/request.h"

namespace rasqal_ext::languages::sparql {

inline constexpr syntax::Dialect ldscript_dialect{.script = true, .updates = true, .trusted = true};

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri, syntax::Dialect dialect);

/// Publishes all the definitions of a text and its imports. A query in it is ignored.
void load_library(const CompileContext& compile_context, std::string_view text, const std::string& iri);

}  // namespace rasqal_ext::languages::sparql
