#pragma once

#include <string>
#include <string_view>

#include "datatypes/failure.h"
#include "plugin/documents/byte_source.h"

namespace rasqal_ext::documents {

struct Text {
  /// Meant to be UTF-8, but not checked.
  Lookahead bytes;
  /// Whether the encoding showed in the first bytes, or was a server's. That overrules what the text says of
  /// itself.
  bool is_unicode = false;
};

/// Undoes the ways in which people save text: compression, UTF-16, UTF-32 and byte-order marks.
/// `charset` is what a server says, which only such a mark overrules.
Text decoded(ByteSource raw, const std::string& charset = {});

/// The XML declaration at the start, if the encoding that it names is not that of the decoded text. Else
/// empty.
std::string_view outdated_xml_declaration(std::string_view text, bool is_unicode);

/// Where a text ends that starts at `start`. Columns count characters.
Place place_after(std::string_view text, Place start = {1, 1});
std::string describe(Place place);

std::string invalid_utf8_message(char byte);
/// Throws a Failure with the place of the first byte that is not UTF-8.
void require_utf8(std::string_view text);

/// The start of a text, fit to be shown in a message of one line.
std::string excerpt(std::string_view text, std::size_t most_bytes = 120);
/// A longer excerpt of what a server says: without runs of spaces, and without tags if it starts with one.
std::string gist(std::string_view message);

}  // namespace rasqal_ext::documents
