#include "plugin/server/guard.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <algorithm>

#include "plugin/server/address.h"

namespace rasqal_ext::server {
namespace {

/// Of the page that sent the request, unless that is ours or no page did.
std::optional<std::string> foreign_origin(const Request& request) {
  const std::optional<std::string> origin = request.header("origin");
  const std::string host = lower_case(request.header("host").value_or(""));
  if (!origin) return std::nullopt;
  const std::string plain = lower_case(*origin);
  return plain == "http://" + host || plain == "https://" + host ? std::nullopt : std::optional(plain);
}

std::string basic_password(std::string_view encoded) {
  std::string pair(encoded.size(), '\0');
  if (EVP_DecodeBlock(reinterpret_cast<unsigned char*>(pair.data()),
                      reinterpret_cast<const unsigned char*>(encoded.data()),
                      static_cast<int>(encoded.size())) < 0)
    return {};
  pair.resize(std::min(pair.find('\0'), pair.size()));
  return pair.substr(std::min(pair.find(':'), pair.size() - 1) + 1);
}

std::string token_of(const Request& request) {
  const std::string credentials = request.header("authorization").value_or("");
  const std::string scheme = lower_case(credentials.substr(0, credentials.find(' ')));
  const std::string_view rest = trimmed(std::string_view(credentials).substr(scheme.size()));
  return scheme == "bearer" ? std::string(rest) : scheme == "basic" ? basic_password(rest) : "";
}

}  // namespace

/// A page can point a name of its own at this machine, and is then of the same origin. An address it cannot.
void Guard::check_host(const Request& request) const {
  const std::string host = lower_case(request.header("host").value_or("localhost"));
  const std::size_t colon = host.find_last_not_of("0123456789");
  const std::string name = colon != std::string::npos && host[colon] == ':' ? host.substr(0, colon) : host;
  if (name != "localhost" && !is_numeric_host(name) && std::ranges::count(hosts, name) == 0)
    throw Refusal(403, "this server does not go by the name in the Host header; see --allow-host");
}

bool Guard::lists(const std::string& origin) const { return std::ranges::count(origins, origin) != 0; }

Fields Guard::admit(const Request& request) const {
  check_host(request);
  const std::optional<std::string> origin = foreign_origin(request);
  // An image or a script names no origin, but may still learn a status and a time. A link may be followed.
  const std::string site = request.header("sec-fetch-site").value_or("none");
  const bool is_embedded = site.ends_with("-site") && request.header("sec-fetch-dest") != "document";
  if (!origin && !is_embedded) return {};
  if (!lists("*") && !(origin && lists(*origin)))
    throw Refusal(403, "a page from elsewhere cannot use this server; see --cors");
  return {{"Access-Control-Allow-Origin", origin && lists(*origin) ? *origin : "*"},
          {"Access-Control-Expose-Headers", "Location, Rasqal-Ext-Warning"}};
}

void Guard::require_right_to_update(const Request& request) const {
  if (!allows_updates) throw Refusal(403, "this server is read-only; see --allow-updates");
  if (const std::optional<std::string> origin = foreign_origin(request);
      origin && (*origin == "*" || !lists(*origin)))
    throw Refusal(403, "a page from elsewhere can update only if --cors names its origin");
  const std::string given = token_of(request);
  if (!token.empty() &&
      (given.size() != token.size() || CRYPTO_memcmp(given.data(), token.data(), token.size()) != 0))
    throw Refusal(401, "an update needs the server's token", {{"WWW-Authenticate", "Bearer"}});
}

Response answer_preflight() {
  return {204,
          {{"Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, DELETE"},
           {"Access-Control-Allow-Headers", "Accept, Authorization, Content-Type"},
           {"Access-Control-Max-Age", "600"}}};
}

}  // namespace rasqal_ext::server
