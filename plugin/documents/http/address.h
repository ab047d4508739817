#pragma once

#include <string>
#include <string_view>

namespace rasqal_ext::documents::http {

/// Whether the scheme is `http` or `https`, in any case.
bool is_http(std::string_view address);

/// `name=value`, for a URL's query or a form.
std::string form_field(std::string_view name, std::string_view value);

/// An absolute address, as libcurl reads it.
struct Address {
  /// Throws a Failure if it is ill-formed, or not of HTTP or FTP.
  explicit Address(std::string_view text);

  /// Whether nobody on the way can read a request.
  bool is_confidential() const;

  std::string url;     ///< without the user and the password
  std::string origin;  ///< `scheme://host:port`, in lower case
  std::string host;
  std::string user;
  std::string password;
};

}  // namespace rasqal_ext::documents::http
