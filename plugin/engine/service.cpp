#include "plugin/engine/service.h"

#include "plugin/documents/sparql/protocol.h"

namespace rasqal_ext::engine {
namespace {

void add_answer(Execution& execution, const algebra::Remote& service, const Value& endpoint,
                JoinTable& table) {
  if (!endpoint.is(Kind::Iri)) throw Failure("the endpoint is not an IRI");
  documents::require_access(execution.rights(), endpoint.text());
  documents::SparqlClient().select(endpoint.lexical(), {service.query_text, service.names},
                                   execution.context().unique_label() + "_", [&](std::span<const Value> row) {
                                     Ids solution;
                                     for (const Value& term : row)
                                       solution.push_back(execution.terms().intern(term));
                                     table.add(solution);
                                     return true;
                                   });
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
