#pragma once

#include <cstdint>
#include <string>

#include "plugin/documents/byte_source.h"

namespace rasqal_ext::documents {

struct Document {
  std::string iri;
  ByteSource bytes;
  std::uint64_t size = 0;  ///< 0 when unknown
  /// What a server says of it. Each may be empty.
  std::string media_type;
  std::string charset;
  std::string moved_to;
  std::string json_ld_alternate;
  std::string json_ld_context;

  const std::string& base_iri() const { return moved_to.empty() ? iri : moved_to; }
};

}  // namespace rasqal_ext::documents
