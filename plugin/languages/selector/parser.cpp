#include <charconv>
#include <limits>
#include <utility>

#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "plugin/languages/selector/syntax.h"

namespace rasqal_ext::languages::selector {
namespace {

class Parser : Scanner {
 public:
  Parser(std::string_view text, Prologue prologue) : Scanner(text), query_{std::move(prologue)} {}

  Query parse_query(Start start) && {
    for (skip_space(); parse_declaration(start); skip_space()) {
      take_while(is_blank);
      if (!at_end() && !is_line_end(peek())) fail_expecting("the end of the line");
    }
    if (start == Start::InText && !query_.start.is_bound()) {
      fail_expecting("a START line that names the start node");
    }
    do {
      deepen_tree();
      query_.branches.push_back(parse_branch());
    } while (accept_padded("|"));
    skip_space();
    if (!at_end()) fail_expecting("'/', '|' or the end of the selector");
    return std::move(query_);
  }

 private:
  bool skip_space() { return !take_while(is_xml_space).empty(); }

  /// Takes a symbol with the white space around it, or nothing.
  bool accept_padded(std::string_view symbol) {
    const std::size_t start = offset();
    skip_space();
    const bool found = accept(symbol);
    if (found) {
      skip_space();
    } else {
      move_to(start);
    }
    return found;
  }

  void close(std::string_view bracket) {
    skip_space();
    expect(bracket);
  }

  /// Steps, tests and branches stand side by side in the text, but each nests the algebra.
  void deepen_tree() { current_budget().require(&Limits::nesting, ++tree_depth_); }

  bool parse_declaration(Start start) {
    const Site keyword = site();
    if (accept_keyword("PREFIX")) {
      skip_space();
      const std::string_view prefix = at(":") ? "" : parse_name("a prefix");
      expect(":");
      skip_space();
      query_.prologue.declare(prefix, iri_reference());
    } else if (accept_keyword("BASE")) {
      skip_space();
      query_.prologue.set_base(iri_reference());
    } else if (accept_keyword("START")) {
      if (start == Start::FromCaller)
        keyword.fail("START has no place here: the caller gives the start node");
      if (query_.start.is_bound()) keyword.fail("a selector has only one START line");
      skip_space();
      query_.start = at("<") ? Value::iri(query_.prologue.resolve(iri_reference())) : parse_prefixed_name();
    } else {
      return false;
    }
    return true;
  }

  std::string_view parse_name(std::string_view what) {
    if (!is_ascii_letter(peek())) fail_expecting(what);
    return take_while(is_name_character);
  }

  Value parse_prefixed_name() {
    const Site start = site();
    const std::string_view prefix = parse_name("a prefixed name");
    expect(":");
    return Value::iri(query_.prologue.expand(prefix, parse_name("a local name"), start));
  }

  /// One that is too large for anything that it could count becomes the largest.
  std::int64_t parse_integer() {
    const std::string_view digits = take_while(is_ascii_digit);
    if (digits.empty()) fail_expecting("an integer");
    std::int64_t number = std::numeric_limits<std::int64_t>::max();
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
    return number;
  }

  Value parse_literal() {
    if (is_ascii_digit(peek())) return Value::integer(parse_integer());
    const Site start = site();
    if (!accept("'")) fail_expecting("an integer or a string in single quotes");
    const std::string_view text = take_while([](char c) { return c != '\''; });
    if (!accept("'")) start.fail("the string has no closing quote");
    return Value::string(text);
  }

  Branch parse_branch() {
    const syntax::NestingLevel level(depth_);
    Branch branch;
    if (at("!") || is_ascii_letter(peek())) {
      do {
        branch.steps.push_back(parse_step());
      } while (accept_padded("/"));
    }
    if (accept("#")) branch.adaptation = parse_adaptation();
    return branch;
  }

  Step parse_step() {
    deepen_tree();
    Step step{.site = site()};
    step.is_inverse = accept("!");
    skip_space();
    step.property = parse_prefixed_name();
    if (!at_subscript() && accept("[")) {
      do {
        skip_space();
        step.tests.push_back(parse_test());
      } while (accept_and());
      close("]");
    }
    if (accept("(")) {
      skip_space();
      do {
        step.keys.push_back(parse_key());
      } while (accept_padded(","));
      close(")");
    }
    if (accept("[")) {
      skip_space();
      step.subscript = parse_integer();
      close("]");
    }
    return step;
  }

  bool at_subscript() const {
    Cursor ahead(rest());
    if (!ahead.skip('[')) return false;
    ahead.take_while(is_xml_space);
    return !ahead.digits().empty();
  }

  bool accept_and() {
    constexpr std::string_view word = "and";
    return skip_space() && is_xml_space(peek(word.size())) && accept(word);
  }

  Call parse_test() {
    deepen_tree();
    Call test{.site = site()};
    test.name = parse_name("a test or a subscript");
    if (accept_padded("=")) test.argument = is_ascii_letter(peek()) ? parse_prefixed_name() : parse_literal();
    return test;
  }

  SortKey parse_key() {
    SortKey key{.site = site()};
    key.is_reversed = accept("~");
    skip_space();
    key.branch = parse_branch();
    return key;
  }

  Call parse_adaptation() {
    Call adaptation{.site = site()};
    adaptation.name = parse_name("the name of an adaptation");
    if (accept("(")) {
      adaptation.argument = parse_literal();
      expect(")");
    }
    return adaptation;
  }

  Query query_;
  std::size_t depth_ = 0;
  std::size_t tree_depth_ = 0;
};

}  // namespace

const Prefixes& predeclared_prefixes() {
  static const Prefixes prefixes{
      {"rdf", ns::rdf("")}, {"rdfs", ns::rdfs("")}, {"xsd", ns::xsd("")}, {"owl", ns::owl("")}};
  return prefixes;
}

Query parse(std::string_view text, std::string_view base_iri, Start start, const Prefixes& prefixes) {
  Prologue prologue(base_iri, predeclared_prefixes());
  for (const auto& [prefix, iri] : prefixes) prologue.declare(prefix, iri);
  return Parser(text, std::move(prologue)).parse_query(start);
}

}  // namespace rasqal_ext::languages::selector
