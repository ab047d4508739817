#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/documents/byte_source.h"
#include "plugin/documents/http/head.h"

/// The client for HTTP and FTP. The running query's limits hold whenever it waits.
namespace rasqal_ext::documents::http {

/// Ends the message for an update that may have reached the server.
inline constexpr const char* unknown_outcome = "; it is unknown whether the update was carried out";

struct Request {
  std::string_view address;
  const char* accepted = "*/*";
  /// The body of a POST.
  std::optional<std::string_view> form;
  /// Then it is neither retried nor redirected.
  bool is_update = false;
  /// Only for the origin of `address`.
  std::string bearer_token;
};

struct Reply {
  Head head;
  /// Where it came from, without userinfo.
  std::string address;
  /// Inflated, but in the server's charset. Other requests may be sent before it is read to its end.
  ByteSource body;
  /// The passwords and tokens that were sent, which a server may quote.
  std::vector<std::string> secrets;

  /// The status, and the start of the body.
  std::string describe() const;
  /// Throws a Failure if its head says that the server gave up halfway.
  void require_finished() const;
  /// Says that the server's cap on rows was reached, if the head does.
  std::optional<std::string> row_cap_warning() const;
  std::string without_secrets(std::string text) const;
};

/// Follows redirects, and waits for a busy server. Gives the last reply, whatever its status.
Reply send(Request request);

}  // namespace rasqal_ext::documents::http
