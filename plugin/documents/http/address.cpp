#include "plugin/documents/http/address.h"

#include <absl/strings/ascii.h>
#include <curl/curl.h>

#include "datatypes/binary.h"
#include "datatypes/failure.h"
#include "datatypes/lexical.h"
#include "datatypes/userinfo.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::documents::http {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool has_scheme(std::string_view address, std::string_view scheme) {
  return address.find(':') == scheme.size() &&
         equal_ignoring_ascii_case(address.substr(0, scheme.size()), scheme);
}

std::string part_of(CURLU* url, CURLUPart part, unsigned flags = 0) {
  char* text = nullptr;
  if (curl_url_get(url, part, &text, flags) == CURLUE_OUT_OF_MEMORY) throw std::bad_alloc();
  const redland::Owned<char, curl_free> owned{text};
  return owned ? owned.get() : "";
}

}  // namespace

bool is_http(std::string_view address) { return has_scheme(address, "http") || has_scheme(address, "https"); }

std::string form_field(std::string_view name, std::string_view value) {
  // curl_easy_escape refuses more than 8 MB.
  std::string field = std::string(name) + "=";
  for (const char& c : value) {
    if (is_ascii_alphanumeric(c) || std::string_view("-._~").find(c) != nowhere) {
      field += c;
    } else {
      field.append("%").append(to_hex({&c, 1}));
    }
  }
  return field;
}

Address::Address(std::string_view text) {
  if (!is_http(text) && !has_scheme(text, "ftp") && !has_scheme(text, "ftps"))
    throw Failure("only http, https, ftp and ftps addresses can be fetched");
  const redland::Owned<CURLU, curl_url_cleanup> parsed{redland::made(curl_url())};
  const CURLUcode fault = text.find('\0') != nowhere
                              ? CURLUE_MALFORMED_INPUT
                              : curl_url_set(parsed.get(), CURLUPART_URL, std::string(text).c_str(),
                                             CURLU_ALLOW_SPACE | CURLU_URLENCODE);
  if (fault != CURLUE_OK)
    throw Failure(std::string("the address is ill-formed: ") + curl_url_strerror(fault));
  host = absl::AsciiStrToLower(part_of(parsed.get(), CURLUPART_HOST));
  origin = part_of(parsed.get(), CURLUPART_SCHEME) + "://" + host + ":" +
           part_of(parsed.get(), CURLUPART_PORT, CURLU_DEFAULT_PORT);
  user = part_of(parsed.get(), CURLUPART_USER, CURLU_URLDECODE);
  password = part_of(parsed.get(), CURLUPART_PASSWORD, CURLU_URLDECODE);
  url = without_userinfo(part_of(parsed.get(), CURLUPART_URL));
}

bool Address::is_confidential() const {
  return origin.starts_with("https:") || host == "localhost" || host == "127.0.0.1" || host == "[::1]";
}

}  // namespace rasqal_ext::documents::http
