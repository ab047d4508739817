#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rasqal_ext::documents::http {

/// Ends the message for an update that may have reached the server.
inline constexpr const char* unknown_outcome = "; it is unknown whether the update was carried out";

struct Request {
  std::string_view address;
  const char* accepted = "*/*";
  /// The body of a POST.
  std::optional<std::string> form;
  /// Then it is neither retried nor redirected.
  bool is_update = false;
  /// Only for the origin of `address`.
  std::string bearer_token;
};

}  // namespace rasqal_ext::documents::http
