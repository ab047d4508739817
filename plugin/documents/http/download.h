#pragma once

#include <string>

#include "plugin/documents/document.h"

namespace rasqal_ext::documents::http {

/// `accepted` is the Accept header. The bytes arrive as they are read.
Document download(const std::string& iri, const char* accepted);

}  // namespace rasqal_ext::documents::http
