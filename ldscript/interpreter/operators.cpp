#include "datatypes/operators.h"

#include <functional>
#include <type_traits>

#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"

namespace rasqal_ext::ldscript {
namespace {

using Operator = Value (*)(const Value&, const Value&);

/// A longer chain is run by a loop, so that its length costs no stack.
constexpr std::size_t longest_nested_chain = 8;

Operator operator_of(char symbol) {
  switch (symbol) {
    case '+': return add;
    case '-': return subtract;
    case '*': return multiply;
    default: return divide;
  }
}

/// False when the result is not a 64-bit integer.
template <char Symbol>
bool apply_to_integers(std::int64_t a, std::int64_t b, std::int64_t& result) {
  if constexpr (Symbol == '+') return !__builtin_add_overflow(a, b, &result);
  if constexpr (Symbol == '-') return !__builtin_sub_overflow(a, b, &result);
  if constexpr (Symbol == '*') return !__builtin_mul_overflow(a, b, &result);
  return false;
}

template <char Symbol>
struct Arithmetic {
  template <class Left, class Right>
  class Of final : public Node {
   public:
    Of(Place place, Left left, Right right) : Node(place), left_(left), right_(right) {}

    Value evaluate(Frame& frame) const override {
      const Value& a = left_.get(frame);
      if (!a.is_bound()) [[unlikely]]
        return left_.error(frame, a);
      const Value& b = right_.get(frame);
      std::int64_t result = 0;
      if (a.is_small_integer() && b.is_small_integer() &&
          apply_to_integers<Symbol>(a.small_integer(), b.small_integer(), result)) [[likely]] {
        return Value::integer(result);
      }
      return on_other_values(frame, a, b);
    }

    std::optional<Offset> offset() const override {
      if constexpr (std::is_same_v<Left, InPlace> && std::is_same_v<Right, InPlace> &&
                    (Symbol == '+' || Symbol == '-')) {
        const Value* step = right_.location.constant;
        std::int64_t addend = 0;
        if (step != nullptr && step->is_small_integer() &&
            apply_to_integers<Symbol>(0, step->small_integer(), addend) && addend != 0) {
          return Offset{left_.location, addend};
        }
      }
      return std::nullopt;
    }

   private:
    /// Kept apart, so that the usual path saves no registers for it.
    [[gnu::noinline]] Value on_other_values(Frame& frame, const Value& a, const Value& b) const {
      return b.is_bound() ? checked(frame, operator_of(Symbol)(a, b)) : right_.error(frame, b);
    }

    Left left_;
    Right right_;
  };
};

template <class OnIntegers, Operator OnAny>
struct Comparison {
  template <class Left, class Right>
  class Of final : public Condition {
   public:
    Of(Place place, Left left, Right right) : Condition(place), left_(left), right_(right) {}

    Truth test(Frame& frame) const override {
      const Value& a = left_.get(frame);
      if (!a.is_bound()) [[unlikely]]
        return on_other_values(frame, a, a);
      const Value& b = right_.get(frame);
      if (a.is_small_integer() && b.is_small_integer()) {
        return truth(OnIntegers{}(a.small_integer(), b.small_integer()));
      }
      return on_other_values(frame, a, b);
    }

   private:
    [[gnu::noinline]] Truth on_other_values(Frame& frame, const Value& a, const Value& b) const {
      if (!a.is_bound()) return frame.machine.fail_condition(left_.error(frame, a));
      return truth_of(frame, b.is_bound() ? checked(frame, OnAny(a, b)) : right_.error(frame, b));
    }

    Left left_;
    Right right_;
  };
};

/// Null unless `list` is a list that has an item at `index`.
Value* item_at(const Value& list, const Value& index) {
  if (!list.is(Kind::List) || !index.is_small_integer()) return nullptr;
  const auto position = static_cast<std::size_t>(index.small_integer());
  return position < items_of(list).size() ? &items_of(list)[position] : nullptr;
}

/// xt:get, which reads a list directly and leaves all else to the library.
template <class Left>
class Subscript final : public Node {
 public:
  Subscript(Place place, Left left, const Node* key, const Function& general)
      : Node(place), left_(left), key_(key), general_(general) {}

  Value evaluate(Frame& frame) const override {
    const Value& collection = left_.get(frame);
    if (!collection.is_bound()) [[unlikely]]
      return left_.error(frame, collection);
    const Value key = key_.get(frame);
    if (const Value* item = item_at(collection, key)) return *item;
    return call_library(frame, collection, key);
  }

 private:
  [[gnu::noinline]] Value call_library(Frame& frame, const Value& collection, const Value& key) const {
    if (!key.is_bound()) return key;
    const Value arguments[] = {collection, key};
    return frame.machine.call(general_, arguments, place());
  }

  Left left_;
  Operand key_;
  const Function& general_;
};

/// xt:set or xt:swap of a list in a variable, which are the inner loops of most algorithms on lists.
template <bool Swaps>
class ListUpdate final : public Node {
 public:
  ListUpdate(Place place, InPlace list, const Node* index, const Node* last, const Function& general)
      : Node(place), list_(list), index_(index), last_(last), general_(general) {}

  Value evaluate(Frame& frame) const override {
    const Value& list = list_.get(frame);
    if (!list.is_bound()) [[unlikely]]
      return list_.error(frame, list);
    const Value index = index_.get(frame);
    if (!index.is_bound()) [[unlikely]]
      return Value::error(index.error_cause());
    const Value last = last_.get(frame);
    if (!last.is_bound()) [[unlikely]]
      return Value::error(last.error_cause());
    if (Value* item = item_at(list, index)) {
      if (!Swaps && !last.is_container()) return *item = last;
      if (Value* other = Swaps ? item_at(list, last) : nullptr) {
        item->swap(*other);
        return list;
      }
    }
    const Value arguments[] = {list, index, last};
    return frame.machine.call(general_, arguments, place());
  }

 private:
  InPlace list_;
  Operand index_;
  Operand last_;
  const Function& general_;
};

class LongChain final : public Node {
 public:
  LongChain(Place place, Nodes operands, std::string operators)
      : Node(place), operands_(std::move(operands)), operators_(std::move(operators)) {}

  Value evaluate(Frame& frame) const override {
    frame.machine.budget().tick(std::ssize(operators_));
    Value total = operands_[0]->evaluate(frame);
    for (std::size_t i = 0; i < operators_.size() && total.is_bound(); ++i) {
      const Value next = operands_[i + 1]->evaluate(frame);
      total = next.is_bound() ? checked(frame, operator_of(operators_[i])(total, next)) : next;
    }
    return total;
  }

 private:
  Nodes operands_;
  std::string operators_;
};

class Sign final : public Node {
 public:
  Sign(Place place, Value (*apply)(const Value&), const Node* operand)
      : Node(place), apply_(apply), operand_(operand) {}

  Value evaluate(Frame& frame) const override {
    const Value value = operand_->evaluate(frame);
    return value.is_bound() ? checked(frame, apply_(value)) : value;
  }

 private:
  Value (*apply_)(const Value&);
  const Node* operand_;
};

/// Calls `make` with the fastest way to get an operand. A variable that may be assigned is copied.
template <class Make>
const Node* with_access(const Node* node, bool may_be_assigned, Make make) {
  const std::optional<Location> location = node->location();
  return location && !may_be_assigned ? make(InPlace{node, *location}) : make(Computed{node});
}

}  // namespace

template <template <class, class> class Binary>
const Node* Compiler::make_binary(const Operands& operands, Place place) {
  return with_access(operands.nodes[0], operands.assign, [&](auto left) {
    return with_access(operands.nodes[1], operands.assign, [&](auto right) -> const Node* {
      return module_.make<Binary<decltype(left), decltype(right)>>(place, left, right);
    });
  });
}

const Node* Compiler::compile(const syntax::Arithmetic& chain, Place place) {
  Operands operands = compile_all(chain.operands);
  if (chain.operators.size() > longest_nested_chain) {
    return module_.make<LongChain>(place, std::move(operands.nodes), chain.operators);
  }
  const Node* total = operands.nodes[0];
  for (std::size_t i = 0; i < chain.operators.size(); ++i) {
    total = make_arithmetic(chain.operators[i], {{total, operands.nodes[i + 1]}, operands.assign}, place);
  }
  return total;
}

const Node* Compiler::make_arithmetic(char symbol, const Operands& operands, Place place) {
  const Value* a = operands.nodes[0]->constant();
  const Value* b = operands.nodes[1]->constant();
  if (a != nullptr && b != nullptr) {
    const Value folded = operator_of(symbol)(*a, *b);
    if (folded.is_bound()) return compile(syntax::Constant{folded}, place);
  }
  switch (symbol) {
    case '+': return make_binary<Arithmetic<'+'>::Of>(operands, place);
    case '-': return make_binary<Arithmetic<'-'>::Of>(operands, place);
    case '*': return make_binary<Arithmetic<'*'>::Of>(operands, place);
    default: return make_binary<Arithmetic<'/'>::Of>(operands, place);
  }
}

const Node* Compiler::make_sign(bool negative, const Node* operand, Place place) {
  return module_.make<Sign>(place, negative ? negate : unary_plus, operand);
}

const Node* Compiler::make_list_update(const std::string& iri, const Operands& operands, Place place) {
  const Nodes& nodes = operands.nodes;
  const bool swaps = iri == ns::xt("swap");
  const Function* general = swaps || iri == ns::xt("set") ? find(iri, 3).function : nullptr;
  if (general == nullptr || operands.assign || !nodes[0]->location()) return nullptr;
  code_.pure = false;
  const InPlace list{nodes[0], *nodes[0]->location()};
  if (swaps) return module_.make<ListUpdate<true>>(place, list, nodes[1], nodes[2], *general);
  return module_.make<ListUpdate<false>>(place, list, nodes[1], nodes[2], *general);
}

const Node* Compiler::make_intrinsic(const std::string& iri, const Operands& operands, Place place) {
  if (operands.nodes.size() == 1 && iri == ns::rq("not")) return make_not(operands.nodes[0], place);
  if (operands.nodes.size() == 3) return make_list_update(iri, operands, place);
  if (operands.nodes.size() != 2) return nullptr;
  if (iri == ns::xt("get")) {
    const Function* general = find(iri, 2).function;
    if (general == nullptr) return nullptr;
    code_.only_built_in = false;
    return with_access(operands.nodes[0], operands.assign, [&](auto list) -> const Node* {
      return module_.make<Subscript<decltype(list)>>(place, list, operands.nodes[1], *general);
    });
  }
  if (!iri.starts_with(ns::rq.iri)) return nullptr;
  const std::string name = iri.substr(ns::rq.iri.size());
  if (name == "eq") return make_binary<Comparison<std::equal_to<>, equal>::Of>(operands, place);
  if (name == "ne") return make_binary<Comparison<std::not_equal_to<>, not_equal>::Of>(operands, place);
  if (name == "lt") return make_binary<Comparison<std::less<>, less>::Of>(operands, place);
  if (name == "le") return make_binary<Comparison<std::less_equal<>, less_or_equal>::Of>(operands, place);
  if (name == "gt") return make_binary<Comparison<std::greater<>, greater>::Of>(operands, place);
  if (name == "ge")
    return make_binary<Comparison<std::greater_equal<>, greater_or_equal>::Of>(operands, place);
  return nullptr;
}

}  // namespace rasqal_ext::ldscript
