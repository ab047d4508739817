#include <algorithm>
#include <array>
#include <span>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"
#include "ldscript/library/higher_order.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr std::size_t any_count = Arity::any;

/// The arguments of a call. When their `Count` is known, evaluating and freeing them takes no loop.
template <std::size_t Count>
class ArgumentList {
 public:
  explicit ArgumentList(const Nodes& nodes)
      : operands_([&]<std::size_t... I>(std::index_sequence<I...>) {
          return std::array{Operand(nodes[I])...};
        }(std::make_index_sequence<Count>())) {}

  /// Gives `use` the values, unless one is an error.
  template <class Use>
  [[gnu::always_inline]] Value pass(Frame& frame, Use use) const {
    return [&]<std::size_t... I>(std::index_sequence<I...>) __attribute__((always_inline)) {
      const char* error = nullptr;
      const auto next = [&](const Operand& operand) __attribute__((always_inline)) {
        Value value = error == nullptr ? operand.get(frame) : Value();
        if (error == nullptr && !value.is_bound()) [[unlikely]]
          error = value.error_cause();
        return value;
      };
      Value values[] = {next(operands_[I])...};
      if (error != nullptr) [[unlikely]]
        return Value::error(error);
      return use(std::span<Value>(values));
    }(std::make_index_sequence<Count>());
  }

 private:
  std::array<Operand, Count> operands_;
};

template <>
class ArgumentList<any_count> {
 public:
  explicit ArgumentList(const Nodes& nodes) : operands_(nodes.begin(), nodes.end()) {}

  template <class Use>
  Value pass(Frame& frame, Use use) const {
    ValueArray values(operands_.size());
    if (const char* error = evaluate_into(values, operands_, frame)) return Value::error(error);
    return use(std::span(values.padded_to(0), operands_.size()));
  }

 private:
  std::vector<Operand> operands_;
};

/// The arguments of a procedure without local variables are all its slots.
[[gnu::noinline]] Value run_with_locals(Machine& machine, const CallSite& site, std::span<Value> arguments) {
  ValueArray slots(site.procedure->slot_count);
  for (Value& argument : arguments) slots.push_result([&] { return std::move(argument); });
  return machine.run(*site.procedure->body, site, slots.padded_to(site.procedure->slot_count));
}

template <std::size_t Count>
class ProcedureCall final : public Node {
 public:
  ProcedureCall(Place place, const Procedure& procedure, const Nodes& arguments)
      : Node(place), site_{procedure.module, &procedure, place}, arguments_(arguments) {}

  Value evaluate(Frame& frame) const override {
    return arguments_.pass(frame, [&](std::span<Value> values) __attribute__((always_inline)) {
      const Machine::Deeper deeper(frame.machine);
      if (site_.procedure->slot_count > values.size()) return run_with_locals(frame.machine, site_, values);
      return frame.machine.run(*site_.procedure->body, site_, values.data());
    });
  }

 private:
  CallSite site_;
  ArgumentList<Count> arguments_;
};

template <std::size_t Count>
class BuiltinCall final : public Node {
 public:
  BuiltinCall(Place place, const Function& function, const Nodes& arguments)
      : Node(place), function_(function), arguments_(arguments) {}

  Value evaluate(Frame& frame) const override {
    return arguments_.pass(frame, [&](Arguments values) __attribute__((always_inline)) {
      return frame.machine.call(function_, values, place());
    });
  }

 private:
  const Function& function_;
  ArgumentList<Count> arguments_;
};

/// Most calls in filters have one argument, a variable, which needs no copy.
class UnaryCall final : public Node {
 public:
  UnaryCall(Place place, const Function& function, InPlace argument)
      : Node(place), function_(function), argument_(argument) {}

  Value evaluate(Frame& frame) const override {
    const Value& value = argument_.get(frame);
    return value.is_bound() ? frame.machine.call(function_, {&value, 1}, place())
                            : argument_.error(frame, value);
  }

 private:
  const Function& function_;
  InPlace argument_;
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
    const Procedure& procedure = *frame.site.procedure;
    const std::string call = describe_call(procedure.name(), {frame.slots, procedure.arity});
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

template <template <std::size_t> class Call, class Callee>
const Node* Compiler::make_counted(const Callee& callee, const Nodes& arguments, Place place) {
  switch (arguments.size()) {
    case 1: return module_.make<Call<1>>(place, callee, arguments);
    case 2: return module_.make<Call<2>>(place, callee, arguments);
    case 3: return module_.make<Call<3>>(place, callee, arguments);
    default: return module_.make<Call<any_count>>(place, callee, arguments);
  }
}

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
    return make_counted<BuiltinCall>(maplist_in_place(), compile_all(call.arguments).nodes, place);
  }
  return make_call(call.iri, compile_all(call.arguments), place);
}

const Node* Compiler::make_call(const std::string& iri, Operands operands, Place place) {
  if (const Node* intrinsic = make_intrinsic(iri, operands, place)) return intrinsic;
  Nodes& arguments = operands.nodes;
  // No definition replaces it, because the planner relies on its meaning as on that of `=`.
  if (iri == ns::rq("sameterm") && arguments.size() == 2)
    return make_counted<BuiltinCall>(*module_.library().registry().find(iri), arguments, place);
  const Callable callable = find(iri, arguments.size());
  if (callable.procedure) {
    module_.depend_on(*callable.procedure);
    code_.only_built_in = false;
    code_.callees.push_back(callable.procedure.get());
    return make_counted<ProcedureCall>(*callable.procedure, arguments, place);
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
  if (const std::optional<Location> location =
          arguments.size() == 1 ? arguments[0]->location() : std::nullopt)
    return module_.make<UnaryCall>(place, function, InPlace{arguments[0], *location});
  return make_counted<BuiltinCall>(function, arguments, place);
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
