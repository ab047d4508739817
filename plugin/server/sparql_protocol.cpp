#include "plugin/server/protocols.h"

namespace rasqal_ext::server {
namespace {

using database::Error;
using database::Form;

constexpr const char* update_language = "sparql11-update";

/// Those of the URL, and then those of the body.
Fields fields_of(const Request& request) {
  Fields fields = decode_form(request.query);
  if (request.only_reads()) return fields;
  const MediaType type = MediaType::parse(request.header("content-type").value_or(""));
  type.require_utf8();
  if (request.header("content-encoding").value_or("identity") != "identity")
    throw Refusal(415, "a query or an update cannot be compressed");
  if (type.name == "application/sparql-query") {
    fields.emplace_back("query", request.body);
  } else if (type.name == "application/sparql-update") {
    fields.emplace_back("update", request.body);
  } else if (type.name == "application/x-www-form-urlencoded") {
    for (auto& field : decode_form(request.body)) fields.push_back(std::move(field));
  } else if (!request.body.empty() || fields.empty()) {
    throw Refusal(415,
                  "the body must be application/x-www-form-urlencoded, application/sparql-query or "
                  "application/sparql-update");
  }
  return fields;
}

/// Graphs that were ignored would change the answer in silence.
void choose_graphs(const Fields& fields, bool is_update, database::Request& asked) {
  constexpr std::pair of_query{"default-graph-uri", "named-graph-uri"};
  constexpr std::pair of_update{"using-graph-uri", "using-named-graph-uri"};
  const auto graphs = [&](const char* name) {
    std::vector<std::string> names = values_of(fields, name);
    // Forms send a box that was left empty.
    std::erase(names, "");
    return names;
  };
  const auto [own, other] = is_update ? std::pair(of_update, of_query) : std::pair(of_query, of_update);
  if (!graphs(other.first).empty() || !graphs(other.second).empty())
    throw Refusal(400,
                  std::string("the graphs of this request are given as ") + own.first + " and " + own.second);
  asked.default_graphs = graphs(own.first);
  asked.named_graphs = graphs(own.second);
}

bool is_update(const Service& service, database::Request asked) try {
  asked.language = update_language;
  return service.database.ask(std::move(asked))->form() == Form::Update;
} catch (const Error&) {
  return false;
}

std::unique_ptr<database::Answer> prepare_query(const Service& service, database::Request& asked) {
  constexpr const char* reason = "a query cannot change the data; send this by POST, as 'update'";
  asked.read_only_because = reason;
  try {
    std::unique_ptr<database::Answer> answer = service.database.ask(asked);
    if (answer->form() != Form::Update) return answer;
  } catch (const Error& error) {
    if (error.kind != Error::Kind::Forbidden || !is_update(service, asked)) throw;
  }
  throw Refusal(400, reason);
}

}  // namespace

Response answer_sparql(const Service& service, const Request& request) {
  request.require_method("GET, HEAD, POST");
  const Fields fields = fields_of(request);
  std::optional<std::string> query = only_value_of(fields, "query");
  std::optional<std::string> update = only_value_of(fields, "update");
  if (!query && !update && request.only_reads()) return describe_service(service, request);
  if (query.has_value() == update.has_value())
    throw Refusal(400, "the request needs either 'query' or 'update'");
  if (update) {
    request.require_method("POST");
    service.guard.require_right_to_update(request);
  }

  const Answering answering(request);
  const std::string language = only_value_of(fields, "language").value_or("");
  const std::string explain = only_value_of(fields, "explain").value_or("false");
  if (explain != "false" && (explain != "true" || update))
    throw Refusal(400, "'explain' is true or false, and is for a query");
  database::Request asked{.language = !language.empty() ? language
                                      : update          ? update_language
                                                        : "sparql",
                          .text = std::move(update ? *update : *query),
                          .base_iri = request.origin() + "/sparql",
                          .explains = explain == "true",
                          .caller = answering.caller()};
  choose_graphs(fields, update.has_value(), asked);
  if (query) {
    std::unique_ptr<database::Answer> answer = prepare_query(service, asked);
    return asked.explains ? answering.printed_by(*answer) : answering.stream(std::move(answer));
  }
  const bool is_script = asked.language == "ldscript";
  std::unique_ptr<database::Answer> answer = service.database.ask(std::move(asked));
  if (answer->form() != Form::Update && !is_script)
    throw Refusal(400, "this is no update; send it as 'query'");
  return answering.stream(std::move(answer));
}

}  // namespace rasqal_ext::server
