#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

#include "plugin/languages/request.h"

/// SHACL Core and SHACL-SPARQL. The text of a request is a shapes graph.
namespace rasqal_ext::languages::shacl {

/// Its result is the report graph.
std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri);
/// Its result has a row for each result of the validation.
std::unique_ptr<Request> prepare_table(const CompileContext& compile_context, std::string_view text,
                                       std::string_view base_iri);

/// What a request leaves among its execution's attachments.
struct Verdict {
  /// The results of any severity but sh:Warning and sh:Info.
  std::size_t violations = 0;
};

/// sh:shacl, sh:shaclshape, sh:shaclnode and sh:conform.
void add_functions(engine::Engine& engine, Registry& registry);

}  // namespace rasqal_ext::languages::shacl
