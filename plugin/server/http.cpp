#include "plugin/server/http.h"

#include <microhttpd.h>

#include <algorithm>

namespace rasqal_ext::server {
namespace {

std::string decoded(std::string_view escaped) {
  if (escaped.find('\0') != std::string_view::npos) throw Refusal(400, "the form has a zero byte");
  std::string text(escaped);
  std::ranges::replace(text, '+', ' ');
  text.resize(MHD_http_unescape(text.data()));
  return text;
}

/// Each piece is a name, perhaps with `=` and a value.
template <class Read>
Fields pairs_in(std::string_view text, char separator, Read read) {
  Fields fields;
  for (const std::string_view piece : split(text, separator)) {
    const std::size_t equals = std::min(piece.find('='), piece.size());
    fields.emplace_back(read(piece.substr(0, equals)),
                        read(piece.substr(std::min(equals + 1, piece.size()))));
  }
  return fields;
}

}  // namespace

std::optional<std::string> Request::header(std::string_view name) const {
  std::optional<std::string> joined;
  for (const std::string& value : values_of(headers, name)) joined = joined ? *joined + ", " + value : value;
  return joined;
}

std::string Request::origin() const {
  return (header("x-forwarded-proto") == "https" ? "https://" : "http://") +
         header("host").value_or("localhost");
}

void Request::require_method(std::string_view allowed) const {
  if (std::ranges::count(split(allowed, ','), method, trimmed) == 0)
    throw Refusal(405, "the methods here are " + std::string(allowed), {{"Allow", std::string(allowed)}});
}

Response text_response(unsigned status, std::string text) {
  if (!text.ends_with('\n')) text += '\n';
  return {status, {{"Content-Type", "text/plain; charset=utf-8"}}, std::move(text)};
}

MediaType MediaType::parse(std::string_view text) {
  const std::size_t end = std::min(text.find(';'), text.size());
  return {lower_case(trimmed(text.substr(0, end))),
          pairs_in(text.substr(end), ';', [](std::string_view word) {
            std::string plain = lower_case(trimmed(word));
            std::erase(plain, '"');
            return plain;
          })};
}

void MediaType::require_utf8() const {
  for (const std::string& charset : values_of(parameters, "charset")) {
    if (charset != "utf-8" && charset != "utf8" && charset != "us-ascii")
      throw Refusal(415, "the body must be in UTF-8");
  }
}

std::vector<std::string> values_of(const Fields& fields, std::string_view name) {
  std::vector<std::string> values;
  for (const auto& [each, value] : fields) {
    if (each == name) values.push_back(value);
  }
  return values;
}

std::optional<std::string> only_value_of(const Fields& fields, std::string_view name) {
  std::vector<std::string> values = values_of(fields, name);
  if (values.size() > 1) throw Refusal(400, "the request has more than one '" + std::string(name) + "'");
  return values.empty() ? std::nullopt : std::optional(std::move(values.front()));
}

Fields decode_form(std::string_view text) {
  // Each takes far more memory than its text.
  constexpr std::ptrdiff_t most_fields = 10'000;
  if (std::ranges::count(text, '&') >= most_fields)
    throw Refusal(413, "the form has more than " + std::to_string(most_fields) + " fields");
  return pairs_in(text, '&', decoded);
}

std::string percent_encoded(std::string_view text, std::string_view also) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string encoded;
  for (const char each : text) {
    const auto byte = static_cast<unsigned char>(each);
    if (byte >= ' ' && byte <= '~' && also.find(each) == std::string_view::npos) {
      encoded += each;
    } else {
      encoded += {'%', digits[byte >> 4U], digits[byte & 15U]};
    }
  }
  return encoded;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::string_view piece = text.substr(0, text.find(separator));
    if (!piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
  }
  return pieces;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& each : lower) each = each >= 'A' && each <= 'Z' ? static_cast<char>(each | ' ') : each;
  return lower;
}

}  // namespace rasqal_ext::server
