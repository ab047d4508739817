#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "ldscript/syntax/parser.h"

namespace rasqal_ext::languages {

/// Throws if the request may not read the document.
using ReadText = std::function<std::string(std::string_view iri)>;

/// One name for a file, whatever escapes and symbolic links lead to it.
std::string identity_of(const std::string& iri);
/// Code is read from local files only. A failure that has no place of its own gets that of the directive.
std::string read_import(const ReadText& read_text, const syntax::Import& import);
/// The texts that a unit's `@import`s lead to, each once and after those that it imports itself.
std::vector<syntax::Unit> imported_units(const ReadText& read_text, const syntax::Unit& unit);

}  // namespace rasqal_ext::languages
