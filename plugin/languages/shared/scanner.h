#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "ldscript/syntax/parser.h"
#include "ldscript/syntax/source_text.h"

/// Reading for the languages whose tokens depend on where they stand: Versa and selectors.
namespace rasqal_ext::languages {

/// A position in a text, for the failures that come to light after parsing.
struct Site {
  template <class Kind = Failure>
  [[noreturn]] void fail(const std::string& message) const {
    throw syntax::failure_at<Kind>(*text, offset, message);
  }

  std::shared_ptr<const std::string> text;
  std::size_t offset = 0;
};

/// Words the failure that is being handled for a text that is not the query itself, and so cannot give
/// the query a place. Throws it again if it is about something else, such as a limit or a file.
std::string failure_inside(std::string_view what, const Failure& failure);

/// The base IRI and the prefixes in force.
class Prologue {
 public:
  Prologue(std::string_view base_iri, const Prefixes& predeclared);

  void set_base(std::string_view reference) { base_iri_ = resolve(reference); }
  void declare(std::string_view prefix, std::string_view reference);

  std::string resolve(std::string_view reference) const;
  std::string expand(std::string_view prefix, std::string_view local, const Site& site) const;
  const std::string& base_iri() const { return base_iri_; }
  const Prefixes& declared() const { return declared_; }

 private:
  std::string base_iri_;
  std::map<std::string, std::string, std::less<>> namespaces_;
  Prefixes declared_;
};

class Scanner {
 public:
  /// Refuses a text that is too long or is not UTF-8.
  explicit Scanner(std::string_view text);

  std::size_t offset() const { return offset_; }
  void move_to(std::size_t offset) { offset_ = offset; }
  Site site() const { return {text_, offset_}; }
  std::string_view rest() const { return std::string_view(*text_).substr(offset_); }
  std::string_view since(std::size_t start) const {
    return std::string_view(*text_).substr(start, offset_ - start);
  }

  bool at_end() const { return rest().empty(); }
  bool at(std::string_view wanted) const { return rest().starts_with(wanted); }
  /// NUL beyond the end.
  char peek(std::size_t ahead = 0) const { return ahead < rest().size() ? rest()[ahead] : '\0'; }

  std::string_view take(std::size_t count);
  std::string_view take_while(bool (*wanted)(char));
  bool accept(std::string_view wanted);
  void expect(std::string_view wanted);
  /// A word of the prologue, in any case, unless it is only the start of a name.
  bool accept_keyword(std::string_view word);
  /// What stands between angle brackets.
  std::string_view iri_reference();

  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  std::shared_ptr<const std::string> text_;
  std::size_t offset_ = 0;
};

constexpr bool is_line_end(char c) { return c == '\n' || c == '\r'; }
constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
constexpr bool is_forbidden_in_iri(char c) {
  return static_cast<unsigned char>(c) <= ' ' ||
         std::string_view("<>\"{}|^`\\\x7f").find(c) != std::string_view::npos;
}

}  // namespace rasqal_ext::languages
