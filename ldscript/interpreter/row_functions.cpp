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
  CompiledExpression(const Module& module, Compiler::Code code) : module_(module), code_(std::move(code)) {
    for (const Procedure* callee : code_.callees) code_.pure = code_.pure && callee->pure;
  }

  const std::vector<std::string>& variables() const override { return code_.row_variables; }
  bool is_pure() const override { return code_.pure; }
  /// Call `context.machine().mark_as_worker()` on the context of each thread, the calling one too if it
  /// evaluates meanwhile. Its results are then its own. An application's datatypes are still called by `=`
  /// and by casts, and traced errors are printed by whichever thread meets them.
  bool is_self_contained() const override { return code_.pure && code_.only_built_in; }
  bool redefines(std::string_view iri, std::size_t arguments) const override {
    return has_definition(module_, iri, arguments);
  }

  Value evaluate(Context& context, Arguments arguments) const override {
    Frame frame{context.machine(), &module_, nullptr, arguments.data()};
    if (frame.machine.is_on_worker()) return owned(frame.machine.run(*code_.body, frame));
    if (code_.slot_count == 0) return frame.machine.run(*code_.body, frame);
    ValueArray slots(code_.slot_count);
    frame.slots = slots.padded_to(code_.slot_count);
    return frame.machine.run(*code_.body, frame);
  }

 private:
  const Module& module_;
  Compiler::Code code_;
};

}  // namespace

const RowFunction& Compiler::compile_row_function(Module& module, const syntax::Expression& expression) {
  return module.adopt(
      std::make_unique<CompiledExpression>(module, Compiler(module).compile_row_expression(expression)));
}

}  // namespace rasqal_ext::ldscript
