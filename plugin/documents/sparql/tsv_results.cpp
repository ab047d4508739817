#include <algorithm>
#include <functional>

#include "datatypes/vocabulary.h"
#include "plugin/documents/sparql/results.h"
#include "plugin/documents/turtle/lexer.h"

namespace rasqal_ext::documents::sparql {
namespace {

using turtle::Token;

constexpr std::size_t nowhere = std::string_view::npos;
constexpr const char* unended_line = "it breaks off, since its last line has no end";

/// It leaves the end of the line, so that the lexer counts the line too.
std::vector<std::string> read_header(Lookahead& text) {
  std::string_view line = text.peek();
  for (std::size_t searched = 0; line.find('\n', searched) == nowhere;) {
    searched = line.size();
    line = text.peek(searched + 1);
    if (line.size() == searched) refuse_results(unended_line, {1, 1}, line);
  }
  line = line.substr(0, line.find_first_of("\r\n"));
  std::vector<std::string> variables;
  for (std::size_t start = 0, end = 0; end != line.size(); start = end + 1) {
    end = std::min(line.find('\t', start), line.size());
    const std::string_view name = line.substr(start, end - start);
    if (!name.starts_with('?') || name.size() == 1)
      refuse_results("the first line must name variables, each with '?'", {1, static_cast<int>(start) + 1},
                     name);
    variables.emplace_back(name.substr(1));
  }
  text.skip(line.size());
  return variables;
}

class TsvReader {
 public:
  TsvReader(Lookahead& text, RowBuilder& rows)
      : rows_(rows), variables_(read_header(text)), lexer_(std::ref(text), turtle::Dialect::Tsv, false) {}

  bool read() {
    try {
      for (lexer_.advance(); !is_at(Token::Type::End); lexer_.advance()) {
        read_row();
        if (!rows_.deliver()) return false;
      }
    } catch (const BadResults& fault) {
      refuse_results(fault.what(), lexer_.place(), lexer_.ahead());
    }
    return true;
  }

 private:
  bool is_at(Token::Type type) const { return lexer_.token().type == type; }
  bool is_at(std::string_view symbol) const {
    return is_at(Token::Type::Symbol) && lexer_.token().text == symbol;
  }

  void read_row() {
    for (const std::string& variable : variables_) {
      if (&variable != variables_.data()) {
        if (!is_at("\t")) refuse_token("a tab");
        lexer_.advance();
      }
      if (!is_at("\t") && !is_at(Token::Type::LineEnd)) rows_.bind(variable, read_term());
    }
    if (!is_at(Token::Type::LineEnd)) refuse_token("the end of the line");
    rows_.end_row();
  }

  Value read_term() {
    if (is_at(Token::Type::String)) return read_literal();
    Value term = term_of_token();
    lexer_.advance();
    return term;
  }

  Value term_of_token() {
    const auto [type, text] = lexer_.token();
    if (type == Token::Type::Iri) return Value::iri(text);
    if (type == Token::Type::Blank) return rows_.blank(text);
    if (type == Token::Type::Integer) return Value::literal(text, ns::xsd("integer"));
    if (type == Token::Type::Decimal) return Value::literal(text, ns::xsd("decimal"));
    if (type == Token::Type::Double) return Value::literal(text, ns::xsd("double"));
    if (type == Token::Type::Word && (text == "true" || text == "false"))
      return Value::boolean(text == "true");
    if (is_at("<<")) throw BadResults(triple_terms_unsupported);
    refuse_token("a term");
  }

  Value read_literal() {
    lexical_ = lexer_.token().text;
    lexer_.advance();
    const bool is_typed = is_at("^^");
    if (!is_typed && !is_at(Token::Type::AtWord)) return Value::string(lexical_);
    if (is_typed) lexer_.advance();
    const std::string_view suffix = lexer_.token().text;
    if (suffix.empty() || (is_typed && !is_at(Token::Type::Iri))) refuse_token("a datatype or a language");
    Value term =
        is_typed ? RowBuilder::literal(lexical_, suffix, "") : RowBuilder::literal(lexical_, "", suffix);
    lexer_.advance();
    return term;
  }

  [[noreturn]] void refuse_token(const std::string& expected) const {
    if (is_at(Token::Type::End)) throw BadResults(unended_line);
    throw BadResults(is_at(Token::Type::Invalid) ? std::string(lexer_.token().text) : "expected " + expected);
  }

  RowBuilder& rows_;
  std::vector<std::string> variables_;
  turtle::Lexer lexer_;
  std::string lexical_;
};

}  // namespace

bool read_tsv_results(Lookahead& text, RowBuilder& rows) { return TsvReader(text, rows).read(); }

}  // namespace rasqal_ext::documents::sparql
