#pragma once

#include <rasqal-ext-database.h>

#include <memory>

#include "plugin/languages/request.h"

/// Requests for whole graphs, which no language states. They refer to their arguments, but for a name.
namespace rasqal_ext::database {

/// Throws unless the name is an absolute IRI.
Value iri_of_graph(const std::string& name);

std::unique_ptr<const languages::Request> new_graph_reading(std::string graph);
std::unique_ptr<const languages::Request> new_graph_changing(const GraphChange& change, bool& was_there);
std::unique_ptr<const languages::Request> new_loading(const Source& source, std::size_t& statements);

}  // namespace rasqal_ext::database
