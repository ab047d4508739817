#pragma once

#include <string>
#include <string_view>

#include "plugin/documents/byte_source.h"
#include "plugin/documents/sparql/row_builder.h"

/// Readers of SELECT results. Each gives the rows as they come, and throws a Failure, with a place in the
/// document if there is one, unless the document turns out whole. It returns false when the sink stopped it.
namespace rasqal_ext::documents::sparql {

/// Chooses among the three. The media type and the charset may be empty.
bool read_results(ByteSource bytes, std::string_view media_type, const std::string& charset,
                  RowBuilder& rows);

/// The text is in UTF-8.
bool read_xml_results(Lookahead& text, RowBuilder& rows);
bool read_json_results(Lookahead& text, RowBuilder& rows);
bool read_tsv_results(Lookahead& text, RowBuilder& rows);

/// Quotes the text `ahead`, since a server that fails halfway writes its reason there.
[[noreturn]] void refuse_results(std::string_view cause, Place place, std::string_view ahead);

}  // namespace rasqal_ext::documents::sparql
