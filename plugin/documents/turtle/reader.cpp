#include "plugin/documents/turtle/reader.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <array>
#include <utility>

#include "datatypes/lexical.h"
#include "datatypes/vocabulary.h"
#include "plugin/documents/text_reader.h"
#include "plugin/documents/turtle/plain_lines.h"

namespace rasqal_ext::documents::turtle {
namespace {

using Type = Token::Type;

/// A mistake at the current token. Its place is slow to find, and not wanted for most skipped lines.
class SyntaxError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Unsupported {
  std::string_view start;
  const char* what;
};

constexpr const char* triple_term = "a triple term of RDF 1.2 (RDF-star)";
constexpr const char* version = "a version directive of RDF 1.2";
constexpr const char* formula = "a formula of Notation3 (N3)";
constexpr const char* notation3 = "Notation3 (N3)";

constexpr std::array<Unsupported, 14> unsupported{{
    {"<<", triple_term},
    {"{|", "an annotation of RDF 1.2 (RDF-star)"},
    {"~ ", "a reifier of RDF 1.2"},
    {"@version", version},
    {"VERSION ", version},
    {"{", formula},
    {"=>", formula},
    {"<=", formula},
    {"@forAll", formula},
    {"@forSome", formula},
    {"@keywords", notation3},
    {"= ", notation3},
    {"is ", notation3},
    {"?", "a variable, as in Notation3 (N3) or a query"},
}};

class Reader {
 public:
  Reader(Lexer& lexer, Dialect dialect, std::string base_iri, QuadBuilder& builder, SkippedLines* skipped,
         PlainLines* plain_lines = nullptr)
      : lexer_(lexer),
        plain_lines_(plain_lines),
        skipped_(skipped),
        dialect_(dialect),
        base_(std::move(base_iri)),
        builder_(builder) {}

  void read() {
    while (!at(Type::End)) {
      try {
        is_line_based(dialect_) ? read_line() : read_statement();
      } catch (const SyntaxError& error) {
        if (skipped_ == nullptr) throw Failure(error.what(), lexer_.place());
        if (++skipped_->count <= SkippedLines::most_reported)
          skipped_->first_few.emplace_back(error.what(), lexer_.place());
        lexer_.skip_line();
      }
    }
  }

 private:
  void read_line() {
    if (at(Type::LineEnd))
      return lexer_.advance_past(plain_lines_ != nullptr ? plain_lines_->read(lexer_.after_token()) : 0);
    const Triple triple{read_resource("a subject", true), read_iri("a predicate"),
                        at(Type::String) ? read_string() : read_resource("an object")};
    const TermId graph = read_end_of_quad();
    if (!at(Type::LineEnd) && !at(Type::End)) fail_expecting("the end of the line");
    builder_.add(triple, graph);
  }

  /// The name of a graph, if there is one, and the dot.
  TermId read_end_of_quad() {
    const bool is_named = at(Type::Iri) || at(Type::Blank);
    if (is_named && dialect_ != Dialect::NQuads && dialect_ != Dialect::Any)
      fail_expecting("'.'", "; only N-Quads has a fourth term, and is read from .nq files or with -F nquads");
    const TermId graph = is_named ? read_resource("a graph") : no_context;
    expect(".");
    return graph;
  }

  void read_statement() {
    const bool is_at_word = at(Type::AtWord);
    if (is_at_word ? text() == "prefix" : at_keyword("prefix")) {
      read_prefix();
    } else if (is_at_word ? text() == "base" : at_keyword("base")) {
      lexer_.advance();
      base_ = read_directives_iri();
    } else if (dialect_ != Dialect::Turtle && at_keyword("graph")) {
      lexer_.advance();
      const bool is_anonymous = accept("[");
      if (is_anonymous) expect("]");
      read_graph(is_anonymous ? builder_.new_blank() : read_resource("the name of a graph"));
    } else if (at("{")) {
      read_graph(no_context);
    } else {
      read_triples_or_graph();
    }
    if (is_at_word) expect(".");
  }

  void read_prefix() {
    lexer_.advance();
    if (!at(Type::PrefixedName) || text().find(':') + 1 != text().size()) fail_expecting("a prefix and ':'");
    const std::string name(text().substr(0, text().size() - 1));
    lexer_.advance();
    builder_.declare_prefix(name, prefixes_[name] = read_directives_iri());
  }

  std::string read_directives_iri() {
    if (!at(Type::Iri)) fail_expecting("an IRI in angle brackets");
    std::string iri(iri_text());
    lexer_.advance();
    return iri;
  }

  void read_triples_or_graph() {
    const Subject subject = read_subject();
    // TriG had the equals sign before it was a standard.
    if (subject.may_name_a_graph && (at("{") || (at("=") && at_old_graph()))) {
      accept("=");
      return read_graph(subject.term);
    }
    if (subject.is_described && accept(".")) return;
    // A first triple that is not followed by more may be a quad.
    const TermId predicate = read_verb();
    const bool is_simple = !at("[") && !at("(") && !subject.is_described;
    const Triple triple{subject.term, predicate, read_object()};
    if (is_simple && !at(",") && !at(";")) {
      if (!at(".") && !at(Type::Iri) && !at(Type::Blank)) fail_expecting("'.', ';' or ','");
      return builder_.add(triple, read_end_of_quad());
    }
    builder_.add(triple);
    read_more_properties(subject.term, predicate);
    expect(".", "'.', ';' or ','");
  }

  bool at_old_graph() const {
    Cursor cursor(lexer_.ahead().substr(1));
    cursor.take_while(is_xml_space);
    return cursor.at_end() || cursor.skip('{');
  }

  void read_graph(TermId name) {
    if (dialect_ == Dialect::Turtle || (dialect_ == Dialect::TurtleByName && name == no_context)) {
      throw SyntaxError(
          "this is a formula of Notation3 (N3), which is not read, or a graph of TriG, which is read from "
          ".trig "
          "files or with -F trig");
    }
    if (dialect_ == Dialect::TurtleByName) dialect_ = Dialect::TriG;
    expect("{");
    graph_ = name;
    while (!at("}")) {
      const Subject subject = read_subject();
      if (!subject.is_described || at_verb()) read_properties(subject.term);
      if (!accept(".")) break;
    }
    expect("}", "'.', ';', ',' or '}'");
    graph_ = no_context;
  }

  struct Subject {
    TermId term;
    bool may_name_a_graph;
    bool is_described;  ///< in brackets, so that no properties need follow
  };

  Subject read_subject() {
    if (at("(")) return {read_list(), false, false};
    if (!accept("[")) return {read_resource("a subject", true), true, false};
    const bool is_empty = at("]");
    return {read_in_brackets(), is_empty, !is_empty || at(".")};
  }

  void read_properties(TermId subject) {
    const TermId predicate = read_verb();
    builder_.add({subject, predicate, read_object()}, graph_);
    read_more_properties(subject, predicate);
  }

  void read_more_properties(TermId subject, TermId predicate) {
    for (;;) {
      if (!accept(",")) {
        if (!at(";")) return;
        while (at(";")) lexer_.advance();
        if (at(".") || at("]") || at("}")) return;
        predicate = read_verb();
      }
      builder_.add({subject, predicate, read_object()}, graph_);
    }
  }

  bool at_verb() const { return at(Type::Iri) || at(Type::PrefixedName) || at_word("a"); }

  TermId read_verb() {
    if (!at_word("a")) return read_iri("a predicate");
    if (type_ == no_term) type_ = builder_.iri(ns::rdf("type"));
    return taken(type_);
  }

  TermId read_object() {
    if (at(Type::String)) return read_string();
    if (const std::string_view datatype = datatype_of_short_form(); !datatype.empty())
      return taken(builder_.literal(text(), iri_.assign(ns::xsd.iri).append(datatype)));
    if (at("(")) return read_list();
    return accept("[") ? read_in_brackets() : read_resource("an object");
  }

  std::string_view datatype_of_short_form() const {
    switch (lexer_.token().type) {
      case Type::Integer: return "integer";
      case Type::Decimal: return "decimal";
      case Type::Double: return "double";
      default: return at_word("true") || at_word("false") ? "boolean" : "";
    }
  }

  TermId read_in_brackets() {
    descend();
    const TermId node = builder_.new_blank();
    if (!at("]")) read_properties(node);
    expect("]", "';', ',' or ']'");
    --depth_;
    return node;
  }

  TermId read_list() {
    descend();
    lexer_.advance();
    std::vector<TermId> items;
    while (!accept(")")) items.push_back(read_object());
    --depth_;
    return builder_.add_list(items, graph_);
  }

  void descend() {
    budget_.require(&Limits::nesting, ++depth_);
    budget_.check_stack();
  }

  TermId read_string() {
    lexical_.assign(text());
    lexer_.advance();
    if (accept("^^")) {
      if (!at_iri()) fail_expecting("a datatype");
      return taken(builder_.literal(lexical_, iri_text()));
    }
    if (!at(Type::AtWord)) return builder_.literal(lexical_, {});
    if (text().empty() || !is_ascii_letter(text().front())) fail_expecting("a language tag");
    if (text().ends_with("--ltr") || text().ends_with("--rtl"))
      throw SyntaxError("this is a base direction of RDF 1.2, which is not read");
    language_.assign(text());
    std::ranges::replace(language_, '_', '-');  // as Raptor does
    return taken(builder_.literal(lexical_, {}, language_));
  }

  TermId read_resource(const char* expected, bool is_subject = false) {
    if (at(Type::Blank)) return taken(builder_.blank(text()));
    return is_subject && at_iri() ? taken(builder_.subject_iri(iri_text())) : read_iri(expected);
  }

  TermId read_iri(const char* expected) {
    if (!at_iri()) fail_expecting(expected);
    return taken(builder_.iri(iri_text()));
  }

  bool at_iri() const { return at(Type::Iri) || (at(Type::PrefixedName) && !is_line_based(dialect_)); }

  std::string_view iri_text() {
    if (at(Type::Iri)) {
      if (is_absolute_iri(text())) return text();
      if (is_line_based(dialect_)) fail_expecting("an absolute IRI");
      return iri_ = resolve_iri(base_, text());
    }
    const std::string_view name = text().substr(0, text().find(':'));
    const auto prefix = prefixes_.find(absl::string_view(name.data(), name.size()));
    if (prefix == prefixes_.end()) throw SyntaxError("the prefix '" + excerpt(name) + ":' is not declared");
    return iri_.assign(prefix->second).append(text().substr(name.size() + 1));
  }

  std::string_view text() const { return lexer_.token().text; }
  bool at(Type type) const { return lexer_.token().type == type; }
  bool at(std::string_view symbol) const { return at(Type::Symbol) && text() == symbol; }
  bool at_word(std::string_view word) const { return at(Type::Word) && text() == word; }
  bool at_keyword(std::string_view word) const {
    return at(Type::Word) && equal_ignoring_ascii_case(text(), word);
  }

  TermId taken(TermId term) {
    lexer_.advance();
    return term;
  }
  bool accept(std::string_view symbol) {
    const bool is_there = at(symbol);
    if (is_there) lexer_.advance();
    return is_there;
  }
  void expect(std::string_view symbol, const char* expected = nullptr) {
    if (!accept(symbol)) fail_expecting(expected != nullptr ? expected : "'" + std::string(symbol) + "'");
  }

  [[noreturn]] void fail_expecting(const std::string& expected, const char* advice = "") const {
    if (at(Type::Invalid)) throw SyntaxError(std::string(text()));
    for (const auto& [start, what] : unsupported) {
      if (lexer_.ahead().starts_with(start) &&
          (!is_line_based(dialect_) || what == triple_term || what == version))
        throw SyntaxError("this is " + std::string(what) + ", which is not read");
    }
    const std::string found = at(Type::End)       ? "the end of the file"
                              : at(Type::LineEnd) ? "the end of the line"
                                                  : "'" + excerpt(lexer_.spelling()) + "'";
    throw SyntaxError("expected " + expected + ", but found " + found + advice);
  }

  Lexer& lexer_;
  PlainLines* plain_lines_;
  SkippedLines* skipped_;
  Dialect dialect_;
  std::string base_;
  QuadBuilder& builder_;
  Budget& budget_ = current_budget();
  absl::flat_hash_map<std::string, std::string> prefixes_;
  TermId graph_ = no_context;
  TermId type_ = no_term;
  std::uint64_t depth_ = 0;
  /// Kept for their capacity.
  std::string iri_, lexical_, language_;
};

}  // namespace

void read(ByteSource source, Dialect dialect, std::string base_iri, QuadBuilder& builder,
          SkippedLines* skipped, Place start) {
  Lexer lexer(std::move(source), dialect, is_line_based(dialect) && skipped == nullptr, start);
  Reader(lexer, dialect, std::move(base_iri), builder, skipped).read();
}

void read_lines(const std::string& text, Dialect dialect, QuadBuilder& builder, SkippedLines* skipped) {
  Lexer lexer(text, dialect, skipped == nullptr);
  PlainLines plain_lines(builder, dialect == Dialect::NQuads);
  Reader(lexer, dialect, {}, builder, skipped, &plain_lines).read();
}

}  // namespace rasqal_ext::documents::turtle
