#include "plugin/languages/versa/lexer.h"

#include <algorithm>

#include "datatypes/lexical.h"
#include "datatypes/string_types.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::languages::versa {
namespace {

/// The longest XML name without a colon that starts the text.
std::string_view colonless_name(std::string_view text) {
  std::size_t length = 0;
  for (std::size_t next = 0; const std::optional<char32_t> c = next_code_point(text, next); length = next) {
    const auto holds = [&](CodePointRange range) { return range.first <= *c && *c <= range.last; };
    const bool belongs = std::ranges::any_of(name_start_characters(), holds) ||
                         (length > 0 && std::ranges::any_of(further_name_characters(), holds));
    if (!belongs || *c == ':') break;
  }
  return text.substr(0, length);
}

std::string_view without_trailing_marks(std::string_view name) {
  return name.substr(0, name.find_last_not_of("-.") + 1);
}

}  // namespace

bool Lexer::skip_space() {
  const std::size_t start = offset();
  for (take_while(is_xml_space); at("#"); take_while(is_xml_space)) {
    take_while([](char c) { return !is_line_end(c); });
  }
  return std::ranges::any_of(since(start), is_line_end);
}

std::string_view Lexer::peek_name() const { return without_trailing_marks(colonless_name(rest())); }

bool Lexer::accept_word(std::string_view word) {
  return at(word) && peek_name() == word && !at_prefixed_name() && accept(word);
}

std::string_view Lexer::local_name() {
  std::string_view name = colonless_name(rest());
  if (peek(name.size()) == ':') name = name.substr(0, name.rfind('-'));
  name = without_trailing_marks(name);
  if (name.empty()) fail_expecting("a name");
  return take(name.size());
}

std::string Lexer::string() {
  if (!at_string()) fail_expecting("a string");
  const Site start = site();
  const std::string_view quote = take(1);
  std::string text;
  while (!accept(quote)) {
    if (at_end()) start.fail("the string has no closing quote");
    if (at("\\\"") || at("\\'") || at("\\\\")) take(1);
    text += take(1);
  }
  return text;
}

}  // namespace rasqal_ext::languages::versa
