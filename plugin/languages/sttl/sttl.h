#pragma once

#include <memory>
#include <string_view>

#include "plugin/languages/request.h"

/// The SPARQL Template Transformation Language. A result is a row whose column `out` is the text.
namespace rasqal_ext::languages::sttl {

/// A transformation, which starts without a node.
std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri);
/// LDScript's query form TEMPLATE. It gives no row if the template fails.
std::unique_ptr<Request> prepare_query(const CompileContext& compile_context, const syntax::Unit& unit);

}  // namespace rasqal_ext::languages::sttl
