#include <algorithm>
#include <array>

#include "datatypes/lexical.h"
#include "datatypes/vocabulary.h"
#include "functions/function.h"
#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

struct Builtin {
  std::string_view name;
  Arity arity;
  std::optional<Special::Form> form = {};  ///< without one, it is a call of `rq:name`
};

constexpr std::size_t any = Arity::any;

// clang-format off
constexpr auto builtins = std::to_array<Builtin>({
    {"now", {0, 0}}, {"rand", {0, 0}}, {"uuid", {0, 0}}, {"struuid", {0, 0}}, {"bnode", {0, 1}},
    {"str", {1, 1}}, {"lang", {1, 1}}, {"datatype", {1, 1}}, {"iri", {1, 1}}, {"uri", {1, 1}},
    {"isiri", {1, 1}}, {"isuri", {1, 1}}, {"isblank", {1, 1}}, {"isliteral", {1, 1}}, {"isnumeric", {1, 1}},
    {"abs", {1, 1}}, {"ceil", {1, 1}}, {"floor", {1, 1}}, {"round", {1, 1}},
    {"strlen", {1, 1}}, {"ucase", {1, 1}}, {"lcase", {1, 1}}, {"encode_for_uri", {1, 1}},
    {"year", {1, 1}}, {"month", {1, 1}}, {"day", {1, 1}}, {"hours", {1, 1}}, {"minutes", {1, 1}},
    {"seconds", {1, 1}}, {"timezone", {1, 1}}, {"tz", {1, 1}},
    {"md5", {1, 1}}, {"sha1", {1, 1}},
    {"sha224", {1, 1}}, {"sha256", {1, 1}}, {"sha384", {1, 1}}, {"sha512", {1, 1}},
    {"langmatches", {2, 2}}, {"contains", {2, 2}}, {"strstarts", {2, 2}}, {"strends", {2, 2}},
    {"strbefore", {2, 2}}, {"strafter", {2, 2}}, {"strlang", {2, 2}}, {"strdt", {2, 2}}, {"sameterm", {2, 2}},
    {"substr", {2, 3}}, {"regex", {2, 3}}, {"replace", {3, 4}}, {"concat", {0, any}},
    {"funcall", {1, any}}, {"apply", {2, 2}}, {"reduce", {2, 2}}, {"xpath", {2, 2}},
    {"map", {2, any}}, {"maplist", {2, any}}, {"mapfind", {2, any}}, {"mapfindlist", {2, any}},
    {"mapany", {2, any}}, {"mapevery", {2, any}},
    {"coalesce", {0, any}, Special::Form::Coalesce}, {"bound", {1, 1}, Special::Form::Bound},
    {"return", {1, 1}, Special::Form::Return}, {"error", {0, 0}, Special::Form::Error},
    {"safe", {1, 1}, Special::Form::Safe},
});

constexpr auto script_builtins = std::to_array<Builtin>({
    {"isextension", {1, 1}}, {"iswellformed", {1, 1}}, {"mapmerge", {2, any}},
    {"throw", {1, 1}, Special::Form::Throw},
});
// clang-format on

struct AggregateName {
  std::string_view name;
  Aggregate::Function function;
};

constexpr auto aggregate_names = std::to_array<AggregateName>({
    {"count", Aggregate::Function::Count},
    {"sum", Aggregate::Function::Sum},
    {"min", Aggregate::Function::Min},
    {"max", Aggregate::Function::Max},
    {"avg", Aggregate::Function::Avg},
    {"sample", Aggregate::Function::Sample},
    {"group_concat", Aggregate::Function::GroupConcat},
    {"aggregate", Aggregate::Function::List},
});

// clang-format off
constexpr auto other_keywords = std::to_array<std::string_view>({
    "add", "all", "as", "asc", "ask", "base", "bind", "by", "clear", "construct", "copy", "create", "data",
    "default", "delete", "desc", "describe", "distinct", "drop", "else", "exists", "false", "filter", "for",
    "from", "function", "graph", "group", "having", "if", "in", "insert", "into", "let", "letdyn", "limit",
    "load", "minus", "move", "named", "not", "offset", "optional", "order", "prefix", "query", "reduced",
    "select", "separator", "service", "set", "silent", "to", "true", "undef", "union", "unnest", "using",
    "values", "where", "with",
});
// clang-format on

template <class Entry, std::size_t Size>
const Entry* find_entry(const std::array<Entry, Size>& table, const Token& token) {
  const auto found = std::ranges::find_if(table, [&](const Entry& entry) { return token.is(entry.name); });
  return found != table.end() ? &*found : nullptr;
}

const Builtin* find_builtin(const Token& token, const Dialect& dialect) {
  const Builtin* standard = find_entry(builtins, token);
  return standard != nullptr || !dialect.script ? standard : find_entry(script_builtins, token);
}

std::string describe(Arity arity) {
  const std::string least = std::to_string(arity.least);
  const std::string noun = arity.least == 1 ? " argument" : " arguments";
  if (arity.most == any) return "at least " + least + noun;
  return arity.least == arity.most ? least + noun
                                   : least + " or " + std::to_string(arity.most) + " arguments";
}

}  // namespace

std::size_t Grammar::keyword_size(std::string_view word) {
  std::size_t longest = word.starts_with('a') ? 1 : 0;
  const auto consider = [&, first = to_ascii_lower(word.front())](std::string_view keyword) {
    if (keyword.front() == first && equal_ignoring_ascii_case(word.substr(0, keyword.size()), keyword))
      longest = std::max(longest, keyword.size());
  };
  std::ranges::for_each(builtins, consider, &Builtin::name);
  std::ranges::for_each(aggregate_names, consider, &AggregateName::name);
  std::ranges::for_each(other_keywords, consider);
  return longest;
}

/// Names are reserved only before a bracket, so `count` and `query` may be variables in a script.
bool Grammar::at_builtin() {
  if (!at(TokenKind::Word)) return false;
  if (at("EXISTS") || at("NOT")) return true;
  return peek_second().is("(") &&
         (find_builtin(peek(), dialect_) != nullptr || find_entry(aggregate_names, peek()) != nullptr ||
          at("if") || at("let") || at("letdyn") || at("for") || at("set") || at("function") || at("query") ||
          (dialect_.script && at("lambda")));
}

ExpressionPtr Grammar::parse_builtin() {
  const Token name = take();
  if (name.is("EXISTS")) return parse_exists(name.place);
  if (name.is("NOT")) {
    expect("EXISTS");
    return make_expression(name.place, Call{ns::rq("not"), {parse_exists(name.place)}});
  }
  if (name.is("if")) return parse_if(name.place);
  if (name.is("let") || name.is("letdyn")) return parse_let(name.place, name.is("letdyn"));
  if (name.is("for")) return parse_for(name.place);
  if (name.is("set")) return parse_set(name.place);
  if (name.is("function") || name.is("lambda")) return parse_lambda(name);
  if (name.is("query")) return parse_query_call(name.place);
  if (const AggregateName* aggregate = find_entry(aggregate_names, name)) {
    return parse_aggregate(name, aggregate->function);
  }

  const Builtin& builtin = *find_builtin(name, dialect_);
  std::vector<ExpressionPtr> arguments = parse_arguments_of(name, builtin.arity.least, builtin.arity.most);
  if (!builtin.form) return make_expression(name.place, Call{ns::rq(builtin.name), std::move(arguments)});
  if (builtin.form == Special::Form::Bound && as_variable(*arguments[0]) == nullptr) {
    fail_at(name.begin, "BOUND takes a variable");
  }
  return make_expression(name.place, Special{*builtin.form, std::move(arguments)});
}

std::vector<ExpressionPtr> Grammar::parse_arguments_of(const Token& name, std::size_t least,
                                                       std::size_t most) {
  std::vector<ExpressionPtr> arguments = parse_arguments();
  if (const Arity arity{least, most}; !arity.allows(arguments.size())) {
    fail_at(name.begin,
            name.text + " takes " + describe(arity) + ", not " + std::to_string(arguments.size()));
  }
  return arguments;
}

ExpressionPtr Grammar::parse_aggregate(const Token& name, Aggregate::Function function) {
  if (aggregation_ == nullptr) {
    fail_at(name.begin, "an aggregate belongs in SELECT, HAVING or ORDER BY, and not inside another");
  }
  std::vector<Aggregate>& aggregates = aggregation_->aggregates;
  const Rebound no_aggregates(aggregation_, nullptr);
  expect("(");
  Aggregate aggregate{.function = function, .distinct = accept("DISTINCT")};
  if (function != Aggregate::Function::Count || !accept("*")) aggregate.argument = parse_expression();
  if (function == Aggregate::Function::GroupConcat && accept(";")) {
    expect("SEPARATOR");
    expect("=");
    aggregate.separator = expect(TokenKind::String, "a string").text;
  }
  expect(")");
  aggregate.variable = invent_variable("aggregate");
  aggregates.push_back(std::move(aggregate));
  return make_expression(name.place, Variable{aggregates.back().variable});
}

ExpressionPtr Grammar::parse_exists(Place place) {
  Exists exists{.query = {.form = Query::Form::Ask}};
  VariableSet mentioned;
  {
    const Rebound collect(mentioned_, &mentioned);
    exists.query.where = parse_group();
  }
  exists.mentioned = mentioned.names();
  if (mentioned_ != nullptr) {
    for (const std::string& name : exists.mentioned) mentioned_->add(name);
  }
  return make_expression(place, std::move(exists));
}

}  // namespace rasqal_ext::syntax
