#include "ldscript/context.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/namespaces.h"

namespace rasqal_ext::ldscript {
namespace {

/// The same value, with nothing in it that is borrowed. A list of a worker's is its own.
Value owned(Value value) {
  if (!value.is_container()) return value.hand_over();
  const Descent descent;
  for (Value& item : items_of(value)) item = owned(std::move(item));
  return value;
}

class CompiledExpression final : public RowFunction {
 public:
  CompiledExpression(const Module& module, Compiler::Code code) : site_{&module}, code_(std::move(code)) {
    for (const Procedure* callee : code_.callees) code_.pure = code_.pure && callee->pure;
  }

  const std::vector<std::string>& variables() const override { return code_.row_variables; }
  bool is_pure() const override { return code_.pure; }
  /// Call `context.machine().mark_as_worker()` on the context of each thread, the calling one too if it
  /// evaluates meanwhile. Its results are then its own. An application's datatypes are still called by `=`
  /// and by casts, and traced errors are printed by whichever thread meets them.
  bool is_self_contained() const override { return code_.pure && code_.only_built_in; }
  bool redefines(std::string_view iri, std::size_t arguments) const override {
    return has_definition(*site_.module, iri, arguments);
  }

  Value evaluate(Context& context, Arguments arguments) const override {
    Machine& machine = context.machine();
    if (code_.slot_count > code_.row_slots.size()) return evaluate_with_locals(machine, arguments);
    // No code assigns to a query's variable.
    auto* row = const_cast<Value*>(arguments.data());
    if (machine.is_on_worker()) return owned(machine.run(*code_.body, site_, row));
    return machine.run(*code_.body, site_, row);
  }

 private:
  [[gnu::noinline]] Value evaluate_with_locals(Machine& machine, Arguments arguments) const {
    ValueArray values(code_.slot_count);
    Value* slots = values.padded_to(code_.slot_count);
    for (std::size_t i = 0; i < code_.row_slots.size(); ++i) slots[code_.row_slots[i]] = arguments[i];
    return machine.run(*code_.body, site_, slots);
  }

  CallSite site_;
  Compiler::Code code_;
};

}  // namespace

const RowFunction& Compiler::compile_row_function(Module& module, const syntax::Expression& expression) {
  return module.adopt(
      std::make_unique<CompiledExpression>(module, Compiler(module).compile_row_expression(expression)));
}

}  // namespace rasqal_ext::ldscript
