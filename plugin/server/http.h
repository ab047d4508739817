#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rasqal_ext::server {

using Fields = std::vector<std::pair<std::string, std::string>>;

/// Of a multipart body.
struct Part {
  std::string content_type;
  std::string bytes;
};

struct Request {
  std::string method;
  /// Both as they were sent, with their escapes.
  std::string path, query;
  /// The names are in lower case.
  Fields headers;
  std::string body;
  /// Throws unless the body is whole multipart/form-data.
  std::function<std::vector<Part>()> parts;
  /// The client has gone, or the server is ending.
  std::atomic<bool> cancelled = false;

  /// Those of one name are joined by commas.
  std::optional<std::string> header(std::string_view name) const;
  bool only_reads() const { return method == "GET" || method == "HEAD"; }
  /// How the client names the server, as `http://localhost:8080`.
  std::string origin() const;
  /// Throws unless the method is in the list, which is as in `Allow`.
  void require_method(std::string_view allowed) const;
};

struct Response {
  unsigned status = 200;
  Fields headers;
  std::string body;
  /// If set, it gives the pieces that follow `body`, and then an empty one. Each holds until the next call.
  /// If it throws, the response is broken off.
  std::function<std::string_view()> rest;
};

Response text_response(unsigned status, std::string text);

/// Ends a request with a status and a message.
struct Refusal : std::runtime_error {
  Refusal(unsigned with_status, const std::string& message, Fields with_headers = {})
      : std::runtime_error(message), status(with_status), headers(std::move(with_headers)) {}

  unsigned status;
  Fields headers;
};

/// As in `Content-Type`, in lower case.
struct MediaType {
  static MediaType parse(std::string_view text);
  /// Throws if it names another charset.
  void require_utf8() const;

  std::string name;
  Fields parameters;
};

std::vector<std::string> values_of(const Fields& fields, std::string_view name);
/// Throws if there are several.
std::optional<std::string> only_value_of(const Fields& fields, std::string_view name);

/// A URL's query, or a body in application/x-www-form-urlencoded.
Fields decode_form(std::string_view text);
/// Escapes the bytes that are not printable ASCII, and the given ones.
std::string percent_encoded(std::string_view text, std::string_view also);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

}  // namespace rasqal_ext::server
