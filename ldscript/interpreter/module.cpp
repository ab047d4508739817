#include "ldscript/interpreter/module.h"

#include <unordered_map>

#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr std::size_t most_warnings = 50;

/// A shared_ptr that owns nothing, for what the holder's own owner keeps alive.
template <class Part>
std::shared_ptr<const Part> borrowed(const Part& part) {
  return {std::shared_ptr<void>{}, &part};
}

class CompiledExpression final : public RowFunction {
 public:
  CompiledExpression(const Module& module, Compiler::Code code) : module_(module), code_(std::move(code)) {
    for (const Procedure* callee : code_.callees) code_.pure = code_.pure && callee->pure;
  }

  const std::vector<std::string>& variables() const override { return code_.row_variables; }
  bool is_pure() const override { return code_.pure; }

  Value evaluate(Context& context, Arguments arguments) const override {
    Frame frame{context.machine(), &module_, nullptr, arguments.data()};
    if (code_.slot_count == 0) return frame.machine.run(*code_.body, frame);
    ValueArray slots(code_.slot_count);
    frame.slots = slots.padded_to(code_.slot_count);
    return frame.machine.run(*code_.body, frame);
  }

 private:
  const Module& module_;
  Compiler::Code code_;
};

/// A procedure is pure if its own code is, and so is every procedure that it can reach.
void settle_purity(const std::vector<std::pair<Procedure*, Compiler::Code>>& compiled) {
  std::unordered_map<const Procedure*, std::vector<Procedure*>> callers;
  for (const auto& [procedure, code] : compiled) {
    procedure->pure = code.pure;
    for (const Procedure* callee : code.callees) callers[callee].push_back(procedure);
  }
  std::vector<const Procedure*> impure;
  for (const auto& [callee, its_callers] : callers) {
    if (!callee->pure) impure.push_back(callee);
  }
  while (!impure.empty()) {
    const Procedure* callee = impure.back();
    impure.pop_back();
    for (Procedure* caller : callers[callee]) {
      if (std::exchange(caller->pure, false)) impure.push_back(caller);
    }
  }
}

}  // namespace

std::shared_ptr<Script> Script::create(const syntax::Unit& unit, Library& library, QueryCompiler& queries,
                                       Warn warn, std::string source) {
  Module::Origin origin{unit.dialect, unit.definitions.empty() ? "" : unit.text, unit.base_iri,
                        std::move(source)};
  auto module = std::make_shared<Module>(std::move(origin), library, queries, std::move(warn));
  module->define(unit.definitions);
  return module;
}

Module::Module(Origin origin, Library& library, QueryCompiler& queries, Warn warn)
    : origin_(std::move(origin)), library_(library), queries_(queries), warn_(std::move(warn)) {}

void Module::define(const std::vector<std::shared_ptr<const syntax::FunctionDefinition>>& definitions) {
  std::vector<std::pair<Procedure*, Compiler::Code>> compiled;
  for (const auto& definition : definitions) {
    compiled.emplace_back(&declare(*definition), Compiler::Code{});
    definitions_.add(borrowed(*compiled.back().first));
  }
  for (std::size_t i = 0; i < definitions.size(); ++i) {
    compiled[i].second = Compiler(*this).compile_function(*definitions[i], *compiled[i].first);
  }
  settle_purity(compiled);
}

Procedure& Module::declare(const syntax::FunctionDefinition& definition) {
  return procedures_.emplace_back(
      Procedure{this, definition.iri, definition.annotations, definition.parameters.size()});
}

const RowFunction& Module::compile_row_function(const syntax::Expression& expression) {
  Compiler::Code code = Compiler(*this).compile_row_expression(expression);
  return *row_functions_.emplace_back(std::make_unique<CompiledExpression>(*this, std::move(code)));
}

std::shared_ptr<const RowFunction> Module::compile(const syntax::Expression& expression) {
  return share(compile_row_function(expression));
}

std::shared_ptr<const RowFunction> Module::InnerExpressions::compile(const syntax::Expression& expression) {
  return borrowed(module_.compile_row_function(expression));
}

void Module::publish(bool all) {
  for (const Procedure& procedure : procedures_) {
    if (!procedure.iri.empty() && (all || procedure.has_annotation("@public"))) {
      library_.published().add(share(procedure));
    }
  }
}

std::vector<const Procedure*> Module::annotated(std::string_view annotation) const {
  std::vector<const Procedure*> found;
  for (const Procedure& procedure : procedures_) {
    if (procedure.has_annotation(annotation) &&
        definitions_.find(procedure.iri, procedure.arity).get() == &procedure) {
      found.push_back(&procedure);
    }
  }
  return found;
}

void Module::raise(Context& context, const std::vector<const Procedure*>& handlers,
                   const Value& argument) const {
  for (const Procedure* handler : handlers) {
    if (handler->arity > 1) {
      context.machine().warn(handler->name() + " is not called: an event function takes one argument");
    } else {
      context.machine().call({borrowed(*handler)}, {&argument, handler->arity});
    }
  }
}

void Module::raise_before(Context& context) const {
  const std::vector<const Procedure*> handlers = annotated("@before");
  if (!handlers.empty()) raise(context, handlers, Value::string(origin_.text));
}

void Module::raise_results(Context& context, const std::vector<std::string>& columns,
                           const std::vector<std::vector<Value>>& rows) const {
  const Value solutions = make_solutions(make_columns(columns));
  const std::vector<const Procedure*> on_result = annotated("@result");
  for (const std::vector<Value>& row : rows) {
    solutions.object<Solutions>().add(row);
    raise(context, on_result, items_of(solutions).back());
  }
  raise(context, annotated("@after"), solutions);
}

void Module::depend_on(const Procedure& procedure) {
  if (procedure.module != this) dependencies_.insert(procedure.module->shared_from_this());
}

void Module::warn(const std::string& message, Place place) {
  if (warn_ && warnings_.size() <= most_warnings && warnings_.insert(message).second) warn_(message, place);
}

bool Module::is_newly_missing(const std::string& iri, std::size_t count) {
  return warnings_.size() < most_warnings && warnings_.insert(std::to_string(count) + iri).second;
}

}  // namespace rasqal_ext::ldscript
