#include "plugin/documents/jsonld/json.h"

#include <unicode/unistr.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "datatypes/floating.h"
#include "datatypes/limits/current_query.h"
#include "plugin/documents/json_input.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::jsonld {
namespace {

std::size_t past_string(std::string_view text, std::size_t quote) {
  std::size_t next = quote + 1;
  while (next < text.size() && text[next] != '"') next += text[next] == '\\' ? 2U : 1U;
  return next + 1;
}

/// The comma or bracket that ends the value at `next`. It enforces the limit on nesting.
std::size_t end_of_value(std::string_view text, std::size_t next) {
  const Budget& budget = current_budget();
  for (std::uint64_t depth = 0; next < text.size();) {
    const char c = text[next];
    if (c == '[' || c == '{') budget.require(&Limits::nesting, ++depth);
    if ((c == ']' || c == '}' || c == ',') && depth == 0) break;
    if (c == ']' || c == '}') --depth;
    next = c == '"' ? past_string(text, next) : next + 1;
  }
  return next;
}

/// The keys and indexes that lead to `wanted`, the last first.
bool find_path(const Json& value, const Json& wanted, std::vector<std::string>& path) {
  current_budget().check_stack();
  if (&value == &wanted) return true;
  if (!value.is_structured()) return false;
  for (const auto& item : value.items()) {
    if (find_path(item.value(), wanted, path)) return path.push_back(item.key()), true;
  }
  return false;
}

std::size_t past_spaces(std::string_view text, std::size_t next) {
  return text.find_first_not_of(" \t\r\n", next);
}

/// Of two entries with one key, the parser keeps the last.
std::size_t start_of_part(std::string_view text, std::size_t start, const std::string& wanted) {
  const bool is_object = text[start] == '{';
  std::size_t found = start;
  for (std::size_t index = 0, next = start; index == 0 || text[next] == ','; ++index) {
    next = past_spaces(text, next + 1);
    std::string key = std::to_string(index);
    if (is_object) {
      const std::size_t end = past_string(text, next);
      key = Json::parse(text.substr(next, end - next));
      next = past_spaces(text, text.find(':', end) + 1);
    }
    if (key == wanted) found = next;
    next = end_of_value(text, next);
  }
  return found;
}

/// As ECMAScript prints a number.
std::string canonical_number(double number) {
  if (number == 0) return "0";
  auto [digits, exponent] = to_scientific(std::abs(number));
  std::erase(digits, '.');
  digits.erase(digits.find_last_not_of('0') + 1);
  const std::string sign = number < 0 ? "-" : "";
  constexpr int least_plain = -6;
  constexpr int most_plain = 20;
  if (exponent < least_plain || exponent > most_plain) {
    if (digits.size() > 1) digits.insert(1, ".");
    return sign + digits + (exponent > 0 ? "e+" : "e") + std::to_string(exponent);
  }
  if (exponent < 0) return sign + "0." + std::string(static_cast<std::size_t>(-exponent - 1), '0') + digits;
  const auto whole = static_cast<std::size_t>(exponent) + 1;
  return sign +
         (digits.size() > whole ? digits.insert(whole, ".") : digits.append(whole - digits.size(), '0'));
}

void append_canonical(std::string& out, const Json& value) {
  current_budget().check_stack();
  if (!value.is_structured()) {
    out += value.is_number() ? canonical_number(value.get<double>()) : value.dump();
    return;
  }
  std::vector<std::pair<std::string, const Json*>> parts;
  for (const auto& item : value.items()) parts.emplace_back(item.key(), &item.value());
  if (value.is_object())
    std::ranges::sort(parts, std::less<>(),
                      [](const auto& part) { return icu::UnicodeString::fromUTF8(part.first); });
  out += value.is_object() ? '{' : '[';
  for (const auto& part : parts) {
    if (&part != parts.data()) out += ',';
    if (value.is_object()) out.append(Json(part.first).dump()).append(":");
    append_canonical(out, *part.second);
  }
  out += value.is_object() ? '}' : ']';
}

}  // namespace

Json parse(std::string_view text) {
  require_utf8(text);
  end_of_value(text, 0);
  Lookahead stream(bytes_of(text));
  return parse(stream, nullptr, false);
}

Json parse(Lookahead& text, const Json::parser_callback_t& watch, bool allows_comments) {
  JsonInput input(text);
  try {
    return Json::parse(input.begin(), JsonInput::end(), watch, true, allows_comments);
  } catch (const Error& error) {
    throw Failure(error.what(), input.place());
  } catch (const Json::exception& error) {
    throw Failure(invalid_json_message(error), input.place());
  }
}

std::optional<Place> place_of(const Json& value, const Json& root, std::string_view text) {
  std::vector<std::string> path;
  if (!find_path(root, value, path)) return std::nullopt;
  // The parser skips a byte-order mark.
  std::size_t start = past_spaces(text, text.starts_with("\xef\xbb\xbf") ? 3 : 0);
  for (; !path.empty(); path.pop_back()) start = start_of_part(text, start, path.back());
  return place_after(text.substr(0, start));
}

std::string canonical_text(const Json& value) {
  std::string text;
  append_canonical(text, value);
  return text;
}

}  // namespace rasqal_ext::documents::jsonld
