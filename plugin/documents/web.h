#pragma once

#include <string>

#include "plugin/documents/document.h"
#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents {

/// A web client that gives up when the running query is cancelled or out of time.
redland::Owned<raptor_www, raptor_free_www> new_web_client(redland::PrivateWorld& private_world);

/// `accepted` is the Accept header.
Document download(redland::PrivateWorld& private_world, const std::string& iri, const char* accepted);

}  // namespace rasqal_ext::documents
