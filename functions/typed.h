#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "datatypes/cast.h"
#include "datatypes/container.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "functions/call_context.h"
#include "functions/function.h"

/// `typed<f>` turns a plain C++ function into a built-in. The types of its parameters give the
/// arity and the checks on the arguments; it may take the CallContext first, and optionals last.
namespace rasqal_ext {

struct Implementation {
  Arity arity;
  Value (*body)(CallContext&, Arguments);
  FindFlaw find_flaw = nullptr;

  constexpr Implementation checked_by(FindFlaw check) const { return {arity, body, check}; }
};

/// A number of any type.
struct Number {
  const Value& value;
};
/// A string with or without a language tag.
struct Text {
  const Value& value;
};
/// A value in the value space of the kind's datatype, converted to that kind.
template <Kind kind>
struct In {
  Value value;
};
using Items = std::vector<Value>;

/// Reads an argument as a T. `refusal` is null for an argument that fits.
template <class T>
struct Parameter;

template <>
struct Parameter<Value> {
  static const char* refusal(const Value& /*argument*/) { return nullptr; }
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): the arguments outlive the call
  static const Value& read(const Value& argument) { return argument; }
};

template <>
struct Parameter<std::string_view> {
  static const char* refusal(const Value& argument) {
    return argument.is(Kind::String) ? nullptr : "an argument is not a string without a language tag";
  }
  static std::string_view read(const Value& argument) { return argument.text(); }
};

template <>
struct Parameter<Text> {
  static const char* refusal(const Value& argument) {
    return argument.is_text() ? nullptr : "an argument is not a string";
  }
  static Text read(const Value& argument) { return {argument}; }
};

template <>
struct Parameter<Number> {
  static const char* refusal(const Value& argument) {
    return argument.is_numeric() ? nullptr : "an argument is not a number";
  }
  static Number read(const Value& argument) { return {argument}; }
};

template <>
struct Parameter<double> : Parameter<Number> {
  static double read(const Value& argument) { return to_double(argument); }
};

/// An integer beyond 64 bits becomes the nearest one within them.
template <>
struct Parameter<std::int64_t> {
  static const char* refusal(const Value& argument) {
    return datatype_of(Kind::Integer).has_value(argument) ? nullptr : "an argument is not an integer";
  }
  static std::int64_t read(const Value& argument) {
    return to_int64(argument).value_or(argument.decimal().sign() * std::numeric_limits<std::int64_t>::max());
  }
};

template <>
struct Parameter<Items> {
  static const char* refusal(const Value& argument) {
    return argument.is(Kind::List) ? nullptr : "an argument is not a list";
  }
  static const Items& read(const Value& argument) { return items_of(argument); }
};

template <Kind kind>
struct Parameter<In<kind>> {
  static const char* refusal(const Value& argument) {
    return argument.is(kind) || datatype_of(kind).has_value(argument)
               ? nullptr
               : "an argument does not have the datatype that the function needs";
  }
  static In<kind> read(const Value& argument) {
    return {argument.is(kind) ? argument : cast(argument, kind)};
  }
};

/// Admits the making of a string of this size.
inline void require_string(std::size_t bytes) {
  constexpr std::size_t bytes_per_tick = 64;
  Budget& budget = current_budget();
  budget.require(&Limits::string_bytes, bytes);
  budget.reserve_memory(bytes);
  budget.tick(static_cast<std::int64_t>(bytes / bytes_per_tick));
}

inline Value to_result(Value value) { return value; }
inline Value to_result(bool truth) { return Value::boolean(truth); }
inline Value to_result(std::size_t count) { return Value::integer(static_cast<std::int64_t>(count)); }
inline Value to_result(std::string_view text) {
  require_string(text.size());
  return Value::string(text);
}

namespace detail {

template <class T>
struct Slot {
  static constexpr bool required = true;
  static const char* refusal(Arguments arguments, std::size_t i) {
    return Parameter<T>::refusal(arguments[i]);
  }
  static decltype(auto) read(Arguments arguments, std::size_t i) { return Parameter<T>::read(arguments[i]); }
};

template <class T>
struct Slot<std::optional<T>> {
  static constexpr bool required = false;
  static const char* refusal(Arguments arguments, std::size_t i) {
    return i < arguments.size() ? Slot<T>::refusal(arguments, i) : nullptr;
  }
  static std::optional<T> read(Arguments arguments, std::size_t i) {
    return i < arguments.size() ? std::optional<T>(Slot<T>::read(arguments, i)) : std::nullopt;
  }
};

template <auto function, class... Slots>
Value unpack_and_call(CallContext& context, Arguments arguments) {
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    const char* cause = nullptr;
    const bool refused = (((cause = Slots::refusal(arguments, I)) != nullptr) || ...);
    if (refused) return Value::error(cause);
    if constexpr (std::is_invocable_v<decltype(function), CallContext&,
                                      decltype(Slots::read(arguments, I))...>) {
      return to_result(function(context, Slots::read(arguments, I)...));
    } else {
      return to_result(function(Slots::read(arguments, I)...));
    }
  }(std::index_sequence_for<Slots...>());
}

template <auto function, class... Slots>
constexpr Implementation with_slots{{(std::size_t{Slots::required} + ... + 0), sizeof...(Slots)},
                                    unpack_and_call<function, Slots...>};

template <auto function, class Result, class... Parameters>
constexpr Implementation deduce(Result (* /*signature*/)(Parameters...)) {
  return with_slots<function, Slot<std::remove_cvref_t<Parameters>>...>;
}

template <auto function, class Result, class... Parameters>
constexpr Implementation deduce(Result (* /*signature*/)(CallContext&, Parameters...)) {
  return with_slots<function, Slot<std::remove_cvref_t<Parameters>>...>;
}

}  // namespace detail

template <auto function>
inline constexpr Implementation typed = detail::deduce<function>(function);

/// For a body that reads its own arguments, of which there are `least` or more.
constexpr Implementation variadic(std::size_t least, Value (*body)(CallContext&, Arguments)) {
  return {{least, Arity::any}, body};
}

}  // namespace rasqal_ext
