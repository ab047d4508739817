#include <algorithm>

#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"
#include "ldscript/values/iteration.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/range.h"

namespace rasqal_ext::ldscript {
namespace {

class Block final : public Node {
 public:
  Block(Place place, const Nodes& statements)
      : Node(place), effects_(statements.begin(), statements.end() - 1), last_(statements.back()) {}

  Value evaluate(Frame& frame) const override {
    if (const char* error = perform_effects(frame)) return Value::error(error);
    return last_.get(frame);
  }

  const char* perform(Frame& frame) const override {
    const char* error = perform_effects(frame);
    return error != nullptr ? error : last_.node->perform(frame);
  }

 private:
  [[gnu::always_inline]] const char* perform_effects(Frame& frame) const {
    for (const Node* statement : effects_) {
      if (const char* error = statement->perform(frame)) return error;
    }
    return nullptr;
  }

  Nodes effects_;
  Operand last_;
};

class Return final : public Node {
 public:
  Return(Place place, const Node* value) : Node(place), value_(value) {}

  Value evaluate(Frame& frame) const override {
    Value value = value_.get(frame);
    if (!value.is_bound()) return value;
    frame.machine.returned = std::move(value);
    return Value::error(returning);
  }

 private:
  Operand value_;
};

class Error final : public Node {
 public:
  using Node::Node;
  Value evaluate(Frame& frame) const override { return raise(frame, "error() was called"); }
};

/// Gives globals the values of `letdyn` variables, and their own back at the end.
class DynamicBindings {
 public:
  explicit DynamicBindings(Machine& machine) : machine_(machine) {}
  ~DynamicBindings() {
    for (; !hidden_.empty(); hidden_.pop_back())
      machine_.global(hidden_.back().first) = hidden_.back().second;
  }
  DynamicBindings(const DynamicBindings&) = delete;
  DynamicBindings& operator=(const DynamicBindings&) = delete;

  void bind(std::size_t global, Value value) {
    hidden_.emplace_back(global, machine_.global(global));
    machine_.global(global) = std::move(value);
  }

 private:
  Machine& machine_;
  std::vector<std::pair<std::size_t, Value>> hidden_;
};

struct Declaration {
  const Node* value;
  SlotPattern pattern;
  /// For `letdyn`: the slots that the pattern fills, and the globals that they go on to.
  std::vector<std::pair<std::size_t, std::size_t>> exports;
};

class Let final : public Node {
 public:
  Let(Place place, std::vector<Declaration> declarations, const Node* body)
      : Node(place), declarations_(std::move(declarations)), body_(body) {}

  Value evaluate(Frame& frame) const override {
    DynamicBindings dynamic(frame.machine);
    for (const Declaration& declaration : declarations_) {
      Value value = declaration.value->evaluate(frame);
      if (!value.is_bound()) return value;
      if (!declaration.pattern.bind(frame.slots, std::move(value))) return raise(frame, pattern_mismatch);
      for (const auto& [slot, global] : declaration.exports)
        dynamic.bind(global, std::move(frame.slots[slot]));
    }
    return body_->evaluate(frame);
  }

 private:
  std::vector<Declaration> declarations_;
  const Node* body_;
};

class Loop : public Node {
 public:
  Loop(Place place, SlotPattern pattern, const Node* body)
      : Node(place), pattern_(std::move(pattern)), body_(body) {}

 protected:
  /// Runs the body for each item, until one fails. `has` is asked each time, since the body may change a
  /// list.
  template <class Has, class Item>
  Value repeat(Frame& frame, Has has, Item item) const {
    Budget& budget = frame.machine.budget();
    Value* const variable = pattern_.slot ? &frame.slots[*pattern_.slot] : nullptr;
    for (std::size_t i = 0; has(i); ++i) {
      budget.tick();
      if (variable != nullptr) [[likely]] {
        *variable = item(i);
      } else if (!pattern_.bind(frame.slots, item(i))) {
        return raise(frame, pattern_mismatch);
      }
      if (const char* error = body_->perform(frame)) return Value::error(error);
    }
    return Value::boolean(true);
  }

  Value run_over(Frame& frame, const Value& collection) const {
    if (!collection.is_bound()) return collection;
    if (!is_iterable(collection)) return raise(frame, "'for' needs a value that has items");
    const Value sequence = as_sequence(collection);
    const std::vector<Value>& items = items_of(sequence);
    return repeat(
        frame, [&](std::size_t i) { return i < items.size(); }, [&](std::size_t i) { return items[i]; });
  }

 private:
  SlotPattern pattern_;
  const Node* body_;
};

class CollectionLoop final : public Loop {
 public:
  CollectionLoop(Place place, SlotPattern pattern, const Node* body, const Node* collection)
      : Loop(place, std::move(pattern), body), collection_(collection) {}
  Value evaluate(Frame& frame) const override { return run_over(frame, collection_->evaluate(frame)); }

 private:
  const Node* collection_;
};

/// A loop over xt:iota or xt:iterate, which counts without making the list.
class CountingLoop final : public Loop {
 public:
  CountingLoop(Place place, SlotPattern pattern, const Node* body, const Function& function,
               const Nodes& bounds)
      : Loop(place, std::move(pattern), body),
        function_(function),
        bounds_(bounds.begin(), bounds.end()),
        stands_for_list_(function.iri == ns::xt("iota")) {}

  Value evaluate(Frame& frame) const override {
    ValueArray values(bounds_.size());
    if (const char* error = evaluate_into(values, bounds_, frame)) return Value::error(error);
    const Arguments bounds = values.values();
    const std::optional<Range> range = Range::from(bounds);
    if (!range) return run_over(frame, frame.machine.call(function_, bounds, place()));
    if (stands_for_list_) require_list_size(range->size);
    return repeat(
        frame, [size = range->size](std::size_t i) { return i < size; },
        [integers = *range](std::size_t i) { return Value::integer(integers[i]); });
  }

 private:
  const Function& function_;
  std::vector<Operand> bounds_;
  bool stands_for_list_;
};

bool lists_only_first(const syntax::Pattern& pattern) {
  return !pattern.is_variable() && pattern.rest.empty() && pattern.last.empty();
}

/// Whether it sets one variable, or else some from the first solution of a SELECT.
bool is_plain(const syntax::Declaration& declaration) {
  const syntax::Pattern& pattern = declaration.pattern;
  const auto* embedded = declaration.value->as<syntax::Embedded>();
  const auto* query = embedded != nullptr ? std::get_if<syntax::Query>(&embedded->request) : nullptr;
  return pattern.is_variable() ||
         (query != nullptr && query->form == syntax::Query::Form::Select && lists_only_first(pattern) &&
          pattern.first.size() == 1 && lists_only_first(pattern.first[0]) &&
          std::ranges::all_of(pattern.first[0].first, &syntax::Pattern::is_variable));
}

}  // namespace

const Node* Compiler::make_statement(syntax::Special::Form form, Nodes operands, Place place) {
  if (form == syntax::Special::Form::Error) return module_.make<Error>(place);
  if (form == syntax::Special::Form::Return) return module_.make<Return>(place, operands[0]);
  if (operands.empty()) return compile(syntax::Constant{Value::boolean(true)}, place);
  return operands.size() == 1 ? operands[0] : module_.make<Block>(place, operands);
}

/// Plain declarations are statements that assign to new slots.
const Node* Compiler::compile_plain_let(const syntax::Let& let, Place place) {
  Nodes statements;
  for (const syntax::Declaration& declaration : let.declarations) {
    if (!declaration.pattern.is_variable()) {
      statements.push_back(declare_first_solution(declaration));
      continue;
    }
    const Node* value = compile(*declaration.value);
    statements.push_back(make_assignment(declare(declaration.pattern.variable), value, place));
  }
  statements.push_back(compile(*let.body));
  return module_.make<Block>(place, statements);
}

const Node* Compiler::compile(const syntax::Let& let, Place place) {
  const Scope scope(*this);
  if (!let.dynamic && std::ranges::all_of(let.declarations, is_plain)) return compile_plain_let(let, place);
  std::vector<Declaration> declarations;
  for (const auto& [pattern, value] : let.declarations) {
    const auto* query = value->as<syntax::Embedded>();
    Declaration declaration{query != nullptr && lists_only_first(pattern)
                                ? compile(*query, value->place, pattern.first.size())
                                : compile(*value)};
    const std::size_t first_name = declared_.size();
    declaration.pattern = declare(pattern, let.dynamic);
    for (std::size_t i = first_name; let.dynamic && i < declared_.size(); ++i) {
      declaration.exports.emplace_back(find_local(declared_[i])->slot, global_index(declared_[i], place));
    }
    declarations.push_back(std::move(declaration));
  }
  return module_.make<Let>(place, std::move(declarations), compile(*let.body));
}

const Node* Compiler::compile(const syntax::For& statement, Place place) {
  const Scope scope(*this);
  const syntax::Expression& items = *statement.loop.value;
  const Function* counter = builtin_called(items, ns::xt("iota"));
  if (counter == nullptr) counter = builtin_called(items, ns::xt("iterate"));
  const Nodes source =
      counter != nullptr ? compile_all(items.as<syntax::Call>()->arguments).nodes : Nodes{compile(items)};
  SlotPattern pattern = declare(statement.loop.pattern);
  const Node* body = compile(*statement.body);
  if (counter == nullptr) return module_.make<CollectionLoop>(place, std::move(pattern), body, source[0]);
  return module_.make<CountingLoop>(place, std::move(pattern), body, *counter, source);
}

/// A parameter that is a pattern arrives in a slot of its own, and a `let` takes it apart.
const Node* Compiler::compile_body(const syntax::FunctionDefinition& definition) {
  const std::vector<syntax::Pattern>& parameters = definition.parameters;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    declare(parameters[i].is_variable() ? parameters[i].variable : "#" + std::to_string(i));
  }
  std::vector<Declaration> declarations;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].is_variable()) continue;
    declarations.push_back(
        {compile(syntax::Variable{declared_[i]}, definition.place), declare(parameters[i])});
  }
  const Node* body = compile(*definition.body);
  return declarations.empty() ? body : module_.make<Let>(definition.place, std::move(declarations), body);
}

}  // namespace rasqal_ext::ldscript
