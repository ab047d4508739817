#include "plugin/documents/http/tokens.h"

#include <algorithm>
#include <cstdlib>

#include "datatypes/failure.h"
#include "datatypes/lexical.h"
#include "plugin/documents/http/address.h"

namespace rasqal_ext::documents::http {
namespace {

/// An entry is never shown, since any part of a mistyped one may be the token.
[[noreturn]] void refuse_entry() {
  throw Failure(
      "RASQAL_EXT_TOKENS must have entries such as https://example.org=TOKEN, with spaces between them");
}

std::string origin_named(std::string_view text) {
  if (text.ends_with('/')) text.remove_suffix(1);
  // A path would promise that the rest of the server does not get the token.
  if (!is_http(text) || std::ranges::count(text, '/') != 2) refuse_entry();
  try {
    return Address(text).origin;
  } catch (const Failure&) {
    refuse_entry();
  }
}

std::string token_in_environment(const std::string& origin) {
  const char* entries = secure_getenv("RASQAL_EXT_TOKENS");
  Cursor cursor(entries != nullptr ? entries : "");
  while (cursor.take_while(is_xml_space), !cursor.at_end()) {
    const std::string_view entry = cursor.take_while([](char c) { return !is_xml_space(c); });
    const std::size_t equals = entry.find('=');
    if (equals == std::string_view::npos) refuse_entry();
    if (origin_named(entry.substr(0, equals)) == origin) return std::string(entry.substr(equals + 1));
  }
  return {};
}

}  // namespace

std::string token_for(const std::string& origin, const std::string& given) {
  std::string token = given.empty() ? token_in_environment(origin) : given;
  if (std::ranges::any_of(token, [](unsigned char c) { return c < ' ' || c == 0x7f; }))
    throw Failure("the bearer token has a control character");
  return token;
}

}  // namespace rasqal_ext::documents::http
