#include "plugin/languages/versa/extensions.h"

#include <array>
#include <cmath>

#include "datatypes/container.h"
#include "datatypes/operators.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::languages::versa {
namespace {

constexpr double largest_exact_integer = 0x1p53;

/// Versa has no integers, and a traversal gives a list where a function wants one value. So an
/// argument has several readings; a built-in function gets the first that it accepts.
struct Reading {
  bool unwraps_lists;
  bool makes_integers;
};
constexpr std::array readings{Reading{true, false}, Reading{true, true}, Reading{false, false},
                              Reading{false, true}};

Value to_value(const Item& item, bool makes_integers) {
  if (item.is_collection()) {
    const Descent descent;
    std::vector<Value> values;
    for (const Item& member : item.as_list()) values.push_back(to_value(member, makes_integers));
    return make_list(std::move(values));
  }
  if (makes_integers && item.is(Item::Type::Number)) {
    const double number = item.as_number();
    if (number == std::trunc(number) && std::abs(number) <= largest_exact_integer) {
      return Value::integer(static_cast<std::int64_t>(number));
    }
  }
  return item.term();
}

Item from_value(const Value& value, Item (*scalar)(const Value&)) {
  if (!value.is_bound()) return {};
  if (!value.is(Kind::List)) return scalar(value);
  const Descent descent;
  Items items;
  for (const Value& member : items_of(value)) append(items, from_value(member, scalar));
  return Item::list(std::move(items));
}

Item computed(const Value& value) {
  if (value.is_numeric()) return Item::number(to_double(value));
  return value.is(Kind::Boolean) ? Item::boolean(value.truth()) : Item::node(value);
}

}  // namespace

Value to_value(const Item& item) { return to_value(item, false); }

Item from_term(const Value& term) { return from_value(term, Item::node); }

Item ExtensionCall::operator()(Run& run, std::span<const Item> arguments) const {
  ldscript::Context& context = run.execution().context();
  const Function* builtin = context.library().registry().find(iri);
  const bool is_pure = builtin != nullptr && builtin->pure;
  if (!is_pure) run.note_effect();
  // A function with effects gets one try. LDScript's own take indexes and counts as integers only.
  const std::size_t only_try = iri.starts_with(ns::xt.iri) ? 1 : 0;
  Value result;
  for (const Reading& reading :
       is_pure ? std::span<const Reading>(readings) : std::span(&readings[only_try], 1)) {
    std::vector<Value> values;
    for (const Item& argument : arguments) {
      const bool is_unwrapped =
          reading.unwraps_lists && argument.as_list().size() == 1 && !is_written_as_list[values.size()];
      values.push_back(
          to_value(is_unwrapped ? argument.as_list().front() : argument, reading.makes_integers));
    }
    result = context.call(iri, values);
    if (result.is_bound()) break;
  }
  if (context.options().trace_errors && result.error_cause() != nullptr) {
    context.machine().trace(short_name(iri) + ": " + result.error_cause(),
                            syntax::PlaceCounter(*site.text).advance_to(site.offset));
  }
  return from_value(result, computed);
}

}  // namespace rasqal_ext::languages::versa
