// Which expressions mean the same to any SPARQL engine, and their text.
#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/comparisons.h"
#include "ldscript/syntax/standard/writer.h"

namespace rasqal_ext::syntax {
namespace {

using Form = Special::Form;

// clang-format off
constexpr auto standard_functions = std::to_array<std::string_view>({
    "now", "rand", "uuid", "struuid", "bnode", "str", "lang", "datatype", "iri", "uri", "isiri", "isuri",
    "isblank", "isliteral", "isnumeric", "abs", "ceil", "floor", "round", "strlen", "ucase", "lcase",
    "encode_for_uri", "year", "month", "day", "hours", "minutes", "seconds", "timezone", "tz", "md5", "sha1",
    "sha256", "sha384", "sha512", "langmatches", "contains", "strstarts", "strends", "strbefore", "strafter",
    "strlang", "strdt", "sameterm", "substr", "regex", "replace", "concat",
});
constexpr auto varying_functions = std::to_array<std::string_view>({"rand", "uuid", "struuid", "bnode"});
constexpr auto standard_casts = std::to_array<std::string_view>({
    "boolean", "integer", "decimal", "float", "double", "string", "dateTime",
});
// clang-format on

bool is_among(std::span<const std::string_view> names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

/// Empty if the IRI is not in the namespace.
std::string_view name_in(const Namespace& space, std::string_view iri) {
  return iri.starts_with(space.iri) ? iri.substr(space.iri.size()) : "";
}

/// Whether the standard's operators do with the term what ours do.
bool has_standard_operators(const Value& term) {
  if (term.is(Kind::Opaque)) return find_custom_datatype(term.datatype_iri()) == nullptr;
  return term.is_resource() || term.is_numeric() || term.is(Kind::Boolean) || term.is(Kind::DateTime) ||
         (term.is_text() && !term.is_derived());
}

/// The standard leaves dates, months and years out, but the engines in use compare them.
bool is_comparable(const Value& term) {
  return has_standard_operators(term) || term.is(Kind::Date) || term.is(Kind::GYearMonth) ||
         term.is(Kind::GYear);
}

bool is_any_term(const Value& /*term*/) { return true; }

/// The standard has no arithmetic on moments and durations.
bool is_temporal(const ExpressionPtr& expression) {
  if (const auto* constant = expression->as<Constant>()) return constant->value.is_moment();
  const auto* call = expression->as<Call>();
  return call != nullptr &&
         (call->iri == ns::rq("now") || call->iri == ns::rq("timezone") || call->iri == ns::xsd("dateTime"));
}

/// STRDT with a datatype whose operators are ours.
bool makes_own_datatype(const Call& call) {
  const auto* type = call.arguments.size() == 2 ? call.arguments[1]->as<Constant>() : nullptr;
  if (type == nullptr || !type->value.is(Kind::Iri)) return false;
  const std::string_view iri = type->value.text();
  return iri.starts_with(ns::xsd.iri) ? !is_among(standard_casts, name_in(ns::xsd, iri))
                                      : iri.starts_with(ns::dt.iri) || find_custom_datatype(iri) != nullptr;
}

}  // namespace

std::string StandardWriter::expression(const Expression& expression) {
  current_budget().check_stack();
  current_budget().tick();
  return is_standard ? std::visit([&](const auto& node) { return write(node); }, expression.node) : "";
}

std::string StandardWriter::list(std::span<const ExpressionPtr> expressions, std::string_view separator) {
  std::string text = "(";
  for (const ExpressionPtr& each : expressions)
    text.append(&each == expressions.data() ? "" : separator).append(expression(*each));
  return text + ")";
}

std::string StandardWriter::compared(const Expression& operand, bool (*is_allowed)(const Value&)) {
  const auto* constant = operand.as<Constant>();
  const std::string* name = as_variable(operand);
  const Value known = constant != nullptr ? constant->value
                      : name != nullptr   ? spell(Term{*name}).constant
                                          : Value();
  return known.is_bound() && is_allowed(known) ? spell(known).text : expression(operand);
}

std::string StandardWriter::comparison(const Call& call, std::string_view symbol,
                                       bool (*is_allowed)(const Value&)) {
  if (call.arguments.size() != 2) return refuse();
  const std::string left = compared(*call.arguments[0], is_allowed);
  return "(" + left + std::string(symbol) + compared(*call.arguments[1], is_allowed) + ")";
}

std::string StandardWriter::write(const Constant& constant) {
  return has_standard_operators(constant.value) ? spell(constant.value).text : refuse();
}

std::string StandardWriter::write(const Variable& name) {
  const Spelling spelling = spell(Term{name.name});
  return spelling.constant.is_bound() ? write(Constant{spelling.constant}) : spelling.text;
}

std::string StandardWriter::write(const Call& call) {
  const std::string_view name = name_in(ns::rq, call.iri);
  for (const auto& [symbol, function] : comparisons) {
    if (name == function) return comparison(call, " " + std::string(symbol) + " ", is_comparable);
  }
  if (name == "sameterm") return "sameTerm" + comparison(call, ", ", is_any_term);
  if (name == "not" && call.arguments.size() == 1) {
    const bool negates_pattern = call.arguments[0]->as<Exists>() != nullptr;
    return negates_pattern ? "NOT " + expression(*call.arguments[0]) : "(!" + list(call.arguments, "") + ")";
  }
  if (redefines && redefines(call.iri, call.arguments.size())) return refuse();
  if (is_among(standard_casts, name_in(ns::xsd, call.iri)) && call.arguments.size() == 1)
    return "<" + call.iri + ">" + list(call.arguments, "");
  if (!is_among(standard_functions, name) || (name == "strdt" && makes_own_datatype(call))) return refuse();
  is_repeatable &= !is_among(varying_functions, name);
  needs_base |= name == "iri" || name == "uri";
  return absl::AsciiStrToUpper(std::string(name)) + list(call.arguments, ", ");
}

std::string StandardWriter::write(const Arithmetic& chain) {
  if (std::ranges::any_of(chain.operands, is_temporal)) return refuse();
  std::string text = "(" + expression(*chain.operands[0]);
  for (std::size_t index = 0; index < chain.operators.size(); ++index)
    text.append({' ', chain.operators[index], ' '}).append(expression(*chain.operands[index + 1]));
  return text + ")";
}

std::string StandardWriter::write(const Special& special) {
  const std::span operands(special.operands);
  switch (special.form) {
    case Form::And: return list(operands, " && ");
    case Form::Or: return list(operands, " || ");
    case Form::If: return operands.size() == 3 ? "IF" + list(operands, ", ") : refuse();
    case Form::Coalesce: return "COALESCE" + list(operands, ", ");
    case Form::Negate: return "(-" + list(operands, "") + ")";
    case Form::UnaryPlus: return "(+" + list(operands, "") + ")";
    case Form::In: {
      std::string text = "(" + compared(*operands[0], is_comparable) + " IN (";
      for (std::size_t index = 1; index < operands.size(); ++index)
        text.append(index == 1 ? "" : ", ").append(compared(*operands[index], is_comparable));
      return text + "))";
    }
    case Form::Bound: {
      const Spelling tested = spell(Term{*as_variable(*operands[0])});
      return tested.constant.is_bound() ? "true" : "BOUND(" + tested.text + ")";
    }
    default: return refuse();
  }
}

std::string StandardWriter::write(const Exists& exists) { return "EXISTS " + group(exists.query.where); }

std::string StandardWriter::aggregate(Aggregate::Function function, bool distinct,
                                      const std::string& argument, const std::string& separator) {
  constexpr std::array names{"COUNT(", "SUM(", "MIN(", "MAX(", "AVG(", "SAMPLE(", "GROUP_CONCAT("};
  if (function == Aggregate::Function::List) return refuse();
  std::string text = names.at(static_cast<std::size_t>(function));
  text.append(distinct ? "DISTINCT " : "").append(argument.empty() ? "*" : argument);
  if (function == Aggregate::Function::GroupConcat)
    text += "; SEPARATOR=" + spell(Value::string(separator)).text;
  return text + ")";
}

}  // namespace rasqal_ext::syntax
