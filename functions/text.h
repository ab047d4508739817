#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "datatypes/value.h"

/// XPath's string functions on UTF-8 text, for SPARQL, RIF and the other languages to share.
namespace rasqal_ext {

/// It needs no heap and has no count, so any thread may keep it.
Value empty_string();

std::string upper_case(std::string_view text);
std::string lower_case(std::string_view text);
/// `form` is NFC, NFD, NFKC or NFKD; empty for any other.
std::optional<std::string> normalize_unicode(std::string_view text, std::string_view form);

/// fn:substring: positions count characters from 1, and are rounded.
std::string_view substring(std::string_view text, double start, std::optional<double> length);
/// Swaps each character of `from` for the one at its position in `to`, or drops it if there is none.
std::string translate(std::string_view text, std::string_view from, std::string_view to);

std::string encode_for_uri(std::string_view text);
std::string iri_to_uri(std::string_view text);
std::string escape_html_uri(std::string_view text);

/// RFC 4647's basic and extended filtering. An empty tag matches nothing.
bool matches_basic_range(std::string_view tag, std::string_view range);
bool matches_extended_range(std::string_view tag, std::string_view range);

}  // namespace rasqal_ext
