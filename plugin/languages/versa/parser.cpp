#include <optional>
#include <utility>

#include "datatypes/lexical.h"
#include "plugin/languages/versa/lexer.h"
#include "plugin/languages/versa/syntax.h"

namespace rasqal_ext::languages::versa {
namespace {

using Form = Phrase::Form;

/// Each method leaves the position just after the last word that it took.
class Parser : Lexer {
 public:
  Parser(std::string_view text, Prologue prologue) : Lexer(text), query_{std::move(prologue)} {}

  Query parse_query() && {
    for (skip_space(); parse_declaration();) {
      if (!skip_space()) fail_expecting("the end of the line");
    }
    query_.body = parse_whole_expression();
    return std::move(query_);
  }

  Phrase parse_whole_expression() {
    Phrase phrase = parse_sum();
    skip_space();
    if (!at_end()) fail_expecting("an operator or the end of the query");
    return phrase;
  }

 private:
  /// What was read to find out whether a `-` starts a traversal. Reading it twice would take exponential
  /// time.
  struct ReadAhead {
    std::size_t start;
    std::size_t end;
    Phrase primary;
  };

  /// Skips to the next word if `take_word` takes it, and stays otherwise. The argument of `take_word`
  /// says that the word starts a line on which a LET could be over.
  template <class Taker>
  auto attempt(Taker take_word) {
    const std::size_t start = offset();
    const bool may_be_over = skip_space() && in_let_ && brackets_ == 0;
    auto taken = take_word(may_be_over);
    if (!taken) move_to(start);
    return taken;
  }
  bool accept_next(std::string_view symbol) {
    return attempt([&](bool /*may_be_over*/) { return accept(symbol); });
  }
  void expect_next(std::string_view symbol) {
    skip_space();
    expect(symbol);
  }

  bool parse_declaration() {
    if (accept_keyword("PREFIX")) {
      skip_space();
      const std::string_view prefix = take(peek_name().size());
      expect_next(":");
      skip_space();
      query_.prologue.declare(prefix, iri_reference());
    } else if (accept_keyword("BASE")) {
      skip_space();
      query_.prologue.set_base(iri_reference());
    } else if (accept_keyword("LET")) {
      expect_next("$");
      std::string variable(local_name());
      expect_next("=");
      in_let_ = true;
      query_.lets.push_back({std::move(variable), parse_sum()});
      in_let_ = false;
      read_ahead_.reset();
    } else {
      return false;
    }
    return true;
  }

  static void extend(Phrase& chain, Form form, Operator operation) {
    if (chain.form != form) {
      Phrase first = std::move(chain);
      chain = {form, first.site};
      chain.operands.push_back(std::move(first));
    }
    chain.operators.push_back(operation);
  }

  template <class Taker>
  Phrase parse_operations(Phrase (Parser::*parse_operand)(), Taker take_operator) {
    // Arithmetic runs from left to right, so a left operand's own operations may share the list.
    Phrase phrase = (this->*parse_operand)();
    while (const std::optional<Operator> operation = attempt(take_operator)) {
      extend(phrase, Form::Arithmetic, *operation);
      phrase.operands.push_back((this->*parse_operand)());
    }
    return phrase;
  }

  Phrase parse_sum() {
    return parse_operations(&Parser::parse_product, [&](bool may_be_over) -> std::optional<Operator> {
      if (accept("+")) return Operator::Add;
      if (!may_be_over && !at("->") && accept("-")) return Operator::Subtract;
      return std::nullopt;
    });
  }

  Phrase parse_product() {
    return parse_operations(&Parser::parse_unary, [&](bool may_be_over) -> std::optional<Operator> {
      if (!may_be_over && accept("*")) return Operator::Multiply;
      if (accept_word("div")) return Operator::Divide;
      if (accept_word("mod")) return Operator::Modulo;
      return std::nullopt;
    });
  }

  Phrase parse_unary() {
    const syntax::NestingLevel level(depth_);
    skip_space();
    Phrase negation{Form::Negation, site()};
    if (at("->") || !accept("-")) return parse_path();
    negation.operands.push_back(parse_unary());
    return negation;
  }

  Phrase parse_path() {
    Phrase path = parse_primary();
    while (const std::optional<Operator> operation = attempt([&](bool) { return take_traversal(); })) {
      extend(path, Form::Traversal, *operation);
      path.operands.push_back(parse_primary());
      skip_space();
      if (*operation == Operator::Backward && at("->"))
        site().fail("a backward traversal has '-' here, not '->'");
      expect(*operation == Operator::Backward ? "-" : "->");
      path.operands.push_back(parse_primary());
    }
    return path;
  }

  std::optional<Operator> take_traversal() {
    if (accept("|-")) return Operator::ForwardFilter;
    if (accept("<-")) return Operator::Backward;
    if (at("->") || !accept("-")) return std::nullopt;
    skip_space();
    if (at("-")) return std::nullopt;
    const std::size_t start = offset();
    Phrase primary = parse_primary();
    read_ahead_ = ReadAhead{start, offset(), std::move(primary)};
    const bool has_arrow = accept_next("->");
    move_to(start);
    return has_arrow ? std::optional(Operator::Forward) : std::nullopt;
  }

  Phrase parse_primary() {
    skip_space();
    if (read_ahead_ && read_ahead_->start == offset()) {
      move_to(read_ahead_->end);
      return std::exchange(read_ahead_, std::nullopt)->primary;
    }
    Phrase phrase{Form::Constant, site()};
    if (accept("(")) return parse_enclosed().first;
    if (accept("[")) {
      phrase.form = Form::List;
      phrase.operands = parse_arguments("]");
    } else if (accept("@")) {
      skip_space();
      phrase.constant = Item::node(Value::iri(query_.prologue.resolve(resource_spelled(string()).text())));
    } else if (at_string()) {
      phrase.constant = Item::string(string());
    } else if (const std::size_t length = number_length(rest())) {
      phrase.constant = Item::number(read_number(take(length)));
    } else if (accept("$")) {
      phrase.form = Form::Variable;
      phrase.name = local_name();
      query_.variables.insert(phrase.name);
    } else if (accept(".")) {
      phrase.form = Form::Context;
    } else if (accept("*") || accept_word("true")) {
      phrase.constant = Item::boolean(true);
    } else if (accept_word("false")) {
      phrase.constant = Item::boolean(false);
    } else if (at_prefixed_name()) {
      parse_prefixed(phrase);
    } else {
      parse_call(phrase);
    }
    return phrase;
  }

  /// What follows a `(`, and its text.
  std::pair<Phrase, std::string_view> parse_enclosed() {
    ++brackets_;
    skip_space();
    const std::size_t start = offset();
    Phrase phrase = parse_sum();
    const std::string_view text = since(start);
    expect_next(")");
    --brackets_;
    return {std::move(phrase), text};
  }

  std::vector<Phrase> parse_arguments(std::string_view closer) {
    std::vector<Phrase> arguments;
    if (accept_next(closer)) return arguments;
    ++brackets_;
    do {
      arguments.push_back(parse_sum());
    } while (accept_next(","));
    skip_space();
    if (!accept(closer)) fail_expecting("',' or '" + std::string(closer) + "'");
    --brackets_;
    return arguments;
  }

  void parse_prefixed(Phrase& phrase) {
    const std::string_view prefix = take(peek_name().size());
    expect(":");
    const std::string_view local = local_name();
    phrase.name = since(phrase.site.offset);
    // A quoted query gets its prefixes when it is run.
    if (quotations_ == 0)
      phrase.constant = Item::node(Value::iri(query_.prologue.expand(prefix, local, phrase.site)));
    if (!attempt([&](bool may_be_over) { return !may_be_over && accept("("); })) return;
    phrase.form = Form::PrefixedCall;
    phrase.operands = parse_arguments(")");
  }

  void parse_call(Phrase& phrase) {
    phrase.name = take(peek_name().size());
    if (phrase.name.empty()) fail_expecting("an expression");
    if (!accept_next("(")) phrase.site.fail("'" + phrase.name + "' needs a prefix, a '$' or arguments");
    if (phrase.name == "q") {
      ++quotations_;
      phrase.constant = Item::string(parse_enclosed().second);
      --quotations_;
    } else {
      phrase.form = Form::Call;
      phrase.operands = parse_arguments(")");
    }
    if (phrase.name == "all" && !phrase.operands.empty()) {
      phrase.operands.insert(phrase.operands.begin(), {Form::Call, phrase.site, {}, "all"});
      phrase.name = "filter";
    }
  }

  Query query_;
  std::optional<ReadAhead> read_ahead_;
  std::size_t depth_ = 0;
  std::size_t brackets_ = 0;
  std::size_t quotations_ = 0;
  bool in_let_ = false;
};

}  // namespace

const Prefixes& predeclared_prefixes() {
  static const Prefixes prefixes = [] {
    Prefixes all;
    for (const Namespace& known :
         {ns::rdf, ns::rdfs, ns::xsd, ns::owl, versa_names, sort_names, traverse_names, daml_names}) {
      all.emplace_back(known.prefix, known.iri);
    }
    return all;
  }();
  return prefixes;
}

Query parse(std::string_view text, std::string_view base_iri, const Prefixes& prefixes) {
  Prologue prologue(base_iri, predeclared_prefixes());
  for (const auto& [prefix, iri] : prefixes) prologue.declare(prefix, iri);
  return Parser(text, std::move(prologue)).parse_query();
}

Phrase parse_expression(std::string_view text, const Prologue& prologue) {
  return Parser(text, prologue).parse_whole_expression();
}

}  // namespace rasqal_ext::languages::versa
