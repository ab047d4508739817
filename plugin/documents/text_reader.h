#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace rasqal_ext::documents {

/// Fills the start of the buffer and says how much; 0 at the end.
using ByteSource = std::function<std::size_t(std::span<char> buffer)>;

/// The text must outlive the source.
ByteSource bytes_of(std::string_view text);

/// Undoes the ways in which people save text: gzip, UTF-16 and byte-order marks. The result is
/// meant to be UTF-8, but is not checked.
ByteSource decoded(ByteSource raw);

std::string read_all(const ByteSource& source);

/// Throws a Failure with the place of the first byte that is not UTF-8.
void require_utf8(std::string_view text, int first_line = 1);

}  // namespace rasqal_ext::documents
