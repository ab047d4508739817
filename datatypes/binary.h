#pragma once

#include <optional>
#include <string>
#include <string_view>

/// xsd:hexBinary and xsd:base64Binary. Their values are strings of octets.
namespace rasqal_ext {

std::optional<std::string> parse_hex(std::string_view lexical);
std::optional<std::string> parse_base64(std::string_view lexical);

/// In upper case.
std::string to_hex(std::string_view octets);
std::string to_base64(std::string_view octets);

}  // namespace rasqal_ext
