#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace rasqal_ext {

enum class Rounding : std::uint8_t { Floor, Ceiling, TowardsZero, HalfTowardsPositive, HalfToEven };

/// xsd:decimal and xsd:integer: an exact number of any size, `unscaled` × 10^-`scale`.
/// It needs no heap while `unscaled` fits 64 bits. Work on more digits than the limit allows is
/// refused before it starts.
class Decimal {
 public:
  /// A quotient that never ends is rounded after this many fractional, and significant, digits.
  static constexpr int division_digits = 24;

  Decimal(std::int64_t integer = 0) : unscaled_(integer) {}
  Decimal(std::int64_t unscaled, int scale) : unscaled_(unscaled), scale_(scale) {
    for (; scale_ > 0 && unscaled_ % 10 == 0; --scale_) unscaled_ /= 10;
  }

  static std::optional<Decimal> parse(std::string_view lexical);
  static std::optional<Decimal> parse_integer(std::string_view lexical);
  /// The fewest digits that read back as `number`. Empty for NaN and the infinities.
  static std::optional<Decimal> from(double number);
  static std::optional<Decimal> from(float number);
  /// Every digit of the binary fraction: 0.1 has 55. Empty for NaN and the infinities.
  static std::optional<Decimal> exactly(double number);

  /// As in XSD 1.1, a whole number has no decimal point.
  void append_canonical(std::string& out) const;
  std::string canonical() const;
  double to_double() const;
  float to_float() const;
  std::optional<std::int64_t> to_int64() const;

  bool is_small() const { return big_ == nullptr; }
  /// Of a small number.
  std::int64_t unscaled() const { return unscaled_; }
  /// The number of fractional digits, trailing zeros left out.
  int scale() const { return scale_; }
  bool is_integer() const { return scale_ == 0; }
  int sign() const { return (unscaled_ > 0 ? 1 : 0) - (unscaled_ < 0 ? 1 : 0); }

  /// This number times 10^`places`.
  Decimal shifted(int places) const;
  /// Keeps `digits` fractional digits; a negative count rounds to tens, hundreds and so on.
  Decimal rounded(Rounding rounding, int digits = 0) const;
  Decimal abs() const { return sign() < 0 ? -*this : *this; }
  Decimal operator-() const { return Decimal() - *this; }

  friend Decimal operator+(const Decimal& a, const Decimal& b);
  friend Decimal operator-(const Decimal& a, const Decimal& b);
  friend Decimal operator*(const Decimal& a, const Decimal& b);
  friend std::strong_ordering operator<=>(const Decimal& a, const Decimal& b);
  friend bool operator==(const Decimal& a, const Decimal& b) { return std::is_eq(a <=> b); }

  struct Division;
  // No divisor may be zero.
  /// op:numeric-divide: exact whenever the quotient ends.
  Decimal divided_by(const Decimal& divisor) const;
  /// op:numeric-integer-divide and op:numeric-mod: the remainder has this number's sign.
  Division truncating_division(const Decimal& divisor) const;
  /// The remainder has the divisor's sign.
  Division floor_division(const Decimal& divisor) const;

 private:
  struct Big;

  std::int64_t unscaled_ = 0;  ///< only the sign, when there is a `big_`
  int scale_ = 0;
  std::shared_ptr<const Big> big_;
};

struct Decimal::Division {
  Decimal quotient;
  Decimal remainder;
};

}  // namespace rasqal_ext
