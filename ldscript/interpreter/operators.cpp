#include "datatypes/operators.h"

#include <type_traits>

#include "datatypes/vocabulary.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"
#include "ldscript/values/map.h"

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

/// Null unless `list` is a list that has an item at `index`.
[[gnu::always_inline]] inline Value* item_at(const Value& list, std::int64_t index) {
  const auto position = static_cast<std::size_t>(index);
  return list.is(Kind::List) && position < items_of(list).size() ? &items_of(list)[position] : nullptr;
}

[[gnu::always_inline]] inline Value* item_at(const Value& list, const Value& index) {
  return index.is_small_integer() ? item_at(list, index.small_integer()) : nullptr;
}

/// xt:get, which reads a list or a map directly and leaves all else to the library.
template <class Left>
class Subscript final : public Node {
 public:
  Subscript(Place place, Left left, const Node* key, const Function& general)
      : Node(place), left_(left), key_(key), general_(general) {}

  [[gnu::always_inline]] Value evaluate(Frame& frame) const override {
    const Value& collection = left_.get(frame);
    std::int64_t index = 0;
    const Value* item = key_.shortcut.read(frame, index) ? item_at(collection, index) : nullptr;
    return item != nullptr ? *item : look_up(frame, collection);
  }

  Truth test(Frame& frame) const override { return truth_of(frame, evaluate(frame)); }

  const Left& collection() const { return left_; }
  const Offset& index() const { return key_.shortcut; }

 private:
  [[gnu::noinline]] Value look_up(Frame& frame, const Value& collection) const {
    if (!collection.is_bound()) return left_.error(frame, collection);
    Value key = key_.get(frame);
    if (!key.is_bound()) return key;
    if (const Value* found =
            collection.is(Kind::Map) ? map_of(collection).find(key) : item_at(collection, key))
      return *found;
    const Value arguments[] = {collection, std::move(key)};
    return frame.machine.call(general_, arguments, place());
  }

  Left left_;
  Operand key_;
  const Function& general_;
};

/// A third way to get an operand, for an item of a list in a variable.
struct ListItem : Computed {
  Location list;
  Offset index;

  bool read(const Frame& frame, std::int64_t& integer) const {
    std::int64_t position = 0;
    const Value* item = index.read(frame, position) ? item_at(list.read(frame), position) : nullptr;
    if (item == nullptr) return false;
    integer = item->small_integer();
    return item->is_small_integer();
  }
};

/// Whether both can be tried as integers with no call, so that the usual path saves no registers.
template <class Left, class Right>
constexpr bool are_readable = !std::is_same_v<Left, Computed> && !std::is_same_v<Right, Computed>;

template <class Left, class Right>
constexpr bool are_in_place = std::is_same_v<Left, InPlace> && std::is_same_v<Right, InPlace>;

template <char Symbol>
struct Arithmetic {
  template <class Left, class Right>
  class Of final : public Node {
   public:
    Of(Place place, Left left, Right right) : Node(place), left_(left), right_(right) {}

    Value evaluate(Frame& frame) const override {
      if constexpr (are_readable<Left, Right>) {
        std::int64_t a = 0;
        std::int64_t b = 0;
        if (left_.read(frame, a) && right_.read(frame, b) && apply_to_integers<Symbol>(a, b, a)) [[likely]]
          return Value::integer(a);
        return get_apart(frame);
      }
      return get_and_apply(frame);
    }

    std::optional<Offset> offset() const override {
      if constexpr (are_in_place<Left, Right> && (Symbol == '+' || Symbol == '-')) {
        const Value* step = right_.node->constant();
        std::int64_t addend = 0;
        if (step != nullptr && step->is_small_integer() &&
            apply_to_integers<Symbol>(0, step->small_integer(), addend) && addend != 0) {
          return Offset{left_.location, addend};
        }
      }
      return std::nullopt;
    }

   private:
    [[gnu::always_inline]] Value get_and_apply(Frame& frame) const {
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
    [[gnu::noinline]] Value get_apart(Frame& frame) const { return get_and_apply(frame); }
    [[gnu::noinline]] Value on_other_values(Frame& frame, const Value& a, const Value& b) const {
      return b.is_bound() ? checked(frame, operator_of(Symbol)(a, b)) : right_.error(frame, b);
    }

    Left left_;
    Right right_;
  };
};

template <class Left, class Right>
class Comparison final : public Condition {
 public:
  Comparison(Place place, Left left, Right right, Orders on_integers, Operator on_any)
      : Condition(place), left_(left), right_(right), on_integers_(on_integers), on_any_(on_any) {}

  Truth test(Frame& frame) const override {
    if constexpr (are_readable<Left, Right>) {
      std::int64_t a = 0;
      std::int64_t b = 0;
      if (left_.read(frame, a) && right_.read(frame, b)) return truth(on_integers_.admit(a, b));
    }
    return get_and_compare(frame);
  }

  std::optional<Relation> relation() const override {
    if constexpr (are_in_place<Left, Right>) return Relation{left_.location, right_.location, on_integers_};
    return std::nullopt;
  }

 private:
  [[gnu::noinline]] Truth get_and_compare(Frame& frame) const {
    const Value& a = left_.get(frame);
    if (!a.is_bound()) [[unlikely]]
      return frame.machine.fail_condition(left_.error(frame, a));
    const Value& b = right_.get(frame);
    if (a.is_small_integer() && b.is_small_integer())
      return truth(on_integers_.admit(a.small_integer(), b.small_integer()));
    return truth_of(frame, b.is_bound() ? checked(frame, on_any_(a, b)) : right_.error(frame, b));
  }

  Left left_;
  Right right_;
  Orders on_integers_;
  Operator on_any_;
};

struct NamedComparison {
  std::string_view name;
  Orders on_integers;
  Operator on_any;
};

constexpr NamedComparison comparisons[] = {
    {"eq", {Orders::Equal}, equal},     {"ne", {Orders::Less | Orders::Greater}, not_equal},
    {"lt", {Orders::Less}, less},       {"le", {Orders::Less | Orders::Equal}, less_or_equal},
    {"gt", {Orders::Greater}, greater}, {"ge", {Orders::Greater | Orders::Equal}, greater_or_equal}};

/// xt:set or xt:swap of a list in a variable, which are the inner loops of most algorithms on lists.
template <bool Swaps>
class ListUpdate final : public Node {
 public:
  ListUpdate(Place place, InPlace list, const Node* index, const Node* last, const Function& general)
      : Node(place), list_(list), index_(index), last_(last), general_(general) {}

  Value evaluate(Frame& frame) const override {
    const Value& list = list_.get(frame);
    return list.is_bound() ? finish(frame, index_.get(frame)) : list_.error(frame, list);
  }

  const char* perform(Frame& frame) const override {
    const Value& list = list_.get(frame);
    if (!list.is(Kind::List)) return Node::perform(frame);
    const Value index = index_.get(frame);
    if constexpr (Swaps) {
      std::int64_t last = 0;
      Value* item = item_at(list, index);
      Value* other = last_.shortcut.read(frame, last) ? item_at(list, last) : nullptr;
      if (item == nullptr || other == nullptr) return finish(frame, index).error_cause();
      item->swap(*other);
    } else {
      const Value* last = last_.peek(frame);
      Value* item = last != nullptr && !last->is_container() ? item_at(list, index) : nullptr;
      if (item == nullptr) return finish(frame, index).error_cause();
      *item = *last;
    }
    return nullptr;
  }

 private:
  [[gnu::noinline]] Value finish(Frame& frame, const Value& index) const {
    if (!index.is_bound()) return index;
    const Value& list = list_.get(frame);
    Value last = last_.get(frame);
    if (!last.is_bound()) return last;
    if (Value* item = !Swaps && !last.is_container() ? item_at(list, index) : nullptr) return *item = last;
    const Value arguments[] = {list, index, std::move(last)};
    return frame.machine.call(general_, arguments, place());
  }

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

/// The same, for an operator on numbers.
template <class Make>
const Node* with_operand(const Node* node, bool may_be_assigned, Make make) {
  const auto* item = dynamic_cast<const Subscript<InPlace>*>(node);
  return item != nullptr ? make(ListItem{{node}, item->collection().location, item->index()})
                         : with_access(node, may_be_assigned, make);
}

}  // namespace

template <template <class, class> class Binary, class... Details>
const Node* Compiler::make_binary(const Operands& operands, Place place, Details... details) {
  return with_operand(operands.nodes[0], operands.assign, [&](auto left) {
    return with_operand(operands.nodes[1], operands.assign, [&](auto right) -> const Node* {
      return module_.make<Binary<decltype(left), decltype(right)>>(place, left, right, details...);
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
  for (const NamedComparison& comparison : comparisons) {
    if (name == comparison.name)
      return make_binary<Comparison>(operands, place, comparison.on_integers, comparison.on_any);
  }
  return nullptr;
}

}  // namespace rasqal_ext::ldscript
