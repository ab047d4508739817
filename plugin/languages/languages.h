#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "plugin/languages/request.h"

namespace rasqal_ext::languages {

struct Language {
  const char* name;
  const char* label;
  /// Throws a Failure with the place of a mistake.
  std::unique_ptr<Request> (*prepare)(const CompileContext& compile_context, std::string_view text,
                                      std::string_view base_iri);
  /// Whether a text that `prepare` refuses may go to stock Rasqal, which had this name first.
  bool falls_back = false;
};

/// The default comes first.
std::span<const Language> all_languages();
/// Throws a Failure if there is none.
const Language& language_named(std::string_view name);
/// Adds the functions through which one language calls another.
void add_language_functions(engine::Engine& engine, ldscript::Library& library);

}  // namespace rasqal_ext::languages
