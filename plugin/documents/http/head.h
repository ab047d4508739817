#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rasqal_ext::documents::http {

/// What comes before the body of a reply.
struct Head {
  int status = 0;  ///< 200 for FTP
  std::vector<std::pair<std::string, std::string>> headers;
  std::uint64_t size = 0;  ///< of the body as it is sent; 0 when unknown
  std::int64_t retry_after_seconds = 0;

  bool is_success() const { return status / 100 == 2; }
  std::vector<std::string_view> all(std::string_view name) const;
  std::optional<std::string> header(std::string_view name) const;
  /// These two are in lower case, and may be empty.
  std::string media_type() const;
  std::string charset() const;
};

}  // namespace rasqal_ext::documents::http
