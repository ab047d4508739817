#pragma once

#include <memory>

#include "datatypes/results/text_writer.h"

namespace rasqal_ext {

/// SPARQL Query Results XML Format. A control character that XML cannot hold throws a Failure.
std::unique_ptr<RowWriter> new_xml_writer(TextSink sink);
/// A page with one table, in XHTML, which has the same limit. Only `http:` and `https:` IRIs are links.
std::unique_ptr<RowWriter> new_html_writer(TextSink sink);

}  // namespace rasqal_ext
