#include "plugin/server/media_types.h"
#include "plugin/server/protocols.h"

namespace rasqal_ext::server {
namespace {

using database::Form;

/// A query that makes the description, so that the library writes it in any syntax.
std::string construction(const Service& service) {
  std::string text =
      "PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>\n"
      "PREFIX formats: <http://www.w3.org/ns/formats/>\n"
      "CONSTRUCT { [] a sd:Service ; sd:endpoint <> ; sd:supportedLanguage sd:SPARQL10Query, "
      "sd:SPARQL11Query";
  if (service.guard.allows_updates) text += ", sd:SPARQL11Update";
  if (service.database.default_graph_is_union()) text += " ; sd:feature sd:UnionDefaultGraph";
  if (!service.database.is_persistent()) text += " ; sd:feature sd:EmptyGraphs";
  for (const Form form : {Form::Rows, Form::Graph}) {
    for (const Format& format : formats_for(form)) {
      if (!format.w3c_name.empty()) text.append(" ; sd:resultFormat formats:").append(format.w3c_name);
    }
  }
  std::string types;
  for (const database::FunctionEntry& function : service.database.functions()) {
    // The library's parser has let no IRI in that would end its brackets.
    text.append(" ; sd:extensionFunction <").append(function.iri).append(">");
    types.append(" . <").append(function.iri).append("> a sd:Function");
  }
  return text + types + " } {}";
}

}  // namespace

Response describe_service(const Service& service, const Request& request) {
  if (request.header("accept").value_or("").starts_with("text/html") &&
      request.header("sec-fetch-dest") == "document")
    return {303, {{"Location", "./"}}};
  const Answering answering(request);
  return answering.stream(service.database.ask({.text = construction(service),
                                                .base_iri = request.origin() + "/sparql",
                                                .read_only_because = "a description changes nothing",
                                                .caller = answering.caller()}));
}

}  // namespace rasqal_ext::server
