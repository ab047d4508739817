#include "plugin/documents/documents.h"

#include <curl/curl.h>
#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents {
namespace {

using redland::made;

[[noreturn]] void refuse_file(const std::string& path, int error) {
  throw Failure("cannot read the file '" + path + "': " + std::generic_category().message(error));
}

Document open_file(const std::string& iri) {
  const redland::Owned<char, raptor_free_memory> name{raptor_uri_uri_string_to_filename(redland::bytes(iri))};
  if (!name) throw Failure("<" + iri + "> does not name a local file");
  const std::string path = name.get();
  FILE* opened = std::fopen(path.c_str(), "rbe");
  if (opened == nullptr) refuse_file(path, errno);
  const std::shared_ptr<FILE> file(opened, redland::Releaser<std::fclose>());
  struct stat status{};
  fstat(fileno(opened), &status);
  const auto read = [file, path](std::span<char> buffer) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0) refuse_file(path, errno);
    return count;
  };
  return {iri, read, {}, static_cast<std::uint64_t>(status.st_size)};
}

struct Download {
  redland::PrivateWorld& private_world;
  std::string body;
  std::string media_type;
};

Document download(redland::PrivateWorld& private_world, const std::string& iri) {
  const auto fetched = std::make_shared<Download>(Download{private_world});
  const auto client = new_web_client(private_world);
  const char* syntaxes =
      "text/turtle, application/n-triples, application/n-quads, application/trig, "
      "application/rdf+xml;q=0.9, */*;q=0.1";
#if RAPTOR_VERSION >= 20016
  if (raptor_www_set_http_accept2(client.get(), syntaxes, 0) != 0) throw std::bad_alloc();
#else
  raptor_www_set_http_accept(client.get(), syntaxes);
#endif
  raptor_www_set_write_bytes_handler(
      client.get(),
      [](raptor_www*, void* state, const void* data, std::size_t size, std::size_t count) {
        auto& self = *static_cast<Download*>(state);
        self.private_world.shield([&] { self.body.append(static_cast<const char*>(data), size * count); });
      },
      fetched.get());
  raptor_www_set_content_type_handler(
      client.get(),
      [](raptor_www*, void* state, const char* type) {
        auto& self = *static_cast<Download*>(state);
        self.private_world.shield([&] { self.media_type = type; });
      },
      fetched.get());
  const int status = raptor_www_fetch(client.get(), redland::new_uri(private_world.raptor(), iri).get());
  private_world.raise();
  if (status != 0) throw Failure("the document could not be fetched");
  return {iri, [fetched, rest = bytes_of(fetched->body)](std::span<char> buffer) { return rest(buffer); },
          fetched->media_type.substr(0, fetched->media_type.find_first_of("; ")), fetched->body.size()};
}

/// A system may have several builds of libcurl, and only Raptor's own can read Raptor's connections.
auto* raptors_curl_setopt() {
  const redland::Owned<void, dlclose> raptor{dlopen("libraptor2.so.0", RTLD_LAZY | RTLD_NOLOAD)};
  return reinterpret_cast<decltype(&curl_easy_setopt)>(dlsym(raptor.get(), "curl_easy_setopt"));
}

}  // namespace

bool is_file_iri(std::string_view iri) { return equal_ignoring_ascii_case(iri.substr(0, 5), "file:"); }

std::string file_iri(const std::string& path) {
  return redland::chars(redland::Text{made(raptor_uri_filename_to_uri_string(path.c_str()))}.get());
}

void require_access(const Rights& rights, std::string_view iri) {
  const char* reason =
      rights.why_not(is_file_iri(iri) || !is_absolute_iri(iri) ? Right::Files : Right::Network);
  if (reason != nullptr) throw NotPermitted("<" + std::string(iri) + "> is refused: " + reason);
}

redland::Owned<raptor_www, raptor_free_www> new_web_client(redland::PrivateWorld& private_world) {
  redland::Owned<raptor_www, raptor_free_www> client{made(raptor_new_www(private_world.raptor()))};
  static auto* const set_option = raptors_curl_setopt();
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

Document open_document(redland::PrivateWorld& private_world, std::string_view iri) {
  const std::string name(iri);
  if (!is_absolute_iri(iri)) refuse_file(name, access(name.c_str(), F_OK) == 0 ? EACCES : ENOENT);
  return attributed_to(iri,
                       [&] { return is_file_iri(iri) ? open_file(name) : download(private_world, name); });
}

std::string read_text(redland::PrivateWorld& private_world, std::string_view iri) {
  Document document = open_document(private_world, iri);
  return attributed_to(iri, [&] {
    std::string text = read_all(decoded(std::move(document.bytes)));
    require_utf8(text);
    return text;
  });
}

}  // namespace rasqal_ext::documents
