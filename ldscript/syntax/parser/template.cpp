#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

using Form = Special::Form;

ExpressionPtr call(Place place, std::string_view name, std::vector<ExpressionPtr> arguments) {
  return make_expression(place, Call{ns::st(name), std::move(arguments)});
}

ExpressionPtr string_at(Place place, std::string_view text) {
  return make_expression(place, Constant{Value::string(text)});
}

/// Hands each bare variable to st:process. Outside COALESCE, one that is unbound gives the empty string.
ExpressionPtr processed(const ExpressionPtr& item, bool in_coalesce = false) {
  current_budget().check_stack();
  const Place place = item->place;
  if (const std::string* name = as_variable(*item); name != nullptr && !name->starts_with('#')) {
    ExpressionPtr text = call(place, "process", {item});
    return in_coalesce ? text : make_expression(place, Special{Form::Coalesce, {text, string_at(place, "")}});
  }
  const auto process_from = [&](std::size_t first, std::vector<ExpressionPtr> parts) {
    for (ExpressionPtr& part : std::span(parts).subspan(first)) part = processed(part, in_coalesce);
    return parts;
  };
  if (const auto* joined = item->as<Call>();
      joined != nullptr && (joined->iri == ns::rq("concat") || joined->iri == ns::st("concat")))
    return call(place, "concat", process_from(0, joined->arguments));
  if (const auto* group = item->as<TextGroup>()) {
    TextGroup copy = *group;
    copy.text = processed(group->text, in_coalesce);
    return make_expression(place, std::move(copy));
  }
  const auto* special = item->as<Special>();
  if (special == nullptr) return item;
  const bool is_branch = special->form == Form::Block && special->operands.size() == 1;
  if (special->form != Form::If && special->form != Form::Coalesce && !is_branch) return item;
  in_coalesce = in_coalesce || special->form == Form::Coalesce;
  return make_expression(
      place, Special{special->form, process_from(special->form == Form::If ? 1 : 0, special->operands)});
}

}  // namespace

Template Grammar::parse_template_query() {
  if (!dialect_.script)
    fail_at(peek().begin, "TEMPLATE is allowed only in the 'sttl' and 'ldscript' languages");
  const Place place = take().place;
  const Rebound inside(in_template_, true);
  const Rebound own_labels(blank_labels_, {});
  Template parsed;
  if (at_iri()) parsed.name = parse_iri();
  if (at("(")) parsed.parameters = parse_values_variables();
  if (parsed.parameters.empty()) parsed.parameters = {"in"};
  const Rebound own_locals(locals_, parsed.parameters);
  {
    Aggregation aggregation{parsed.query.aggregates, {}};
    const Rebound allow_aggregates(aggregation_, &aggregation);
    // The text is evaluated for a solution, in which the parameters are like any other variables.
    const Rebound no_locals(locals_, {});
    const std::vector<ExpressionPtr> items = parse_text_items();
    parsed.text = processed(items.size() == 1 ? items[0] : call(place, "concat", items));
    parsed.separator = parse_separator();
    expect("}");
  }
  parsed.query.dataset = parse_dataset("FROM");
  parse_where(parsed.query);
  parse_modifiers(parsed.query);
  while (accept("pragma")) parse_pragma(parsed);
  return parsed;
}

void Grammar::parse_pragma(Template& parsed) {
  expect("{");
  while (!accept("}")) {
    const std::size_t offset = peek().begin;
    if (parse_iri() != ns::st("template") || parse_iri() != ns::st("priority"))
      fail_at(offset, "the only pragma is st:template st:priority N");
    const std::optional<std::int64_t> priority =
        at(TokenKind::Integer) ? to_int64(parse_literal()) : std::nullopt;
    if (!priority) fail_at(offset, "a priority is an integer of at most 64 bits");
    parsed.priority = *priority;
    accept(".");
  }
}

/// The words are reserved only before a brace, so that a script may have a variable `format`.
bool Grammar::at_text_statement() {
  if (!dialect_.script || !(at("group") || at("format") || at("box") || at("ibox") || at("sbox")))
    return false;
  return peek_second().is("{") || (at("group") && peek_second().is("distinct"));
}

ExpressionPtr Grammar::parse_text_statement() {
  const NestingLevel level(depth_);
  const Token keyword = take();
  const Place place = keyword.place;
  if (keyword.is("group")) return parse_text_group(place);
  std::vector<ExpressionPtr> items = parse_text_items();
  if (keyword.is("format") && items.empty()) fail_expecting("a pattern");
  expect("}");
  if (keyword.is("format")) return call(place, "format", std::move(items));
  const auto shift = [&](bool breaks_line, int levels) {
    return call(place, breaks_line ? "nl" : "indent",
                {make_expression(place, Constant{Value::integer(levels)})});
  };
  items.insert(items.begin(), shift(!keyword.is("ibox"), 1));
  items.push_back(shift(keyword.is("box"), -1));
  return call(place, "concat", std::move(items));
}

/// Where no aggregate may stand, as in a function, there is only one solution to make a text of.
ExpressionPtr Grammar::parse_text_group(Place place) {
  TextGroup group{.distinct = accept("distinct")};
  VariableSet mentioned;
  {
    const Rebound no_aggregates(aggregation_, nullptr);
    const Rebound collect(mentioned_, &mentioned);
    group.text = call(place, "concat", parse_text_items());
  }
  group.separator = parse_separator();
  expect("}");
  if (mentioned_ != nullptr) {
    for (const std::string& name : mentioned.names()) mentioned_->add(name);
  }
  if (aggregation_ == nullptr) return group.text;

  if (!group.separator) group.separator = string_at(place, " ");
  Special row{Form::Row, {}};
  for (const std::string& name : mentioned.names()) {
    if (is_local(name)) continue;
    row.operands.push_back(make_expression(place, Variable{name}));
    group.solutions.pattern.first.push_back({.variable = name});
  }
  aggregation_->aggregates.push_back({.function = Aggregate::Function::List,
                                      .argument = make_expression(place, std::move(row)),
                                      .variable = invent_variable("aggregate")});
  group.solutions.value = make_expression(place, Variable{aggregation_->aggregates.back().variable});
  return make_expression(place, std::move(group));
}

/// From the opening brace to the separator or the closing one.
std::vector<ExpressionPtr> Grammar::parse_text_items() {
  std::vector<ExpressionPtr> items;
  expect("{");
  while (!at(";") && !at("}")) items.push_back(parse_primary());
  return items;
}

/// Null if there is none.
ExpressionPtr Grammar::parse_separator() {
  if (!accept(";")) return nullptr;
  expect("separator");
  expect("=");
  return parse_primary();
}

}  // namespace rasqal_ext::syntax
