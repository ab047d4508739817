#include "plugin/languages/versa/posix_regex.h"

#include <algorithm>
#include <array>
#include <string>

#include "datatypes/lexical.h"
#include "datatypes/utf8.h"
#include "functions/regex.h"

namespace rasqal_ext::languages::versa {
namespace {

struct CharacterClass {
  std::string_view name;
  std::string_view members;
};

constexpr auto classes = std::to_array<CharacterClass>({
    {"alpha", R"(\p{L})"},
    {"digit", "0-9"},
    {"alnum", R"(\p{L}0-9)"},
    {"upper", R"(\p{Lu})"},
    {"lower", R"(\p{Ll})"},
    {"space", "\\s\v\f\\p{Z}"},
    {"blank", R"(\t\p{Zs})"},
    {"punct", R"(\p{P}\p{S})"},
    {"graph", R"(\p{L}\p{M}\p{N}\p{P}\p{S})"},
    {"print", R"(\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs})"},
    {"cntrl", R"(\p{Cc})"},
    {"xdigit", "0-9A-Fa-f"},
});

[[noreturn]] void refuse(const Site& site, std::string_view pattern, std::string_view why) {
  site.fail(to_turtle(Value::string(pattern)) +
            " is not a POSIX extended regular expression: " + std::string(why));
}

/// Rewrites a pattern in XPath's dialect, whose compiler finds the mistakes that both dialects share.
class Rewriter {
 public:
  Rewriter(std::string_view pattern, const Site& site) : pattern_(pattern), cursor_(pattern), site_(site) {}

  std::string rewrite() && {
    for (std::size_t open_groups = 0; !cursor_.at_end();) {
      const std::string_view next = take_character();
      if (next == "\\") {
        add_escape();
      } else if (next == "[") {
        add_bracket_expression();
      } else if (next == "{") {
        add_interval();
      } else if (next == "]" || next == "}" || (next == ")" && open_groups == 0)) {
        add_literal(next);
      } else {
        if (next == "?" && is_after_repetition_or_group_start_) fail("'?' has nothing to repeat");
        if (next == "(") ++open_groups;
        if (next == ")") --open_groups;
        out_ += next;
      }
      is_after_repetition_or_group_start_ = next.find_first_of("*+?{(") == 0;
    }
    return std::move(out_);
  }

 private:
  [[noreturn]] void fail(std::string_view why) const { refuse(site_, pattern_, why); }

  std::string_view take(std::size_t bytes) {
    const std::string_view rest = cursor_.rest();
    cursor_ = Cursor(rest.substr(bytes));
    return rest.substr(0, bytes);
  }
  std::string_view take_character() { return take(code_point_offset(cursor_.rest(), 1)); }
  bool at(std::string_view text) const { return cursor_.rest().starts_with(text); }

  void add_literal(std::string_view character) {
    if (character.find_first_of("\\|.-^?*+{}()[]$") == 0) out_ += '\\';
    out_ += character;
  }

  void add_escape() {
    const std::string_view escaped = take_character();
    if (escaped.empty()) fail("it ends with a backslash");
    if (is_ascii_alphanumeric(escaped[0])) fail("'\\" + std::string(escaped) + "' has no meaning");
    add_literal(escaped);
  }

  void add_interval() {
    out_.append("{").append(cursor_.take_while([](char c) { return is_ascii_digit(c) || c == ','; }));
    if (!cursor_.skip('}')) fail("a '{' is not followed by a count and '}'");
    out_ += '}';
  }

  /// The name in `[:name:]`, `[=name=]` or `[.name.]`.
  std::string_view take_bracketed_name() {
    const std::string closer{take(2)[1], ']'};
    const std::size_t length = cursor_.rest().find(closer, 1);
    if (length == std::string_view::npos) fail("a '" + closer + "' is missing");
    return take(length + closer.size()).substr(0, length);
  }

  void add_member() {
    if (cursor_.at_end()) fail("a ']' is missing");
    const std::string_view member = at("[.") || at("[=") ? take_bracketed_name() : take_character();
    if (count_code_points(member) != 1) fail("a collating element must be one character");
    add_literal(member);
  }

  void add_bracket_expression() {
    out_ += cursor_.skip('^') ? "[^" : "[";
    do {
      if (at("[:")) {
        const std::string_view name = take_bracketed_name();
        const auto* found = std::ranges::find(classes, name, &CharacterClass::name);
        if (found == classes.end()) fail("there is no class [:" + std::string(name) + ":]");
        out_ += found->members;
        continue;
      }
      add_member();
      if (!at("-]") && cursor_.skip('-')) {
        out_ += '-';
        add_member();
      }
    } while (!cursor_.skip(']'));
    out_ += ']';
  }

  std::string_view pattern_;
  Cursor cursor_;
  const Site& site_;
  std::string out_;
  bool is_after_repetition_or_group_start_ = false;
};

}  // namespace

std::optional<std::size_t> find_posix_regex(CallContext& context, std::string_view text,
                                            std::string_view pattern, bool ignores_case, const Site& site) {
  Regex& regex = context.regex(Rewriter(pattern, site).rewrite(), ignores_case ? "si" : "s");
  if (regex.error() != nullptr) refuse(site, pattern, regex.error());
  return regex.position_in(text);
}

}  // namespace rasqal_ext::languages::versa
