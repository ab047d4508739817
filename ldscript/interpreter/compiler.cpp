#include "ldscript/interpreter/compiler.h"

#include <algorithm>
#include <array>

#include "datatypes/limits/current_query.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {
namespace {

/// Calls check the stack; within one function, only every so many levels need to.
constexpr std::size_t levels_between_stack_checks = 64;

class Constant final : public Node {
 public:
  Constant(Place place, Value value) : Node(place), value_(std::move(value)) {}
  Value evaluate(Frame&) const override { return value_; }
  std::optional<Location> location() const override { return Location(value_); }
  const Value* constant() const override { return &value_; }

 private:
  Value value_;
};

/// A counted constant of a query's expression. It has no Location, so that no worker can touch its count.
class SharedConstant final : public Node {
 public:
  SharedConstant(Place place, Value value) : Node(place), value_(std::move(value)) {}
  Value evaluate(Frame& frame) const override {
    return frame.machine.is_on_worker() ? value_.borrowed() : value_;
  }
  const Value* constant() const override { return &value_; }

 private:
  Value value_;
};

class StackCheck final : public Node {
 public:
  explicit StackCheck(const Node* inner) : Node(inner->place()), inner_(inner) {}
  Value evaluate(Frame& frame) const override {
    frame.machine.budget().check_stack();
    return inner_->evaluate(frame);
  }

 private:
  const Node* inner_;
};

/// Whether the outermost construct is one of SPARQL's that read no data.
bool is_plain(const syntax::Expression& expression) {
  using enum syntax::Special::Form;
  if (const auto* constant = expression.as<syntax::Constant>()) return !constant->value.is_container();
  if (const auto* special = expression.as<syntax::Special>()) {
    constexpr std::array forms{And, Or, If, Coalesce, Bound, In, Negate, UnaryPlus};
    return std::ranges::find(forms, special->form) != forms.end();
  }
  return expression.as<syntax::Variable>() != nullptr || expression.as<syntax::Call>() != nullptr ||
         expression.as<syntax::Arithmetic>() != nullptr;
}

}  // namespace

Compiler::Code Compiler::compile_function(const syntax::FunctionDefinition& definition,
                                          Procedure& procedure) {
  code_.body = compile_body(definition);
  if (procedure.has_annotation("@debug")) code_.body = make_debug(code_.body);
  procedure.body = code_.body;
  procedure.slot_count = code_.slot_count;
  return std::move(code_);
}

Compiler::Code Compiler::compile_row_expression(const syntax::Expression& expression) {
  reads_row_ = true;
  code_.body = compile(expression);
  return std::move(code_);
}

const Node* Compiler::compile(const syntax::Expression& expression) {
  Budget& budget = current_budget();
  budget.check_stack();
  budget.tick();
  ++depth_;
  if (!is_plain(expression)) code_.only_built_in = false;
  const Node* node =
      std::visit([&](const auto& kind) { return this->compile(kind, expression.place); }, expression.node);
  const bool needs_check =
      depth_-- % levels_between_stack_checks == 0 && !node->location() && node->constant() == nullptr;
  return needs_check ? module_.make<StackCheck>(node) : node;
}

Compiler::Operands Compiler::compile_all(std::span<const syntax::ExpressionPtr> expressions) {
  const std::size_t assignments_before = assignments_;
  Operands operands;
  for (const syntax::ExpressionPtr& expression : expressions) operands.nodes.push_back(compile(*expression));
  operands.assign = assignments_ != assignments_before;
  return operands;
}

const Node* Compiler::compile(const syntax::Special& special, Place place) {
  using enum syntax::Special::Form;
  if (special.form == And || special.form == Or) return compile_chain(special, place);
  Nodes operands = compile_all(special.operands).nodes;
  switch (special.form) {
    case Negate:
    case UnaryPlus: return make_sign(special.form == Negate, operands[0], place);
    case Block:
    case Return:
    case Error: return make_statement(special.form, std::move(operands), place);
    case Throw: return make_throw(operands[0], place);
    case Row: return make_row(std::move(operands), place);
    default: return make_condition(special.form, std::move(operands), place);
  }
}

const Node* Compiler::compile(const syntax::Constant& constant, Place place) {
  if (reads_row_ && constant.value.on_heap()) return module_.make<SharedConstant>(place, constant.value);
  return module_.make<Constant>(place, constant.value);
}

}  // namespace rasqal_ext::ldscript
