#include "plugin/documents/http/head.h"

#include <absl/strings/ascii.h>

#include "datatypes/lexical.h"

namespace rasqal_ext::documents::http {

std::vector<std::string_view> Head::all(std::string_view name) const {
  std::vector<std::string_view> values;
  for (const auto& [key, value] : headers) {
    if (equal_ignoring_ascii_case(key, name)) values.emplace_back(value);
  }
  return values;
}

std::optional<std::string> Head::header(std::string_view name) const {
  const std::vector<std::string_view> values = all(name);
  return values.empty() ? std::nullopt : std::optional<std::string>(values.back());
}

std::string Head::media_type() const {
  const std::string type = absl::AsciiStrToLower(header("Content-Type").value_or(""));
  return type.substr(0, type.find_first_of("; \t"));
}

std::string Head::charset() const {
  constexpr std::string_view parameter = "charset=";
  const std::string type = absl::AsciiStrToLower(header("Content-Type").value_or(""));
  const std::size_t start = type.find(parameter);
  if (start == std::string::npos) return {};
  Cursor value(std::string_view(type).substr(start + parameter.size()));
  value.skip('"');
  return std::string(value.take_while([](char c) { return c != '"' && c != ';' && c != ' '; }));
}

}  // namespace rasqal_ext::documents::http
