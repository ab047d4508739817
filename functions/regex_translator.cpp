#include "functions/regex_translator.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "datatypes/decimal.h"
#include "datatypes/lexical.h"
#include "datatypes/string_types.h"
#include "datatypes/utf8.h"

namespace rasqal_ext {
namespace {

/// Never leaves this file.
struct SyntaxError {
  const char* cause;
};

// ICU's own dot, anchors and line ends all differ from XPath's.
constexpr std::string_view any_character = R"([\x{0}-\x{10ffff}])";
constexpr std::string_view any_but_line_end = R"([^\n\r])";
constexpr std::string_view line_start = R"((?:\A|(?<=\n)(?!\z)))";
constexpr std::string_view line_end = R"((?:(?=\n)|\z(?<!\n)))";

std::string escaped(char32_t c) {
  std::array<char, 8> hex{};
  char* end = std::to_chars(hex.data(), hex.data() + hex.size(), std::uint32_t{c}, 16).ptr;
  return "\\x{" + std::string(hex.data(), end) + "}";
}

std::string escaped(std::span<const CodePointRange> ranges) {
  std::string members;
  for (const auto& [first, last] : ranges) members += escaped(first) + "-" + escaped(last);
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

/// The `x` flag spares the whitespace in character classes.
std::string without_whitespace(std::string_view pattern) {
  std::string kept;
  int depth = 0;
  bool after_backslash = false;
  for (const char c : pattern) {
    if (depth == 0 && is_xml_space(c)) continue;
    kept += c;
    if (!after_backslash && c == '[') ++depth;
    if (!after_backslash && c == ']' && depth > 0) --depth;
    after_backslash = !after_backslash && c == '\\';
  }
  return kept;
}

/// One pair of brackets, without what is subtracted from it.
struct CharacterGroup {
  bool negated = false;
  std::string characters;
  std::string escapes;  ///< which the `i` flag must not widen
};

class Translator {
 public:
  Translator(std::string_view pattern, std::string_view flags) : flags_(flags), cursor_(pattern) {
    result_.ignores_case = has_flag('i');
    result_.literal = TranslatedRegex::Literal{};
    has_back_references_ = std::ranges::adjacent_find(pattern, [](char first, char second) {
                             return first == '\\' && is_ascii_digit(second);
                           }) != pattern.end();
  }

  TranslatedRegex run() && {
    while (!cursor_.at_end()) {
      if (has_flag('q')) {
        emit_character(next_character());
      } else {
        piece();
      }
    }
    if (!open_groups_.empty()) throw SyntaxError{"the regular expression lacks a ')'"};
    return std::move(result_);
  }

 private:
  bool has_flag(char flag) const { return flags_.find(flag) != std::string_view::npos; }
  bool comes(std::string_view text) const { return cursor_.rest().starts_with(text); }

  char32_t next_character() {
    std::size_t length = 0;
    const auto c = next_code_point(cursor_.rest(), length);
    if (!c) throw SyntaxError{"the regular expression ends too early, or is not UTF-8"};
    cursor_ = Cursor(cursor_.rest().substr(length));
    return *c;
  }

  void emit(std::string_view syntax) {
    result_.icu_pattern += syntax;
    result_.literal.reset();
  }

  void emit_character(char32_t c) {
    // Outside a class ICU would fold case in full, and let one ß match two letters.
    result_.icu_pattern += result_.ignores_case ? "[" + escaped(c) + "]" : escaped(c);
    if (result_.literal) append_code_point(result_.literal->text, c);
  }

  void piece() {
    if (cursor_.skip('|')) {
      emit("|");
    } else if (cursor_.skip('(')) {
      open_group();
    } else {
      atom();
      quantifier();
    }
  }

  void atom() {
    switch (const char32_t c = next_character()) {
      case ')': close_group(); break;
      case '[': emit(character_class()); break;
      case '.': emit(has_flag('s') ? any_character : any_but_line_end); break;
      case '^':
      case '$': anchor(c == '^'); break;
      case '\\': escape(); break;
      case '?':
      case '*':
      case '+':
      case '{': throw SyntaxError{"a quantifier in the regular expression follows nothing that can repeat"};
      case ']':
      case '}': throw SyntaxError{"a ']' or '}' in the regular expression needs a backslash"};
      default: emit_character(c);
    }
  }

  void anchor(bool is_start) {
    if (has_flag('m')) return emit(is_start ? line_start : line_end);
    if (!(is_start ? result_.icu_pattern.empty() : cursor_.at_end())) result_.literal.reset();
    if (result_.literal) (is_start ? result_.literal->at_start : result_.literal->at_end) = true;
    result_.icu_pattern += is_start ? R"((?:\A))" : R"((?:\z))";
  }

  void quantifier() {
    if (cursor_.skip('{')) {
      counts();
    } else if ((comes("*?") || comes("+?")) && result_.icu_pattern.ends_with(')')) {
      // Only in this spelling does ICU leave a reluctant loop whose body matches nothing.
      emit(next_character() == '*' ? "{0,}" : "{1,}");
    } else if (comes("?") || comes("*") || comes("+")) {
      emit(cursor_.rest().substr(0, 1));
      next_character();
    } else {
      return;
    }
    if (cursor_.skip('?')) emit("?");
  }

  void counts() {
    const auto least = Decimal::parse(cursor_.digits());
    const auto most = cursor_.skip(',') ? Decimal::parse(cursor_.digits()) : least;
    if (!least || !cursor_.skip('}') || (most && *most < *least)) {
      throw SyntaxError{"a count in the regular expression is not {n}, {n,} or {n,m} with n <= m"};
    }
    const Decimal limit(static_cast<std::int64_t>(most_repetitions));
    result_.lowered_a_count |= most.value_or(*least) > limit;
    emit("{" + std::min(*least, limit).canonical() + "," + (most ? std::min(*most, limit).canonical() : "") +
         "}");
  }

  // A reference to a group that took no part matches the empty string in XPath, and fails in ICU.
  // So each group gets an empty one just before it, which tells whether it took part.
  void open_group() {
    if (cursor_.skip('?')) {
      if (!cursor_.skip(':')) throw SyntaxError{"XPath's regular expressions have no '(?' but '(?:'"};
      open_groups_.push_back(0);
      return emit("(?:");
    }
    open_groups_.push_back(result_.groups.size());
    result_.groups.push_back(result_.groups.back() + (has_back_references_ ? 2 : 1));
    emit(has_back_references_ ? "(?:()(" : "(");
  }

  void close_group() {
    if (open_groups_.empty()) throw SyntaxError{"a ')' in the regular expression closes nothing"};
    emit(open_groups_.back() != 0 && has_back_references_ ? "))" : ")");
    open_groups_.pop_back();
  }

  bool comes_digit() const { return !cursor_.at_end() && is_ascii_digit(cursor_.rest().front()); }

  void back_reference() {
    std::size_t number = next_character() - '0';
    while (number != 0 && comes_digit()) {
      const std::size_t longer = number * 10 + static_cast<std::size_t>(cursor_.rest().front() - '0');
      if (longer >= result_.groups.size()) break;
      number = longer;
      next_character();
    }
    if (number == 0 || number >= result_.groups.size() || std::ranges::count(open_groups_, number) != 0) {
      throw SyntaxError{"a back-reference in the regular expression names no closed group"};
    }
    const int group = result_.groups[number];
    emit("(?:\\" + std::to_string(group) + "|(?!\\" + std::to_string(group - 1) + "))");
  }

  void escape() {
    if (comes_digit()) return back_reference();
    const char32_t letter = next_character();
    if (const auto c = single_escape(letter)) return emit_character(*c);
    emit(result_.ignores_case ? "(?-i:" + class_escape(letter) + ")" : class_escape(letter));
  }

  static std::optional<char32_t> single_escape(char32_t letter) {
    if (letter == 'n') return '\n';
    if (letter == 'r') return '\r';
    if (letter == 't') return '\t';
    if (std::u32string_view(U"\\|.?*+(){}-[]^$").find(letter) != std::u32string_view::npos) return letter;
    return std::nullopt;
  }

  /// The set, in brackets, that an escape such as `\d` or `\P{Lu}` stands for.
  std::string class_escape(char32_t letter) {
    const bool complement = letter >= 'A' && letter <= 'Z';
    const std::string open = complement ? "[^" : "[";
    switch (complement ? letter - 'A' + 'a' : letter) {
      case 's': return open + R"(\x{20}\t\n\r])";
      case 'd': return open + R"(\p{Nd}])";
      case 'w': return open + R"(\p{L}\p{M}\p{N}\p{S}])";
      case 'i': return open + escaped(name_start_characters()) + "]";
      case 'c': return open + escaped(name_start_characters()) + escaped(further_name_characters()) + "]";
      case 'p': return open + property() + "]";
      default: throw SyntaxError{"the regular expression has an escape that XPath does not know"};
    }
  }

  std::string property() {
    const bool opened = cursor_.skip('{');
    const std::string name(cursor_.take_while([](char c) { return is_ascii_alphanumeric(c) || c == '-'; }));
    if (opened && cursor_.skip('}')) {
      if (is_category(name)) return "\\p{" + name + "}";
      // XSD 1.0 gives this name to three of today's blocks.
      if (name == "IsPrivateUse") return R"(\p{Co})";
      if (name.starts_with("Is") && name.size() > 2) return "\\p{Block=" + name.substr(2) + "}";
    }
    throw SyntaxError{"a \\p{...} in the regular expression names no category or block"};
  }

  /// Reads one member of a class. Empty when that is a set, which then goes to `group`.
  std::optional<char32_t> class_member(CharacterGroup& group) {
    const char32_t c = next_character();
    if (c == '[' || c == ']') throw SyntaxError{"a bracket in a character class needs a backslash"};
    if (c != '\\') return c;
    const char32_t letter = next_character();
    const auto single = single_escape(letter);
    if (!single) group.escapes += class_escape(letter);
    return single;
  }

  CharacterGroup character_group() {
    CharacterGroup group{.negated = cursor_.skip('^')};
    do {
      const bool from_hyphen = comes("-");
      const auto first = class_member(group);
      if (!first) continue;
      group.characters += escaped(*first);
      if (comes("-[") || comes("-]") || comes("--[") || !cursor_.skip('-')) continue;
      const bool to_hyphen = comes("-");
      const auto last = class_member(group);
      if (from_hyphen || to_hyphen || !last || *last < *first) {
        throw SyntaxError{"a range in a character class does not lead from one character to a later one"};
      }
      group.characters += "-" + escaped(*last);
    } while (!comes("]") && !comes("-["));
    return group;
  }

  std::string character_class() {
    // In [a-[b-[c]]] each group is subtracted from the one before it.
    std::vector<CharacterGroup> groups{character_group()};
    while (cursor_.skip('-') && cursor_.skip('[')) groups.push_back(character_group());
    for (std::size_t i = 0; i < groups.size(); ++i) {
      if (!cursor_.skip(']')) throw SyntaxError{"a character class in the regular expression lacks its ']'"};
    }
    const bool has_escapes =
        std::ranges::any_of(groups, [](const auto& group) { return !group.escapes.empty(); });
    return result_.ignores_case && has_escapes ? as_assertions(groups) : as_set(groups);
  }

  static std::string as_set(const std::vector<CharacterGroup>& groups) {
    std::string set;
    for (const CharacterGroup& group : groups) {
      if (!set.empty()) set += "--";
      set += (group.negated ? "[[^" : "[[") + group.characters + group.escapes + "]";
    }
    return set.append(groups.size(), ']');
  }

  /// Slower than a set, but one set cannot ignore case for only some of its members.
  static std::string as_assertions(const std::vector<CharacterGroup>& groups) {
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

  std::string_view flags_;
  Cursor cursor_;
  bool has_back_references_ = false;
  std::vector<std::size_t> open_groups_;  ///< their numbers; 0 for one that does not capture
  TranslatedRegex result_;
};

}  // namespace

TranslatedRegex translate_regex(std::string_view pattern, std::string_view flags) {
  constexpr auto absent = std::string_view::npos;
  if (flags.find_first_not_of("smixq") != absent) {
    return {.error = "the flags of a regular expression are s, m, i, x and q"};
  }
  try {
    if (flags.find('x') != absent && flags.find('q') == absent) {
      return Translator(without_whitespace(pattern), flags).run();
    }
    return Translator(pattern, flags).run();
  } catch (const SyntaxError& error) {
    return {.error = error.cause};
  }
}

}  // namespace rasqal_ext
