#include "plugin/languages/sparql/conditions.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::languages::sparql {
namespace {

using syntax::ExpressionPtr;
using Form = syntax::Special::Form;
using Operands = std::span<const ExpressionPtr>;

/// Of `=` or sameTerm; empty for anything else.
Operands equated_by(const syntax::Expression& condition) {
  const auto* call = condition.as<syntax::Call>();
  if (call == nullptr || call->arguments.size() != 2) return {};
  return call->iri == ns::rq("eq") || call->iri == ns::rq("sameterm") ? call->arguments : Operands();
}

/// Whether there are only calls and arithmetic, which fail when one of their variables is unbound.
bool is_strict(const ExpressionPtr& expression) {
  current_budget().check_stack();
  if (const auto* call = expression->as<syntax::Call>())
    return std::ranges::all_of(call->arguments, is_strict);
  if (const auto* chain = expression->as<syntax::Arithmetic>())
    return std::ranges::all_of(chain->operands, is_strict);
  return expression->as<syntax::Variable>() != nullptr || expression->as<syntax::Constant>() != nullptr;
}

bool is_constant(const ExpressionPtr& expression) { return expression->as<syntax::Constant>() != nullptr; }

algebra::Comparison comparison_in(const syntax::Expression& condition,
                                  const ldscript::RowFunction& compiled) {
  using algebra::Comparison;
  const auto* call = condition.as<syntax::Call>();
  const auto is_variable = [](const ExpressionPtr& side) { return syntax::as_variable(*side) != nullptr; };
  if (call == nullptr || call->arguments.size() != 2 || !compiled.is_self_contained() ||
      compiled.variables().size() != 2 || !std::ranges::all_of(call->arguments, is_variable)) {
    return Comparison::None;
  }
  if (call->iri == ns::rq("eq")) return Comparison::Equal;
  if (call->iri == ns::rq("ne")) return Comparison::Unequal;
  return call->iri == ns::rq("sameterm") ? Comparison::SameTerm : Comparison::None;
}

/// Whether it holds no pattern. One that does would be compiled twice for each EXISTS around it.
bool is_flat(const ExpressionPtr& expression) {
  current_budget().check_stack();
  if (const auto* call = expression->as<syntax::Call>()) return std::ranges::all_of(call->arguments, is_flat);
  if (const auto* chain = expression->as<syntax::Arithmetic>())
    return std::ranges::all_of(chain->operands, is_flat);
  if (const auto* special = expression->as<syntax::Special>())
    return std::ranges::all_of(special->operands, is_flat);
  return is_strict(expression);
}

/// Whether joining it to a row does the same as substituting the row's terms in it.
bool is_joinable(const syntax::Group& group, bool is_outermost) {
  current_budget().check_stack();
  return std::ranges::all_of(group.elements, [&](const syntax::Element& element) {
    if (const auto* filter = std::get_if<syntax::Filter>(&element))
      return is_outermost && is_flat(filter->condition);
    if (const auto* either = std::get_if<syntax::Union>(&element))
      return std::ranges::all_of(either->branches, [](const auto& each) { return is_joinable(each, false); });
    return std::holds_alternative<syntax::Triples>(element);
  });
}

bool has_variables(const algebra::Expression& expression) {
  return !expression.function || !expression.function->variables().empty();
}

/// Collects the IRIs of a condition that only compares one variable with IRIs.
class Candidates {
 public:
  bool add(const syntax::Expression& condition) {
    current_budget().check_stack();
    if (const Operands sides = equated_by(condition); !sides.empty())
      return is_constant(sides[0]) ? add(*sides[1], sides.first(1)) : add(*sides[0], sides.last(1));
    const auto* special = condition.as<syntax::Special>();
    if (special == nullptr) return false;
    if (special->form == Form::In) return add(*special->operands[0], Operands(special->operands).subspan(1));
    return special->form == Form::Or &&
           std::ranges::all_of(special->operands, [&](const ExpressionPtr& each) { return add(*each); });
  }

  std::vector<Value> iris;

 private:
  bool add(const syntax::Expression& tested, Operands constants) {
    const std::string* name = syntax::as_variable(tested);
    if (name == nullptr || (variable_ != nullptr && *name != *variable_)) return false;
    variable_ = name;
    return std::ranges::all_of(constants, [&](const ExpressionPtr& each) {
      const auto* constant = each->as<syntax::Constant>();
      if (constant == nullptr || !constant->value.is(Kind::Iri)) return false;
      if (seen_.insert(constant->value.text()).second) iris.push_back(constant->value);
      return true;
    });
  }

  const std::string* variable_ = nullptr;
  absl::flat_hash_set<std::string_view, std::hash<std::string_view>, std::equal_to<>> seen_;
};

}  // namespace

algebra::Expression compile_expression(ldscript::ExpressionCompiler& compiler, const ExpressionPtr& source) {
  if (const std::string* name = syntax::as_variable(*source)) return {nullptr, *name};
  return {.function = compiler.compile(*source), .source = source};
}

std::optional<JoinableExists> joinable_exists(const algebra::Expression& condition) {
  if (!condition.function || !condition.function->is_pure()) return std::nullopt;
  const auto* call = condition.source->as<syntax::Call>();
  const bool is_negated = call != nullptr && call->iri == ns::rq("not") && call->arguments.size() == 1 &&
                          !condition.function->redefines(call->iri, 1);
  const auto* exists = (is_negated ? call->arguments[0] : condition.source)->as<syntax::Exists>();
  if (exists == nullptr || !is_joinable(exists->query.where, true)) return std::nullopt;
  return JoinableExists{exists->query, is_negated};
}

algebra::Expression compile_condition(ldscript::ExpressionCompiler& compiler, const ExpressionPtr& source) {
  algebra::Expression condition = compile_expression(compiler, source);
  if (!condition.function || !condition.function->is_pure()) return condition;
  if (Candidates candidates; candidates.add(*source)) condition.candidates = std::move(candidates.iris);
  condition.comparison = comparison_in(*source, *condition.function);
  const Operands sides = equated_by(*source);
  if (condition.function->variables().size() > 1 && std::ranges::all_of(sides, is_strict)) {
    for (const ExpressionPtr& side : sides) condition.equated.push_back(compile_expression(compiler, side));
  }
  if (!std::ranges::all_of(condition.equated, has_variables)) condition.equated.clear();
  return condition;
}

}  // namespace rasqal_ext::languages::sparql
