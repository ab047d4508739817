#pragma once

#include "plugin/server/answering.h"

namespace rasqal_ext::server {

/// The SPARQL 1.1 Protocol, at `/sparql`.
Response answer_sparql(const Service& service, const Request& request);
/// The SPARQL 1.1 Graph Store HTTP Protocol, at and below `/store`.
Response answer_graph_store(const Service& service, const Request& request);
/// The SPARQL 1.1 Service Description.
Response describe_service(const Service& service, const Request& request);

}  // namespace rasqal_ext::server
