#include "ldscript/library/higher_order.h"

#include <algorithm>
#include <unordered_set>

#include "datatypes/operators.h"
#include "ldscript/library/table.h"
#include "ldscript/values/iteration.h"
#include "ldscript/values/list_limits.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr const char* not_a_condition = "the function's result is neither true nor false";

Value funcall(Machine& machine, Arguments arguments) {
  return machine.call(machine.resolve(arguments[0], arguments.size() - 1), arguments.subspan(1));
}

Value apply(Machine& machine, Arguments arguments) {
  if (!is_iterable(arguments[1])) return Value::error("the arguments are not a list");
  const std::vector<Value> items = items_of(as_sequence(arguments[1]));  // the callee may change the list
  return machine.call(machine.resolve(arguments[0], items.size()), items);
}

/// Calls `arguments[0]` on the items of the other arguments, in step. The first iterable sets the
/// length, a shorter one repeats its last item, and any other value is passed whole.
class Walk {
 public:
  Walk(Machine& machine, Arguments arguments)
      : machine_(machine),
        function_(machine.resolve(arguments[0], arguments.size() - 1)),
        first_(std::ranges::find_if(arguments.subspan(1), is_iterable) - arguments.begin() - 1) {
    for (const Value& argument : arguments.subspan(1)) {
      const bool has_items = is_iterable(argument);
      lanes_.push_back({has_items ? as_sequence(argument) : argument, has_items});
    }
  }

  /// Gives `visit` each item of the first iterable and the function's result for it, until it
  /// returns the value to stop with. If it never does, the value is `at_end()`.
  template <class Visitor, class AtEnd>
  Value run(Visitor visit, AtEnd at_end) {
    if (!function_) return Value::error(no_such_function);
    if (first_ == std::ssize(lanes_)) return Value::error("no argument has items");
    Machine::Calls calls(machine_, function_, lanes_.size());
    const std::vector<Value>& leading = items_of(lanes_.begin()[first_].value);
    // NOLINTNEXTLINE(modernize-loop-convert): the function may add or remove items
    for (std::size_t index = 0; index < leading.size(); ++index) {
      Value* argument = &calls.argument(0);
      for (const Lane& lane : lanes_) {
        const Arguments items = lane.has_items ? Arguments(items_of(lane.value)) : Arguments(&lane.value, 1);
        if (items.empty()) return Value::error("one of the collections is empty");
        *argument++ = items[std::min(index, items.size() - 1)];
      }
      const Value item = leading[index];
      std::optional<Value> stop = visit(item, calls.next());
      if (stop) return *std::move(stop);
    }
    return at_end();
  }

  std::size_t size() const {
    return first_ == std::ssize(lanes_) ? 0 : items_of(lanes_.begin()[first_].value).size();
  }

 private:
  struct Lane {
    Value value;
    bool has_items;
  };

  Machine& machine_;
  Callable function_;
  std::ptrdiff_t first_;  ///< of the lanes that have items
  std::vector<Lane> lanes_;
};

using Stop = std::optional<Value>;

/// A Boolean or an error.
Value as_condition(const Value& result) {
  if (!result.is_bound()) return result;
  const std::optional<bool> truth = effective_boolean(result);
  return truth ? Value::boolean(*truth) : Value::error(not_a_condition);
}

Value map(Machine& machine, Arguments arguments) {
  return Walk(machine, arguments)
      .run([](const Value&, const Value& result) { return result.is_bound() ? Stop{} : result; },
           [] { return Value::boolean(true); });
}

Value map_list(Machine& machine, Arguments arguments) {
  Walk walk(machine, arguments);
  std::vector<Value> results = room_for(walk.size());
  const auto collect = [&](const Value&, Value result) -> Stop {
    if (!result.is_bound()) return result;
    results.push_back(std::move(result));
    return {};
  };
  return walk.run(collect, [&] { return make_list(std::move(results)); });
}

Value map_merge(Machine& machine, Arguments arguments) {
  std::vector<Value> merged;
  std::unordered_set<Value, decltype(&term_hash), decltype(&same_term)> seen(0, term_hash, same_term);
  const auto collect = [&](const Value&, const Value& result) -> Stop {
    if (!result.is_bound()) return result;
    for (const Value& item : result.is(Kind::List) ? Arguments(items_of(result)) : Arguments(&result, 1)) {
      machine.budget().tick();
      if (seen.insert(item).second) merged.push_back(item);
    }
    require_list_size(merged.size());
    return {};
  };
  return Walk(machine, arguments).run(collect, [&] { return make_list(std::move(merged)); });
}

Value map_list_in_place(CallContext& context, Arguments arguments) {
  if (!arguments[1].is(Kind::List)) return Value::error("no argument has items");
  auto item = items_of(arguments[1]).begin();
  const auto replace = [&](const Value&, Value result) -> Stop {
    if (!result.is_bound()) return result;
    *item++ = std::move(result);
    return {};
  };
  return Walk(static_cast<Context&>(context).machine(), arguments).run(replace, [&] { return arguments[1]; });
}

Value map_find(Machine& machine, Arguments arguments) {
  const auto look = [](const Value& item, const Value& result) -> Stop {
    Value holds = as_condition(result);
    if (!holds.is_bound()) return holds;
    return holds.truth() ? item : Stop{};
  };
  return Walk(machine, arguments).run(look, [] { return Value::error("no item passes the test"); });
}

Value map_find_list(Machine& machine, Arguments arguments) {
  std::vector<Value> found;
  const auto collect = [&](const Value& item, const Value& result) -> Stop {
    Value holds = as_condition(result);
    if (!holds.is_bound()) return holds;
    if (holds.truth()) found.push_back(item);
    return {};
  };
  return Walk(machine, arguments).run(collect, [&] { return make_list(std::move(found)); });
}

/// As with `||` and `&&`, one decisive item outweighs the errors of the others.
template <bool Decisive>
Value map_until(Machine& machine, Arguments arguments) {
  Value undecided = Value::boolean(!Decisive);
  const auto look = [&](const Value&, const Value& result) -> Stop {
    Value holds = as_condition(result);
    if (!holds.is_bound()) undecided = holds;
    return holds.is_bound() && holds.truth() == Decisive ? holds : Stop{};
  };
  return Walk(machine, arguments).run(look, [&] { return undecided; });
}

std::string builtin_named(Machine& machine, const Value& function) {
  const Function* builtin =
      function.is(Kind::Iri) ? find_function(machine.library().registry(), function.text()) : nullptr;
  return builtin != nullptr ? builtin->iri : "";
}

Value reduce_nothing(Machine& machine, const Value& function) {
  if (!function.is(Kind::Iri)) return make_list();
  const Callable overload = machine.namespaces().find(function.text(), 0);
  if (overload.procedure) return machine.call(overload, {});
  const std::string iri = builtin_named(machine, function);
  if (iri == ns::rq("plus")) return Value::integer(0);
  if (iri == ns::rq("concat")) return Value::string("");
  if (iri == ns::rq("and") || iri == ns::rq("or")) return Value::boolean(iri == ns::rq("and"));
  return make_list();
}

Value reduce(Machine& machine, Arguments arguments) {
  if (!is_iterable(arguments[1])) return Value::error("the second argument has no items");
  const Value sequence = as_sequence(arguments[1]);
  const std::vector<Value>& items = items_of(sequence);
  if (items.empty()) return reduce_nothing(machine, arguments[0]);
  const Callable function = machine.resolve(arguments[0], 2);
  if (!function) return Value::error(no_such_function);
  // The specification joins numbers this way, which CONCAT itself refuses.
  const bool joins = builtin_named(machine, arguments[0]) == ns::rq("concat");
  const auto item = [&](std::size_t index) {
    return joins && items[index].is_numeric() ? Value::string(items[index].lexical()) : items[index];
  };
  Value total = item(0);
  Machine::Calls calls(machine, function, 2);
  for (std::size_t i = 1; i < items.size() && total.is_bound(); ++i) {
    calls.argument(0).swap(total);
    calls.argument(1) = item(i);
    total = calls.next();
  }
  return total;
}

Value choose(Machine&, Arguments arguments) {
  const std::optional<bool> truth = effective_boolean(arguments[0]);
  return truth ? arguments[*truth ? 1 : 2] : Value::error("the condition is neither true nor false");
}

Value first_argument(Machine&, Arguments arguments) { return arguments[0]; }

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"funcall", {1, any}, Impure, funcall, "Calls a function, named or anonymous, with the other arguments.", "funcall(rq:mult, 6, 7)", "42"},
    {"apply", {2, 2}, Impure, apply, "Calls a function with the items of a list as its arguments.", "apply(rq:substr, xt:list('harbour', 1, 4))", "\"harb\""},
    {"map", {2, any}, Impure, map, "Calls a function on each item for its effect, and gives true.", "map(xt:self, xt:iota(3))", "true"},
    {"maplist", {2, any}, Impure, map_list, "The list of a function's results for each item.", "xt:content(maplist(rq:mult, xt:iota(3), 10))", "\"(10 20 30)\""},
    {"mapmerge", {2, any}, Impure, map_merge, "The distinct terms of the lists that a function gives for each item.", "xt:content(mapmerge(xt:iota, xt:list(2, 3)))", "\"(1 2 3)\""},
    {"mapfind", {2, any}, Impure, map_find, "The first item for which a function is true.", "mapfind(rq:gt, xt:list(2, 8, 5), 4)", "8"},
    {"mapfindlist", {2, any}, Impure, map_find_list, "The list of the items for which a function is true.", "xt:content(mapfindlist(rq:gt, xt:list(2, 8, 5), 4))", "\"(8 5)\""},
    {"mapany", {2, any}, Impure, map_until<true>, "Whether a function is true for some item.", "mapany(rq:isNumeric, xt:list('x', 2))", "true"},
    {"mapevery", {2, any}, Impure, map_until<false>, "Whether a function is true for all items.", "mapevery(rq:isNumeric, xt:list('x', 2))", "false"},
    {"reduce", {2, 2}, Impure, reduce, "Combines the items from the left with a function of two arguments.", "reduce(rq:mult, xt:iota(4))", "24"},
    {"if", {3, 3}, Pure, choose, "IF as a function value. All its arguments are evaluated.", "funcall(rq:if, 1 < 2, 'yes', 'no')", "\"yes\""},
    {"coalesce", {1, any}, Pure, first_argument, "COALESCE as a function value. All its arguments are evaluated.", "funcall(rq:coalesce, 1, 2)", "1"},
};
// clang-format on

}  // namespace

const Function& maplist_in_place() {
  static const Function function{
      .iri = ns::rq("maplist"), .arity = {2, any}, .body = map_list_in_place, .pure = false};
  return function;
}

void add_higher_order_functions(Registry& registry) { add_table(registry, ns::rq, table); }

}  // namespace rasqal_ext::ldscript
