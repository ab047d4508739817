#pragma once

#include <span>
#include <string>
#include <string_view>

/// The subtypes of xsd:string, and the whitespace rules of casts.
namespace rasqal_ext {

bool is_normalized_string(std::string_view text);
bool is_token(std::string_view text);
/// xsd:language, which is also the shape of an RDF language tag.
bool is_language_tag(std::string_view text);
bool is_name_token(std::string_view text);
bool is_name(std::string_view text);
bool is_colonless_name(std::string_view text);

/// Turns tabs and line ends into spaces.
std::string replace_whitespace(std::string_view text);
/// Also joins runs of spaces, and drops those at either end.
std::string collapse_whitespace(std::string_view text);

struct CodePointRange {
  char32_t first;
  char32_t last;
};

/// The characters that may start an XML name, and the further ones that may continue it.
std::span<const CodePointRange> name_start_characters();
std::span<const CodePointRange> further_name_characters();

}  // namespace rasqal_ext
