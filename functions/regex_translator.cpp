#include "functions/regex_translator.h"

#include <algorithm>
#include <map>

#include "datatypes/decimal.h"
#include "functions/regex_reader.h"

namespace rasqal_ext {
namespace {

using Type = RegexElement::Type;

// ICU's own dot, anchors and line ends all differ from XPath's.
constexpr std::string_view any_but_line_end = R"([^\n\r])";
constexpr std::string_view line_start = R"((?:\A|(?<=\n)(?!\z)))";
constexpr std::string_view line_end = R"((?:(?=\n)|\z(?<!\n)))";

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

/// Keeps a search from trying a leading loop at each character that it has already passed, which takes
/// quadratic time. If `.*word` matches after a character that the dot takes, it matches from that character
/// too. That one was tried, unless it lies before the end of the last match, or that match was empty.
std::string with_guarded_loops(std::string_view icu_pattern, std::span<const RegexElement> elements) {
  std::string guarded;
  std::size_t copied = 0;
  bool leads = true;
  for (std::size_t index = 0; index + 1 < elements.size(); ++index) {
    const RegexElement& element = elements[index];
    if (leads && element.type == Type::Group && element.most == 1 && !element.is_possessive) continue;
    if (leads && element.is_one_character() && element.most == RegexElement::unlimited) {
      guarded.append(icu_pattern, copied, element.start - copied).append(R"((?:\G|(?<!(?!\G))");
      guarded.append(icu_pattern, element.start, element.end - element.start).append("))");
      copied = element.start;
    }
    if (element.opens()) index = element.end;
    leads = element.type == Type::Bar;
  }
  return guarded.append(icu_pattern, copied);
}

class Translator : RegexReader {
 public:
  explicit Translator(const RegexSource& source) : RegexReader(source.pattern, source.dialect) {
    const auto has = [&](char flag) { return source.flags.find(flag) != std::string_view::npos; };
    modes_ = {.ignores_case = has('i'), .dot_matches_all = has('s'), .multiline = has('m')};
    is_quoted_ = has('q');
    result_.ignores_case = modes_.ignores_case;
    has_back_references_ = std::ranges::adjacent_find(source.pattern, [](char first, char second) {
                             return first == '\\' && (is_ascii_digit(second) || second == 'k');
                           }) != source.pattern.end();
  }

  TranslatedRegex run() && {
    while (is_quoted_ && !at_end()) emit_character(next_character());
    for (skip_layout(); !at_end(); skip_layout()) piece();
    if (!open_groups_.empty()) throw RegexSyntaxError{"the regular expression lacks a ')'"};
    result_.sketches = sketches_of(elements_);
    if (elements_.size() == 1 && elements_[0].is_one_character() && elements_[0].least == 1)
      result_.longest_run = elements_[0].is_reluctant ? 1 : elements_[0].most;
    // A back-reference can tell where the loop began.
    if (!has_back_references_) result_.icu_pattern = with_guarded_loops(result_.icu_pattern, elements_);
    return std::move(result_);
  }

 private:
  /// The flags that `(?i)` and its like change until the end of a group.
  struct Modes {
    bool ignores_case = false;
    bool dot_matches_all = false;
    bool multiline = false;
    bool has_layout = false;
  };
  struct OpenGroup {
    std::size_t number = 0;  ///< 0 for one that does not capture
    Modes outer;
    std::size_t element = 0;
  };

  void write(std::string_view syntax) { result_.icu_pattern += syntax; }

  void emit(std::string_view syntax, Type type = Type::Other) {
    last_atom_ = elements_.size();
    const std::size_t start = result_.icu_pattern.size();
    elements_.push_back({.type = type, .start = start, .end = start + syntax.size()});
    write(syntax);
  }

  void emit_character(char32_t c) {
    const bool folds = modes_.ignores_case;
    const bool fits_a_sketch = folds == result_.ignores_case && (!folds || c < 0x80);
    // Outside a class ICU would fold case in full, and let one ß match two letters.
    emit(folds ? "[" + escaped(c) + "]" : escaped(c), fits_a_sketch ? Type::Character : Type::Set);
    elements_.back().character = folds ? static_cast<char32_t>(to_ascii_lower(static_cast<char>(c))) : c;
  }

  void skip_layout() {
    while (modes_.has_layout) {
      take_while(is_xml_space);
      if (!skip('#')) return;
      take_while([](char c) { return c != '\n'; });
    }
  }

  void piece() {
    if (skip('|')) {
      emit("|", Type::Bar);
      if (!open_groups_.empty()) elements_[open_groups_.back().element].has_bar = true;
    } else if (skip('(')) {
      open_group();
    } else {
      atom();
      skip_layout();
      quantifier();
    }
  }

  /// To Perl, any other brace is a character.
  bool is_count(std::string_view after_brace) const {
    return !is_extended() || after_brace.find_first_of("0123456789,") == 0;
  }

  void atom() {
    const char32_t c = next_character();
    if (c == '?' || c == '*' || c == '+' || (c == '{' && is_count(rest())))
      throw RegexSyntaxError{"a quantifier in the regular expression follows nothing that can repeat"};
    if ((c == ']' || c == '}') && !is_extended())
      throw RegexSyntaxError{"a ']' or '}' in the regular expression needs a backslash"};
    switch (c) {
      case ')': close_group(); break;
      case '[': emit(character_class(modes_.ignores_case), Type::Set); break;
      case '.':
        modes_.dot_matches_all ? emit(any_character, Type::DotOfAll) : emit(any_but_line_end, Type::Dot);
        break;
      case '^':
      case '$': anchor(c == '^'); break;
      case '\\': escape(); break;
      default: emit_character(c);
    }
  }

  void anchor(bool is_start) {
    if (modes_.multiline) return emit(is_start ? line_start : line_end);
    is_start ? emit(R"((?:\A))", Type::Start) : emit(R"((?:\z))", Type::End);
  }

  void quantifier() {
    RegexElement& repeated = elements_[last_atom_];
    if (comes("{") && is_count(rest().substr(1))) {
      skip('{');
      counts(repeated);
    } else if (comes("?") || comes("*") || comes("+")) {
      const auto sign = static_cast<char>(next_character());
      repeated.least = sign == '+' ? 1 : 0;
      repeated.most = sign == '?' ? 1 : RegexElement::unlimited;
      // Only in this spelling does ICU leave a reluctant loop whose body matches nothing.
      const bool needs_braces = sign != '?' && comes("?") && result_.icu_pattern.ends_with(')');
      write(needs_braces ? "{" + std::to_string(repeated.least) + ",}" : std::string(1, sign));
    } else {
      return;
    }
    if (skip('?')) {
      write("?");
      repeated.is_reluctant = true;
    } else if (is_extended() && skip('+')) {
      write("+");
      repeated.is_possessive = true;
    }
  }

  void counts(RegexElement& repeated) {
    const auto least = Decimal::parse(digits());
    const auto most = skip(',') ? Decimal::parse(digits()) : least;
    if (!least || !skip('}') || (most && *most < *least)) {
      throw RegexSyntaxError{"a count in the regular expression is not {n}, {n,} or {n,m} with n <= m"};
    }
    const Decimal limit(static_cast<std::int64_t>(most_repetitions));
    result_.lowered_a_count |= most.value_or(*least) > limit;
    const std::string lowest = std::min(*least, limit).canonical();
    const std::string highest = most ? std::min(*most, limit).canonical() : "";
    repeated.least = static_cast<std::uint32_t>(std::stoul(lowest));
    repeated.most = most ? static_cast<std::uint32_t>(std::stoul(highest)) : RegexElement::unlimited;
    write("{" + lowest + "," + highest + "}");
  }

  void open_group() {
    if (!skip('?')) return open_capture();
    if (skip(':')) return open_plain("(?:");
    if (!is_extended()) throw RegexSyntaxError{"XPath's regular expressions have no '(?' but '(?:'"};
    for (const std::string_view kind : {"=", "!", "<=", "<!", ">"}) {
      if (accept(kind)) return open_plain(std::string("(?").append(kind), Type::SpecialGroup);
    }
    if (accept("<") || accept("P<")) {
      numbers_[group_name()] = result_.groups.size();
      return open_capture();
    }
    if (skip('#')) {
      take_while([](char c) { return c != ')'; });
      next_character();
      return;
    }
    change_modes();
  }

  void open_plain(std::string_view syntax, Type type = Type::Group) {
    open_groups_.push_back({0, modes_, elements_.size()});
    emit(syntax, type);
  }

  // A reference to a group that took no part matches the empty string in XPath, and fails in ICU.
  // So each group gets an empty one just before it, which tells whether it took part.
  void open_capture() {
    open_groups_.push_back({result_.groups.size(), modes_, elements_.size()});
    result_.groups.push_back(result_.groups.back() + (has_back_references_ ? 2 : 1));
    emit(has_back_references_ ? "(?:()(" : "(", Type::Group);
  }

  void close_group() {
    if (open_groups_.empty()) throw RegexSyntaxError{"a ')' in the regular expression closes nothing"};
    emit(open_groups_.back().number != 0 && has_back_references_ ? "))" : ")", Type::Close);
    last_atom_ = open_groups_.back().element;
    elements_[last_atom_].end = elements_.size() - 1;
    modes_ = open_groups_.back().outer;
    open_groups_.pop_back();
  }

  std::string group_name() {
    const std::string_view name = take_while([](char c) { return is_ascii_alphanumeric(c) || c == '_'; });
    if (name.empty() || !skip('>'))
      throw RegexSyntaxError{"a group's name in the regular expression is not <name>"};
    return std::string(name);
  }

  /// After the `(?` of `(?i)`, `(?-s)` or `(?im:`.
  void change_modes() {
    Modes changed = modes_;
    for (bool on = true; !comes(")") && !comes(":");) {
      switch (next_character()) {
        case '-': on = false; break;
        case 'i': changed.ignores_case = on; break;
        case 's': changed.dot_matches_all = on; break;
        case 'm': changed.multiline = on; break;
        case 'x': changed.has_layout = on; break;
        case 'u': break;  // Unicode is always on
        default: throw RegexSyntaxError{"a '(?' in the regular expression starts nothing that is supported"};
      }
    }
    if (next_character() == ':') open_plain("(?:");
    if (result_.icu_pattern.empty()) {
      result_.ignores_case = changed.ignores_case;
    } else if (changed.ignores_case != modes_.ignores_case) {
      write(changed.ignores_case ? "(?i)" : "(?-i)");
    }
    modes_ = changed;
  }

  std::size_t group_number() {
    std::size_t number = next_character() - '0';
    while (number != 0 && comes_digit()) {
      const std::size_t longer = number * 10 + static_cast<std::size_t>(rest().front() - '0');
      if (longer >= result_.groups.size()) break;
      number = longer;
      next_character();
    }
    return number;
  }

  void back_reference(std::size_t number) {
    if (number == 0 || number >= result_.groups.size() ||
        std::ranges::count(open_groups_, number, &OpenGroup::number) != 0) {
      throw RegexSyntaxError{"a back-reference in the regular expression names no closed group"};
    }
    const int group = result_.groups[number];
    emit("(?:\\" + std::to_string(group) + "|(?!\\" + std::to_string(group - 1) + "))");
  }

  /// Takes what stands for no set of characters, and is not XPath's.
  bool perl_escape() {
    for (const std::string_view letter : {"b", "B", "A", "z", "R", "X"}) {
      if (accept(letter)) return emit(std::string("(?:\\").append(letter) + ")"), true;
    }
    if (skip('Z')) {
      emit(R"((?:(?=\n?\z)))");
    } else if (accept("k<")) {
      back_reference(numbers_[group_name()]);
    } else if (skip('Q')) {
      // The empty group is for a quantifier after an empty quotation.
      emit("(?:)");
      while (!at_end() && !accept("\\E")) emit_character(next_character());
    } else {
      return false;
    }
    return true;
  }

  void escape() {
    if (comes_digit() && !(is_extended() && comes("0"))) return back_reference(group_number());
    if (is_extended() && perl_escape()) return;
    const char32_t letter = next_character();
    if (const auto c = single_escape(letter)) return emit_character(*c);
    emit(modes_.ignores_case ? "(?-i:" + class_escape(letter) + ")" : class_escape(letter), Type::Set);
  }

  Modes modes_;
  bool is_quoted_ = false;
  bool has_back_references_ = false;
  std::vector<OpenGroup> open_groups_;
  std::map<std::string, std::size_t> numbers_;  ///< of the groups with names
  std::vector<RegexElement> elements_;
  std::size_t last_atom_ = 0;  ///< which a quantifier would repeat
  TranslatedRegex result_;
};

}  // namespace

TranslatedRegex translate_regex(const RegexSource& source) {
  constexpr auto absent = std::string_view::npos;
  const std::string_view flags = source.flags;
  if (flags.find_first_not_of("smixq") != absent) {
    return {.error = "the flags of a regular expression are s, m, i, x and q"};
  }
  try {
    if (flags.find('x') != absent && flags.find('q') == absent)
      return Translator({without_whitespace(source.pattern), flags, source.dialect}).run();
    return Translator(source).run();
  } catch (const RegexSyntaxError& error) {
    return {.error = error.cause};
  }
}

}  // namespace rasqal_ext
