#pragma once

#include <string>
#include <vector>

#include "ldscript/data_access.h"
#include "plugin/languages/shacl/validator.h"

/// Results as the standard's graph, or as rows for people.
namespace rasqal_ext::languages::shacl {

/// Each row is a triple. It has only the messages that the shapes give.
void write_report(const Results& results, ldscript::Context& context, ldscript::RowSink sink);

std::vector<std::string> table_columns();
/// A row for each result, always with a message.
void write_table(const Results& results, Shapes& shapes, Validator& validator, ldscript::RowSink sink);

}  // namespace rasqal_ext::languages::shacl
