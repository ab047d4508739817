#include "datatypes/binary.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>

#include <algorithm>
#include <boost/algorithm/hex.hpp>

#include "datatypes/string_types.h"

namespace rasqal_ext {

std::optional<std::string> parse_hex(std::string_view lexical) {
  if (lexical.size() % 2 != 0 || !std::ranges::all_of(lexical, absl::ascii_isxdigit)) return std::nullopt;
  return boost::algorithm::unhex(std::string(lexical));
}

std::optional<std::string> parse_base64(std::string_view lexical) {
  if (!is_token(lexical)) return std::nullopt;
  std::string packed(lexical);
  std::erase(packed, ' ');
  std::string octets;
  // The decoder forgives missing padding and stray low bits, which XSD does not.
  if (!absl::Base64Unescape(packed, &octets) || to_base64(octets) != packed) return std::nullopt;
  return octets;
}

std::string to_hex(std::string_view octets) {
  return absl::AsciiStrToUpper(absl::BytesToHexString({octets.data(), octets.size()}));
}

std::string to_base64(std::string_view octets) { return absl::Base64Escape({octets.data(), octets.size()}); }

}  // namespace rasqal_ext
