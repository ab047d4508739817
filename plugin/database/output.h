#pragma once

#include <rasqal-ext-database.h>

#include <memory>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::database {

/// Throws if the format cannot hold an answer of this form. It chooses the syntax.
std::unique_ptr<RowWriter> new_writer(Form form, const Output& output, redland::PrivateWorld& private_world,
                                      documents::WriteOptions options);

}  // namespace rasqal_ext::database
