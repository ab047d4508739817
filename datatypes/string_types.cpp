#include "datatypes/string_types.h"

#include <algorithm>
#include <array>

#include "datatypes/lexical.h"
#include "datatypes/utf8.h"

namespace rasqal_ext {
namespace {

// XML 1.0, fifth edition, productions 4 and 4a.
constexpr auto name_start = std::to_array<CodePointRange>({{':', ':'},
                                                           {'A', 'Z'},
                                                           {'_', '_'},
                                                           {'a', 'z'},
                                                           {0xC0, 0xD6},
                                                           {0xD8, 0xF6},
                                                           {0xF8, 0x2FF},
                                                           {0x370, 0x37D},
                                                           {0x37F, 0x1FFF},
                                                           {0x200C, 0x200D},
                                                           {0x2070, 0x218F},
                                                           {0x2C00, 0x2FEF},
                                                           {0x3001, 0xD7FF},
                                                           {0xF900, 0xFDCF},
                                                           {0xFDF0, 0xFFFD},
                                                           {0x10000, 0xEFFFF}});
constexpr auto name_rest =
    std::to_array<CodePointRange>({{'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}});

bool is_in(std::span<const CodePointRange> ranges, char32_t c) {
  return std::ranges::any_of(ranges,
                             [c](CodePointRange range) { return range.first <= c && c <= range.last; });
}

}  // namespace

std::span<const CodePointRange> name_start_characters() { return name_start; }
std::span<const CodePointRange> further_name_characters() { return name_rest; }

bool is_normalized_string(std::string_view text) {
  return text.find_first_of("\t\n\r") == std::string_view::npos;
}

bool is_token(std::string_view text) {
  return is_normalized_string(text) && !text.starts_with(' ') && !text.ends_with(' ') &&
         text.find("  ") == std::string_view::npos;
}

bool is_language_tag(std::string_view text) {
  const auto fits = [](std::string_view subtag) { return !subtag.empty() && subtag.size() <= 8; };
  Cursor cursor(text);
  if (!fits(cursor.take_while(is_ascii_letter))) return false;
  while (cursor.skip('-')) {
    if (!fits(cursor.take_while(is_ascii_alphanumeric))) return false;
  }
  return cursor.at_end();
}

bool is_name_token(std::string_view text) {
  for (std::size_t offset = 0; offset < text.size();) {
    const auto c = next_code_point(text, offset);
    if (!c || !(is_in(name_start, *c) || is_in(name_rest, *c))) return false;
  }
  return !text.empty();
}

bool is_name(std::string_view text) {
  std::size_t offset = 0;
  return is_name_token(text) && is_in(name_start, *next_code_point(text, offset));
}

bool is_colonless_name(std::string_view text) {
  return is_name(text) && text.find(':') == std::string_view::npos;
}

std::string replace_whitespace(std::string_view text) {
  std::string replaced(text);
  std::ranges::replace_if(replaced, is_xml_space, ' ');
  return replaced;
}

std::string collapse_whitespace(std::string_view text) {
  std::string collapsed;
  for (const char c : text) {
    if (!is_xml_space(c)) {
      collapsed += c;
    } else if (!collapsed.empty() && collapsed.back() != ' ') {
      collapsed += ' ';
    }
  }
  if (collapsed.ends_with(' ')) collapsed.pop_back();
  return collapsed;
}

}  // namespace rasqal_ext
