#pragma once

#include <string_view>

#include "plugin/documents/byte_source.h"

namespace rasqal_ext::documents {

/// Undoes gzip, bzip2, xz or zstd, which it knows by their first bytes. Other data passes as it is.
ByteSource decompressed(ByteSource raw);

/// `data.nt` for `data.nt.gz`.
std::string_view without_compression_suffix(std::string_view name);

}  // namespace rasqal_ext::documents
