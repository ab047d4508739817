#include "plugin/engine/service.h"

#include "plugin/documents/web.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::engine {
namespace {

using redland::made;

/// Rasqal's client would append `?query=` even to an IRI that has parameters. So the address is
/// complete here, and ends in a `#` that keeps the client's `?` from the server.
std::string request_address(const std::string& endpoint, const std::string& text) {
  const redland::Owned<raptor_stringbuffer, raptor_free_stringbuffer> escaped{
      made(raptor_new_stringbuffer())};
  raptor_stringbuffer_append_uri_escaped_counted_string(escaped.get(), text.c_str(), text.size(), 1);
  const std::string address = endpoint.substr(0, endpoint.find('#'));
  return address + (address.find('?') == std::string::npos ? "?query=" : "&query=") +
         redland::chars(made(raptor_stringbuffer_as_string(escaped.get()))) + "#";
}

redland::OwnedResults fetch(redland::PrivateWorld& private_world, const std::string& endpoint,
                            const std::string& text) {
  const redland::Uri address = redland::new_uri(private_world.raptor(), request_address(endpoint, text));
  const redland::Owned<rasqal_service, rasqal_free_service> client{
      made(rasqal_new_service(private_world.rasqal(), address.get(), nullptr, nullptr))};
  rasqal_service_set_www(client.get(), documents::new_web_client(private_world).release());
  const redland::PrivateWorld::XmlErrors xml_errors(private_world);
  redland::OwnedResults results{rasqal_service_execute(client.get())};
  private_world.raise();
  return redland::OwnedResults{made(results.release())};
}

void add_answer(Execution& execution, const algebra::Remote& service, const Value& endpoint,
                JoinTable& table) {
  if (!endpoint.is(Kind::Iri)) throw Failure("the endpoint is not an IRI");
  documents::require_access(execution.rights(), endpoint.text());
  if (!endpoint.text().starts_with("http")) throw Failure("only http and https endpoints are supported");
  const redland::OwnedResults results =
      fetch(execution.environment().private_world, endpoint.lexical(), service.query_text);
  const std::string blank_prefix = execution.context().unique_label() + "_";
  for (; rasqal_query_results_finished(results.get()) == 0; rasqal_query_results_next(results.get())) {
    Ids solution;
    for (const std::string& name : service.names) {
      const Value value = redland::to_value(
          rasqal_query_results_get_binding_value_by_name(results.get(), redland::bytes(name)));
      solution.push_back(execution.terms().intern(
          value.is(Kind::Blank) ? Value::blank(blank_prefix + value.lexical()) : value));
    }
    table.add(solution);
  }
}

}  // namespace

std::unique_ptr<JoinTable> ask_service(Execution& execution, const algebra::Remote& service,
                                       const Value& endpoint) {
  auto table = std::make_unique<JoinTable>(service.slots);
  try {
    add_answer(execution, service, endpoint, *table);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    if (!service.silent) {
      if (dynamic_cast<const NotPermitted*>(&failure) != nullptr) throw;
      throw Failure("SERVICE " + (endpoint.is_bound() ? to_turtle(endpoint) : "with an unbound variable") +
                    " failed: " + failure.what());
    }
    table->add(Ids(service.slots.size(), no_term));
  }
  return table;
}

}  // namespace rasqal_ext::engine
