#include "functions/regex_reader.h"

#include <unicode/uchar.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <span>
#include <utility>

#include "datatypes/string_types.h"
#include "datatypes/utf8.h"

namespace rasqal_ext {
namespace {

std::string members_of(std::span<const CodePointRange> ranges) {
  std::string members;
  for (const auto& [first, last] : ranges)
    members += RegexReader::escaped(first) + "-" + RegexReader::escaped(last);
  return members;
}

bool is_category(std::string_view name) {
  // Each major category, followed by the letters of its minor ones.
  constexpr std::array<std::string_view, 7> categories{"Lultmo", "Mnce",  "Ndlo", "Pcdseifo",
                                                       "Zslp",   "Smcko", "Ccfon"};
  return (name.size() == 1 || name.size() == 2) &&
         std::ranges::any_of(categories, [name](std::string_view letters) {
           return name[0] == letters[0] &&
                  (name.size() == 1 || letters.find(name[1], 1) != std::string_view::npos);
         });
}

bool is_block(const std::string& name) {
  return u_getPropertyValueEnum(UCHAR_BLOCK, name.c_str()) != UCHAR_INVALID_CODE;
}

}  // namespace

std::string RegexReader::escaped(char32_t c) {
  std::array<char, 8> hex{};
  char* end = std::to_chars(hex.data(), hex.data() + hex.size(), std::uint32_t{c}, 16).ptr;
  return "\\x{" + std::string(hex.data(), end) + "}";
}

bool RegexReader::accept(std::string_view text) {
  return comes(text) && std::ranges::all_of(text, [this](char c) { return skip(c); });
}

char32_t RegexReader::next_character() {
  std::size_t length = 0;
  const auto c = next_code_point(rest(), length);
  if (!c) throw RegexSyntaxError{"the regular expression ends too early, or is not UTF-8"};
  accept(rest().substr(0, length));
  return *c;
}

char32_t RegexReader::code_in_digits(int base, std::size_t least, std::size_t most) {
  const std::string_view text = rest().substr(0, most);
  std::uint32_t code = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), code, base).ptr;
  const std::string_view number = text.substr(0, static_cast<std::size_t>(end - text.data()));
  if (number.size() < least || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
    throw RegexSyntaxError{"a code in the regular expression is not that of a character"};
  accept(number);
  return code;
}

std::optional<char32_t> RegexReader::single_escape(char32_t letter) {
  if (letter == 'n') return '\n';
  if (letter == 'r') return '\r';
  if (letter == 't') return '\t';
  if (std::u32string_view(U"\\|.?*+(){}-[]^$").find(letter) != std::u32string_view::npos) return letter;
  if (!is_extended()) return std::nullopt;
  switch (letter) {
    case 'a': return '\a';
    case 'e': return '\x1b';
    case 'f': return '\f';
    case '0': return code_in_digits(8, 0, 2);
    case 'u': return code_in_digits(16, 4, 4);
    case 'x': {
      if (!skip('{')) return code_in_digits(16, 1, 2);
      const char32_t code = code_in_digits(16, 1, 6);
      if (!skip('}')) throw RegexSyntaxError{"a \\x{ in the regular expression lacks its '}'"};
      return code;
    }
    default:
      return letter < 0x80 && is_ascii_alphanumeric(static_cast<char>(letter)) ? std::nullopt
                                                                               : std::optional(letter);
  }
}

std::string RegexReader::class_escape(char32_t letter) {
  const bool complement = letter >= 'A' && letter <= 'Z';
  const std::string open = complement ? "[^" : "[";
  const char32_t lower = complement ? letter - 'A' + 'a' : letter;
  switch (lower) {
    case 's': return open + R"(\x{20}\t\n\r])";
    case 'd': return open + R"(\p{Nd}])";
    case 'w': return open + R"(\p{L}\p{M}\p{N}\p{S}])";
    case 'i': return open + members_of(name_start_characters()) + "]";
    case 'c': return open + members_of(name_start_characters()) + members_of(further_name_characters()) + "]";
    case 'p': return open + property() + "]";
    default: break;
  }
  if (!is_extended()) throw RegexSyntaxError{"the regular expression has an escape that XPath does not know"};
  if (lower == 'h') return open + R"(\p{Zs}\t])";
  if (lower == 'v') return open + R"(\n-\r\x{85}\x{2028}\x{2029}])";
  throw RegexSyntaxError{"the regular expression has an unknown escape"};
}

std::string RegexReader::property() {
  const bool opened = skip('{');
  if (!opened && is_extended() && is_category(rest().substr(0, 1)))
    return std::string("\\p{") + static_cast<char>(next_character()) + "}";
  const std::string name(take_while([this](char c) {
    return is_ascii_alphanumeric(c) || c == '-' || (is_extended() && (c == '_' || c == '='));
  }));
  if (opened && skip('}') && !name.empty()) {
    if (is_category(name)) return "\\p{" + name + "}";
    // XSD 1.0 gives this name to three of today's blocks.
    if (name == "IsPrivateUse") return R"(\p{Co})";
    const bool has_is = name.starts_with("Is") && name.size() > 2;
    if (has_is && (!is_extended() || is_block(name.substr(2)))) return "\\p{Block=" + name.substr(2) + "}";
    if (is_extended()) return "\\p{" + name + "}";
  }
  throw RegexSyntaxError{"a \\p{...} in the regular expression names no category or block"};
}

/// Takes `[:upper:]` or its like, if that comes.
bool RegexReader::posix_class(CharacterGroup& group) {
  Cursor ahead = *this;
  if (!is_extended() || !ahead.skip('[') || !ahead.skip(':')) return false;
  const bool negated = ahead.skip('^');
  const std::string name(ahead.take_while(is_ascii_letter));
  if (!ahead.skip(':') || !ahead.skip(']')) return false;
  constexpr auto names =
      std::to_array<std::string_view>({"alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower",
                                       "print", "punct", "space", "upper", "word", "xdigit"});
  if (std::ranges::count(names, name) == 0)
    throw RegexSyntaxError{"a [:name:] in the regular expression is not one of POSIX's classes"};
  Cursor::operator=(ahead);
  // To POSIX, the symbols of ASCII are punctuation.
  group.characters += (negated ? "[^\\p{" : "[\\p{") + name + (name == "punct" ? R"(}\$+<=>\^`|~])" : "}]");
  return true;
}

/// Reads one member of a class. Empty when that is a set, which then goes to `group`.
std::optional<char32_t> RegexReader::class_member(CharacterGroup& group, bool is_first) {
  if (posix_class(group)) return std::nullopt;
  // Java would intersect two classes, and Perl would not.
  if (is_extended() && comes("&&["))
    throw RegexSyntaxError{"a class is subtracted as in [a-z-[aeiou]], not with '&&'"};
  const char32_t c = next_character();
  if ((c == '[' || c == ']') && !(is_extended() && (c == '[' || is_first)))
    throw RegexSyntaxError{"a bracket in a character class needs a backslash"};
  if (c != '\\') return c;
  const char32_t letter = next_character();
  if (letter == 'b' && is_extended()) return '\b';
  const auto single = single_escape(letter);
  if (!single) group.escapes += class_escape(letter);
  return single;
}

RegexReader::CharacterGroup RegexReader::character_group() {
  CharacterGroup group{.negated = skip('^')};
  bool is_first = true;
  do {
    const bool from_hyphen = comes("-");
    const auto first = class_member(group, std::exchange(is_first, false));
    if (!first) continue;
    group.characters += escaped(*first);
    if (comes("-[") || comes("-]") || comes("--[") || !skip('-')) continue;
    const bool to_hyphen = comes("-");
    const auto last = class_member(group, false);
    if (!last && is_extended()) {
      group.characters += escaped('-');
    } else if (!last || *last < *first || ((from_hyphen || to_hyphen) && !is_extended())) {
      throw RegexSyntaxError{"a range in a character class does not lead from one character to a later one"};
    } else {
      group.characters += "-" + escaped(*last);
    }
  } while (!comes("]") && !comes("-["));
  return group;
}

std::string RegexReader::character_class(bool ignores_case) {
  // In [a-[b-[c]]] each group is subtracted from the one before it.
  std::vector<CharacterGroup> groups{character_group()};
  while (accept("-[")) groups.push_back(character_group());
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (!skip(']')) throw RegexSyntaxError{"a character class in the regular expression lacks its ']'"};
  }
  const bool has_escapes =
      std::ranges::any_of(groups, [](const auto& group) { return !group.escapes.empty(); });
  return ignores_case && has_escapes ? as_assertions(groups) : as_set(groups);
}

std::string RegexReader::as_set(const std::vector<CharacterGroup>& groups) {
  std::string set;
  for (const CharacterGroup& group : groups) {
    if (!set.empty()) set += "--";
    set += (group.negated ? "[[^" : "[[") + group.characters + group.escapes + "]";
  }
  return set.append(groups.size(), ']');
}

/// Slower than a set, but one set cannot ignore case for only some of its members.
std::string RegexReader::as_assertions(const std::vector<CharacterGroup>& groups) {
  std::string tests;
  for (const CharacterGroup& group : groups) {
    if (!tests.empty()) tests += "(?!";
    tests += group.negated ? "(?!" : "(?=";
    if (!group.characters.empty()) tests += "[" + group.characters + "]";
    if (!group.characters.empty() && !group.escapes.empty()) tests += '|';
    if (!group.escapes.empty()) tests += "(?-i:[" + group.escapes + "])";
    tests += ')';
  }
  return "(?:" + tests.append(groups.size() - 1, ')').append(any_character) + ")";
}

}  // namespace rasqal_ext
