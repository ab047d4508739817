#include "plugin/documents/web.h"

#include <curl/curl.h>
#include <dlfcn.h>

#include <algorithm>
#include <memory>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// A system may have several builds of libcurl, and only Raptor's own can read Raptor's connections.
template <class Function>
Function* from_raptors_curl(const char* name) {
  const redland::Owned<void, dlclose> raptor{dlopen("libraptor2.so.0", RTLD_LAZY | RTLD_NOLOAD)};
  return reinterpret_cast<Function*>(dlsym(raptor.get(), name));
}

/// One Link header has several `<target>; parameters`.
void read_links(std::string_view header, Document& document) {
  for (std::size_t start = header.find('<'), end = 0; (end = header.find('>', start)) != nowhere;) {
    const std::string target = resolve_iri(document.base_iri(), header.substr(start + 1, end - start - 1));
    start = header.find('<', end);
    const std::string_view parameters = header.substr(end, start - end);
    const auto has = [&](std::string_view part) { return parameters.find(part) != nowhere; };
    if (!target.starts_with("http")) continue;
    if (has("alternate") && has("application/ld+json")) document.json_ld_alternate = target;
    if (has("http://www.w3.org/ns/json-ld#context")) document.json_ld_context = target;
  }
}

void read_response(CURL* connection, Document& document) {
  static auto* const get_info = from_raptors_curl<decltype(curl_easy_getinfo)>("curl_easy_getinfo");
  static auto* const get_header = from_raptors_curl<decltype(curl_easy_header)>("curl_easy_header");
  if (connection == nullptr || get_info == nullptr || get_header == nullptr) return;
  long redirections = 0;
  const char* text = nullptr;
  get_info(connection, CURLINFO_REDIRECT_COUNT, &redirections);
  if (redirections != 0 && get_info(connection, CURLINFO_EFFECTIVE_URL, &text) == CURLE_OK && text != nullptr)
    document.moved_to = text;
  if (get_info(connection, CURLINFO_CONTENT_TYPE, &text) == CURLE_OK && text != nullptr) {
    const std::string_view content_type = text;
    for (const char c : content_type.substr(0, content_type.find_first_of("; ")))
      document.media_type += to_ascii_lower(c);
  }
  curl_header* link = nullptr;
  for (std::size_t index = 0; get_header(connection, "Link", index, CURLH_HEADER, -1, &link) == CURLHE_OK;
       ++index)
    read_links(link->value, document);
}

}  // namespace

redland::Owned<raptor_www, raptor_free_www> new_web_client(redland::PrivateWorld& private_world) {
  redland::Owned<raptor_www, raptor_free_www> client{redland::made(raptor_new_www(private_world.raptor()))};
  static auto* const set_option = from_raptors_curl<decltype(curl_easy_setopt)>("curl_easy_setopt");
  if (CURL* connection = raptor_www_get_connection(client.get());
      connection != nullptr && set_option != nullptr) {
    const curl_xferinfo_callback poll = [](void* state, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
      return static_cast<redland::PrivateWorld*>(state)->shield([] { current_budget().poll(); }) ? 0 : 1;
    };
    set_option(connection, CURLOPT_XFERINFOFUNCTION, poll);
    set_option(connection, CURLOPT_XFERINFODATA, &private_world);
    set_option(connection, CURLOPT_NOPROGRESS, 0L);
    set_option(connection, CURLOPT_PROTOCOLS_STR, "http,https,ftp,ftps");
  }
  return client;
}

Document download(redland::PrivateWorld& private_world, const std::string& iri, const char* accepted) {
  struct Download {
    redland::PrivateWorld& private_world;
    std::string body;
  };
  const auto fetched = std::make_shared<Download>(Download{private_world});
  const auto client = new_web_client(private_world);
#if RAPTOR_VERSION >= 20016
  if (raptor_www_set_http_accept2(client.get(), accepted, 0) != 0) throw std::bad_alloc();
#else
  raptor_www_set_http_accept(client.get(), accepted);
#endif
  raptor_www_set_write_bytes_handler(
      client.get(),
      [](raptor_www*, void* state, const void* data, std::size_t size, std::size_t count) {
        auto& self = *static_cast<Download*>(state);
        self.private_world.shield([&] { self.body.append(static_cast<const char*>(data), size * count); });
      },
      fetched.get());
  const int status = raptor_www_fetch(client.get(), redland::new_uri(private_world.raptor(), iri).get());
  private_world.raise();
  if (status != 0) throw Failure("the document could not be fetched");
  Document document{
      iri, [fetched, rest = bytes_of(fetched->body)](std::span<char> buffer) { return rest(buffer); },
      fetched->body.size()};
  read_response(raptor_www_get_connection(client.get()), document);
  return document;
}

}  // namespace rasqal_ext::documents
