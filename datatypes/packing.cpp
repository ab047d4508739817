// How numbers, moments and durations lie in a Value's two words, or in a box on the heap.
// The `mapped` store writes those words to the disk, so they may not change.
#include <limits>
#include <optional>

#include "datatypes/failure.h"
#include "datatypes/moment.h"
#include "datatypes/value.h"

namespace rasqal_ext {
namespace {

template <class T>
struct Boxed final : Object {
  explicit Boxed(T initial) : content(std::move(initial)) {}
  T content;
};

// A moment within some 140,000 years of 1970 packs its milliseconds above its timezone.
constexpr int millisecond_digits = 3;
constexpr int zone_bits = 11;
constexpr std::int64_t zone_mask = (1 << zone_bits) - 1;
constexpr std::int64_t no_zone = zone_mask;

std::optional<std::int64_t> pack(const Moment& moment) {
  const auto milliseconds = moment.instant.shifted(millisecond_digits).to_int64();
  std::int64_t packed = 0;
  if (!milliseconds || __builtin_mul_overflow(*milliseconds, zone_mask + 1, &packed)) return std::nullopt;
  return packed | (moment.zone ? *moment.zone + furthest_timezone : no_zone);
}

Moment unpack(std::int64_t packed) {
  const std::int64_t zone = packed & zone_mask;
  return {Decimal(packed >> zone_bits, millisecond_digits),
          zone == no_zone ? Timezone() : static_cast<int>(zone) - furthest_timezone};
}

}  // namespace

Value Value::of(Kind kind, const Decimal& number) {
  if (!number.is_small() || number.scale() > std::numeric_limits<std::uint8_t>::max()) {
    return make<Boxed<Decimal>>(kind, number);
  }
  Value value{kind, std::bit_cast<std::uint64_t>(number.unscaled())};
  value.tag_ |= static_cast<std::uint64_t>(number.scale()) << scale_shift;
  return value;
}

Decimal Value::decimal() const {
  if (!on_heap()) return {small_integer(), byte_at(scale_shift)};
  return is_spelled() ? canonical().decimal() : object<Boxed<Decimal>>().content;
}

Value Value::of(Kind kind, const Moment& moment) {
  const auto packed = pack(moment);
  return packed ? Value(kind, std::bit_cast<std::uint64_t>(*packed)) : make<Boxed<Moment>>(kind, moment);
}

Moment Value::moment() const {
  if (!on_heap()) return unpack(small_integer());
  return is_spelled() ? canonical().moment() : object<Boxed<Moment>>().content;
}

// A duration with one part is held as that number.
Value Value::of(Kind kind, const Duration& duration) {
  if (kind == Kind::Duration) return make<Boxed<Duration>>(kind, duration);
  return of(kind, kind == Kind::YearMonthDuration ? duration.months : duration.seconds);
}

Duration Value::duration() const {
  if (is(Kind::YearMonthDuration)) return {.months = decimal()};
  if (is(Kind::DayTimeDuration)) return {.seconds = decimal()};
  return canonical().object<Boxed<Duration>>().content;
}

Value Value::hand_over() {
  const auto is_unshared = [](const Value& value) {
    return !value.on_heap() || (value.is_counted() && value.heap()->references_ == 1);
  };
  if (is_container() || !is_unshared(*this) || (is_spelled() && !is_unshared(canonical())))
    return deep_copy();
  return std::exchange(*this, borrowed());
}

Value Value::deep_copy() const {
  check_invariant(!is_container(), "a container is never copied deeply");
  if (!on_heap()) return *this;
  if (is_spelled()) return with_spelling(canonical().deep_copy(), spelling());
  Value copy = is_exact_number() ? of(kind(), decimal())
               : is_moment()     ? of(kind(), moment())
               : is_duration()   ? of(kind(), duration())
                                 : with_text(kind(), text(), text_header().suffix());
  copy.tag_ |= std::uint64_t{byte_at(derived_shift)} << derived_shift;
  return copy;
}

}  // namespace rasqal_ext
