#include <random>

#include "plugin/server/media_types.h"
#include "plugin/server/protocols.h"

namespace rasqal_ext::server {
namespace {

using Change = database::GraphChange;

/// Empty for the default graph, and none for the store itself.
std::optional<std::string> graph_of(const Request& request) {
  const Fields fields = decode_form(request.query);
  std::optional<std::string> named = only_value_of(fields, "graph");
  const bool is_default = only_value_of(fields, "default").has_value();
  const bool is_direct = request.path != "/store" && request.path != "/store/";
  if (int{named.has_value()} + int{is_default} + int{is_direct} > 1 || named == "")
    throw Refusal(400, "name one graph: by ?graph=IRI, by ?default, or by a path below /store/");
  if (is_direct) return request.origin() + request.path;
  return is_default ? "" : named;
}

std::string new_graph_name(const Request& request) {
  std::random_device entropy;
  std::string name = request.origin() + "/store/";
  for (int digits = 0; digits < 24; ++digits) name += "0123456789abcdef"[entropy() % 16];
  return name;
}

/// The documents lie in `request` and in `parts`.
std::vector<database::Upload> uploads_of(const Request& request, const std::string& base_iri,
                                         std::vector<Part>& parts) {
  const std::string content_type = request.header("content-type").value_or("");
  if (MediaType::parse(content_type).name != "multipart/form-data")
    return {{request.body, std::string(syntax_of(content_type)), base_iri}};
  parts = request.parts();
  std::vector<database::Upload> uploads;
  uploads.reserve(parts.size());
  for (const Part& part : parts)
    uploads.push_back({part.bytes, std::string(syntax_of(part.content_type)), base_iri});
  return uploads;
}

}  // namespace

Response answer_graph_store(const Service& service, const Request& request) {
  request.require_method("GET, HEAD, PUT, POST, DELETE");
  const std::optional<std::string> graph = graph_of(request);
  if (!graph && request.method != "POST")
    throw Refusal(400, "name a graph: by ?graph=IRI, by ?default, or by a path below /store/");
  const Answering answering(request);
  if (request.only_reads()) return answering.stream(service.database.read_graph(*graph, answering.caller()));

  service.guard.require_right_to_update(request);
  Change change{.kind = request.method == "PUT"    ? Change::Kind::Replace
                        : request.method == "POST" ? Change::Kind::Add
                                                   : Change::Kind::Drop,
                .graph = graph ? *graph : new_graph_name(request),
                .caller = answering.caller()};
  std::vector<Part> parts;
  if (change.kind != Change::Kind::Drop)
    change.documents =
        uploads_of(request, change.graph.empty() ? request.origin() + "/store" : change.graph, parts);
  if (change.kind == Change::Kind::Add && request.body.empty()) return {204};
  if (service.database.change_graph(change)) return answering.with_warnings({204});
  return answering.with_warnings({201, graph ? Fields() : Fields{{"Location", change.graph}}});
}

}  // namespace rasqal_ext::server
