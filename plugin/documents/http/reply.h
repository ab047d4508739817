#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plugin/documents/byte_source.h"
#include "plugin/documents/http/head.h"

namespace rasqal_ext::documents::http {

struct Reply {
  Head head;
  /// Where it came from, without userinfo.
  std::string address;
  /// Inflated, but in the server's charset. Other requests may be sent before it is read to its end.
  ByteSource body;
  /// The passwords and tokens that were sent, which a server may quote.
  std::vector<std::string> secrets;

  /// The address that it redirects to, without userinfo.
  std::optional<std::string> redirection() const;
  /// The status, and the start of the body.
  std::string describe() const;
  /// Throws a Failure if its head says that the server gave up halfway.
  void require_finished() const;
  /// Says that the server's cap on rows was reached, if the head does.
  std::optional<std::string> row_cap_warning() const;
  std::string without_secrets(std::string text) const;
};

}  // namespace rasqal_ext::documents::http
