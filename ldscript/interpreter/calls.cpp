#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"
#include "ldscript/library/higher_order.h"

namespace rasqal_ext::ldscript {
namespace {

class ProcedureCall final : public Node {
 public:
  ProcedureCall(Place place, const Procedure& procedure, const Nodes& arguments)
      : Node(place), procedure_(procedure), arguments_(arguments.begin(), arguments.end()) {}

  Value evaluate(Frame& frame) const override {
    ValueArray slots(procedure_.slot_count);
    if (const char* error = evaluate_into(slots, arguments_, frame)) return Value::error(error);
    return frame.machine.run(procedure_, slots, place());
  }

 private:
  const Procedure& procedure_;
  std::vector<Operand> arguments_;
};

class BuiltinCall final : public Node {
 public:
  BuiltinCall(Place place, const Function& function, const Nodes& arguments)
      : Node(place), function_(function), arguments_(arguments.begin(), arguments.end()) {}

  Value evaluate(Frame& frame) const override {
    ValueArray values(arguments_.size());
    if (const char* error = evaluate_into(values, arguments_, frame)) return Value::error(error);
    return frame.machine.call(function_, values.values(), place());
  }

 private:
  const Function& function_;
  std::vector<Operand> arguments_;
};

/// Most calls in filters have one argument, which needs no array.
template <class Argument>
class UnaryCall final : public Node {
 public:
  UnaryCall(Place place, const Function& function, Argument argument)
      : Node(place), function_(function), argument_(argument) {}

  Value evaluate(Frame& frame) const override {
    const Value& value = argument_.get(frame);
    return value.is_bound() ? frame.machine.call(function_, {&value, 1}, place())
                            : argument_.error(frame, value);
  }

 private:
  const Function& function_;
  Argument argument_;
};

/// A name that was unknown at compile time. A later library, or the query, may define it.
class LateCall final : public Node {
 public:
  LateCall(Place place, std::string iri, const Nodes& arguments)
      : Node(place), iri_(std::move(iri)), arguments_(arguments.begin(), arguments.end()) {}

  Value evaluate(Frame& frame) const override {
    ValueArray values(arguments_.size());
    if (const char* error = evaluate_into(values, arguments_, frame)) return Value::error(error);
    const Callable callable = frame.machine.namespaces().find(iri_, arguments_.size());
    if (!callable) return raise(frame, no_such_function);
    const Arguments arguments = values.values();
    return callable.procedure ? frame.machine.call(callable, arguments)
                              : frame.machine.call(*callable.function, arguments, place());
  }

 private:
  std::string iri_;
  std::vector<Operand> arguments_;
};

class AnonymousFunction final : public Node {
 public:
  AnonymousFunction(Place place, const Procedure& procedure, std::string text)
      : Node(place), procedure_(procedure), text_(std::move(text)) {}

  Value evaluate(Frame&) const override {
    return Value::make<FunctionValue>(Kind::Function, procedure_.module->share(procedure_), text_);
  }

 private:
  const Procedure& procedure_;
  std::string text_;
};

/// The body of a `@debug` function.
class Debugged final : public Node {
 public:
  explicit Debugged(const Node* body) : Node(body->place()), body_(body) {}

  Value evaluate(Frame& frame) const override {
    const std::string call = describe_call(frame.procedure->name(), {frame.slots, frame.procedure->arity});
    print_line("call " + call);
    Value result = body_->evaluate(frame);
    if (result.error_cause() == returning) result = std::move(frame.machine.returned);
    print_line(call + (result.is_bound() ? " = " + describe_value(result)
                                         : " fails: " + std::string(result.error_cause())));
    return result;
  }

 private:
  const Node* body_;
};

/// The standard functions need no data, so they can run while a query is compiled.
bool is_standard(std::string_view iri) {
  return std::ranges::any_of(std::array{ns::rq, ns::xsd, ns::fn, ns::math, ns::func, ns::pred},
                             [&](const Namespace& space) { return iri.starts_with(space.iri); });
}

}  // namespace

Callable Compiler::find(const std::string& iri, std::size_t count) const {
  return Namespaces(&module_, nullptr, module_.library()).find(iri, count);
}

const Function* Compiler::builtin_called(const syntax::Expression& expression, const std::string& iri) const {
  const auto* call = expression.as<syntax::Call>();
  return call != nullptr && call->iri == iri ? find(iri, call->arguments.size()).function : nullptr;
}

const Node* Compiler::compile(const syntax::Call& call, Place place) {
  const Function* builtin = find(call.iri, call.arguments.size()).function;
  if (builtin != nullptr && call.iri == ns::rq("concat")) return compile_concatenation(call, *builtin, place);
  if (builtin != nullptr && call.iri == ns::rq("maplist") &&
      (builtin_called(*call.arguments[1], call.iri) != nullptr ||
       builtin_called(*call.arguments[1], ns::xt("iota")) != nullptr)) {
    code_.pure = false;
    return module_.make<BuiltinCall>(place, maplist_in_place(), compile_all(call.arguments).nodes);
  }
  return make_call(call.iri, compile_all(call.arguments), place);
}

const Node* Compiler::make_call(const std::string& iri, Operands operands, Place place) {
  if (const Node* intrinsic = make_intrinsic(iri, operands, place)) return intrinsic;
  Nodes& arguments = operands.nodes;
  // No definition replaces it, because the planner relies on its meaning as on that of `=`.
  if (iri == ns::rq("sameterm") && arguments.size() == 2)
    return module_.make<BuiltinCall>(place, *module_.library().registry().find(iri), arguments);
  const Callable callable = find(iri, arguments.size());
  if (callable.procedure) {
    module_.depend_on(*callable.procedure);
    code_.only_built_in = false;
    code_.callees.push_back(callable.procedure.get());
    return module_.make<ProcedureCall>(place, *callable.procedure, arguments);
  }
  if (!callable) {
    if (module_.is_newly_missing(iri, arguments.size())) {
      module_.warn(Namespaces(&module_, nullptr, module_.library()).explain_missing(iri, arguments.size()),
                   place);
    }
    code_.pure = false;
    return module_.make<LateCall>(place, iri, arguments);
  }

  const Function& function = *callable.function;
  code_.pure = code_.pure && function.pure;
  code_.only_built_in = code_.only_built_in && is_standard(function.iri);
  if (iri == ns::xt("focus")) return make_focus(std::move(arguments), place);
  if (function.find_flaw != nullptr) warn_of_flaw(function, arguments);
  if (const Node* constant = fold(function, arguments, place)) return constant;
  if (arguments.size() != 1) return module_.make<BuiltinCall>(place, function, arguments);
  if (const std::optional<Location> location = arguments[0]->location()) {
    return module_.make<UnaryCall<InPlace>>(place, function, InPlace{arguments[0], *location});
  }
  return module_.make<UnaryCall<Computed>>(place, function, Computed{arguments[0]});
}

/// In a FILTER, an error only drops the row, so nothing else would tell the user.
void Compiler::warn_of_flaw(const Function& function, const Nodes& arguments) {
  std::vector<Value> constants;
  for (const Node* argument : arguments)
    constants.push_back(argument->constant() != nullptr ? *argument->constant() : Value());
  const auto [argument, cause] = function.find_flaw(constants);
  if (cause != nullptr) {
    module_.warn("with " + describe_value(constants[argument]) + " this call is always an error: " + cause,
                 arguments[argument]->place());
  }
}

/// Null unless the call has the same value every time. An error is left to happen when it is reached.
const Node* Compiler::fold(const Function& function, const Nodes& arguments, Place place) {
  if (!function.pure || arguments.empty() || !is_standard(function.iri)) return nullptr;
  std::vector<Value> values;
  for (const Node* argument : arguments) {
    if (argument->constant() == nullptr) return nullptr;
    values.push_back(*argument->constant());
  }
  try {
    CallContext context(current_budget(), module_.base_iri());
    const Value result = function.body(context, values);
    return result.is_bound() && !result.is_container() ? compile(syntax::Constant{result}, place) : nullptr;
  } catch (const Failure&) {
    return nullptr;
  }
}

const Node* Compiler::compile(const syntax::Lambda& lambda, Place place) {
  Procedure& procedure = module_.declare(lambda.definition);
  Compiler(module_, this).compile_function(lambda.definition, procedure);
  return module_.make<AnonymousFunction>(place, procedure, lambda.text);
}

const Node* Compiler::make_debug(const Node* body) {
  code_.pure = false;
  return module_.make<Debugged>(body);
}

}  // namespace rasqal_ext::ldscript
