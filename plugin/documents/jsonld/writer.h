#pragma once

#include <memory>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents::jsonld {

/// JSON-LD 1.1 with a context of prefixes. The options must outlive the writer.
std::unique_ptr<SyntaxWriter> new_writer(const WriteOptions& options);

}  // namespace rasqal_ext::documents::jsonld
