#include "ldscript/interpreter/compiled_script.h"

#include "ldscript/context.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/namespaces.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {
namespace {

void raise(Context& context, const std::vector<const Procedure*>& handlers, const Value& argument) {
  for (const Procedure* handler : handlers) {
    if (handler->arity > 1) {
      context.machine().warn(handler->name() + " is not called: an event function takes one argument");
    } else {
      context.machine().call({borrowed(*handler)}, {&argument, handler->arity});
    }
  }
}

}  // namespace

std::shared_ptr<Script> Script::create(const syntax::Unit& unit, Library& library, QueryCompiler& queries,
                                       Warn warn, std::span<const syntax::Unit> imported,
                                       const Script* enclosing) {
  Module::Origin origin{unit.dialect, unit.text, unit.base_iri, unit.source,
                        enclosing != nullptr ? enclosing->module().shared_from_this() : nullptr};
  return std::make_shared<CompiledScript>(
      std::make_shared<Module>(std::move(origin), library, queries, std::move(warn)), unit, imported);
}

CompiledScript::CompiledScript(std::shared_ptr<Module> module, const syntax::Unit& unit,
                               std::span<const syntax::Unit> imported)
    : module_(std::move(module)) {
  Compiler::define(*module_, unit, imported);
}

std::shared_ptr<const RowFunction> CompiledScript::compile(const syntax::Expression& expression) {
  return module_->share(Compiler::compile_row_function(*module_, expression));
}

bool CompiledScript::wants_results() const {
  return !module_->annotated("@result").empty() || !module_->annotated("@after").empty();
}

void CompiledScript::raise_before(Context& context) const {
  const std::vector<const Procedure*> handlers = module_->annotated("@before");
  if (!handlers.empty()) raise(context, handlers, Value::string(module_->text()));
}

void CompiledScript::raise_results(Context& context, const std::vector<std::string>& columns,
                                   const std::vector<std::vector<Value>>& rows) const {
  const Value solutions = make_solutions(make_columns(columns));
  const std::vector<const Procedure*> on_result = module_->annotated("@result");
  for (const std::vector<Value>& row : rows) {
    solutions.object<Solutions>().add(row);
    raise(context, on_result, items_of(solutions).back());
  }
  raise(context, module_->annotated("@after"), solutions);
}

bool Script::redefines(std::string_view iri, std::size_t arguments) const {
  return has_definition(module(), iri, arguments);
}

}  // namespace rasqal_ext::ldscript
