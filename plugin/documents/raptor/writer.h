#pragma once

#include <memory>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents::raptor {

/// One of Raptor's serializers, checked by reading back what it writes. The options must outlive the writer.
std::unique_ptr<SyntaxWriter> new_writer(redland::PrivateWorld& private_world, const WriteOptions& options);

}  // namespace rasqal_ext::documents::raptor
