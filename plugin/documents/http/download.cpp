#include "plugin/documents/http/download.h"

#include "datatypes/failure.h"
#include "datatypes/iri.h"
#include "plugin/documents/http/address.h"
#include "plugin/documents/http/client.h"

namespace rasqal_ext::documents::http {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// One Link header has several `<target>; parameters`.
void read_links(std::string_view header, Document& document) {
  for (std::size_t start = header.find('<'), end = 0; (end = header.find('>', start)) != nowhere;) {
    const std::string target = resolve_iri(document.base_iri(), header.substr(start + 1, end - start - 1));
    start = header.find('<', end);
    const std::string_view parameters = header.substr(end, start - end);
    const auto has = [&](std::string_view part) { return parameters.find(part) != nowhere; };
    if (!is_http(target)) continue;
    if (has("alternate") && has("application/ld+json")) document.json_ld_alternate = target;
    if (has("http://www.w3.org/ns/json-ld#context")) document.json_ld_context = target;
  }
}

}  // namespace

Document download(const std::string& iri, const char* accepted) {
  Reply reply = send({.address = iri, .accepted = accepted});
  if (!reply.head.is_success()) throw Failure(reply.describe());
  reply.require_finished();
  if (const auto warning = reply.row_cap_warning()) throw Failure(*warning);
  Document document{.iri = iri,
                    .bytes = std::move(reply.body),
                    .size = reply.head.header("Content-Encoding") ? 0 : reply.head.size,
                    .media_type = reply.head.media_type(),
                    .charset = reply.head.charset(),
                    .moved_to = reply.address != iri ? reply.address : ""};
  for (const std::string_view header : reply.head.all("Link")) read_links(header, document);
  return document;
}

}  // namespace rasqal_ext::documents::http
