#include "datatypes/decimal.h"

#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <cmath>
#include <limits>
#include <numbers>

#include "datatypes/floating.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext {
namespace {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

constexpr int small_digits = std::numeric_limits<std::int64_t>::digits10;
constexpr std::int64_t smallest = std::numeric_limits<std::int64_t>::min();
constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();

constexpr auto powers_of_ten = [] {
  std::array<std::int64_t, small_digits + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

std::int64_t small_power_of_ten(int exponent) { return powers_of_ten[static_cast<std::size_t>(exponent)]; }

/// Admits the work on a number of this length.
void require_digits(std::int64_t digits) {
  Budget& budget = current_budget();
  budget.require(&Limits::digits, static_cast<std::uint64_t>(digits));
  if (digits > std::numeric_limits<int>::max()) budget.refuse(&Limits::digits);
  budget.tick(digits / small_digits);
}

/// The number of digits, or one less.
std::int64_t least_digits(const BigInteger& number) {
  if (number.is_zero()) return 1;
  constexpr double digits_per_bit = std::numbers::ln2 / std::numbers::ln10;
  return static_cast<std::int64_t>(static_cast<double>(msb(abs(number))) * digits_per_bit) + 1;
}

BigInteger power(unsigned base, std::int64_t exponent) {
  return pow(BigInteger(base), static_cast<unsigned>(exponent));
}

BigInteger times_power_of_ten(const BigInteger& number, std::int64_t exponent) {
  if (exponent == 0) return number;
  if (exponent <= small_digits) return number * small_power_of_ten(static_cast<int>(exponent));
  return number * power(10, exponent);
}

/// Divides by `factor` (ten at most) as often as that is exact, but no more than `most` times.
int remove_factor(BigInteger& number, std::uint64_t factor, int most = std::numeric_limits<int>::max()) {
  if (most == 0 || integer_modulus(number, factor) != 0) return 0;
  int removed = 0;
  for (const int stride : {small_digits, 1}) {
    std::uint64_t divisor = 1;
    for (int i = 0; i < stride; ++i) divisor *= factor;
    for (; most - removed >= stride && integer_modulus(number, divisor) == 0; removed += stride) {
      number /= divisor;
    }
  }
  return removed;
}

/// Two small numbers over one scale.
struct Aligned {
  std::int64_t a;
  std::int64_t b;
  int scale;
};

std::optional<Aligned> align(const Decimal& a, const Decimal& b) {
  if (!a.is_small() || !b.is_small()) return std::nullopt;
  Aligned pair{a.unscaled(), b.unscaled(), std::max(a.scale(), b.scale())};
  const int gap = std::abs(a.scale() - b.scale());
  std::int64_t& coarser = a.scale() < b.scale() ? pair.a : pair.b;
  if (gap > small_digits || __builtin_mul_overflow(coarser, small_power_of_ten(gap), &coarser)) {
    return std::nullopt;
  }
  return pair;
}

/// The quotient, if it ends before the dividend outgrows 64 bits.
std::optional<Decimal> divide_small(std::int64_t dividend, std::int64_t divisor) {
  if (dividend == smallest) return std::nullopt;
  for (int scale = 0;; ++scale) {
    if (dividend % divisor == 0) return Decimal(dividend / divisor, scale);
    if (__builtin_mul_overflow(dividend, 10, &dividend)) return std::nullopt;
  }
}

template <class Real>
std::optional<Decimal> shortest_digits(Real number) {
  if (!std::isfinite(number)) return std::nullopt;
  const Scientific form = to_scientific(number);
  return Decimal::parse(form.mantissa)->shifted(form.exponent);
}

}  // namespace

struct Decimal::Big {
  BigInteger unscaled;

  static BigInteger of(const Decimal& number) {
    return number.big_ ? number.big_->unscaled : BigInteger(number.unscaled_);
  }
  static BigInteger at_scale(const Decimal& number, int scale) {
    return times_power_of_ten(of(number), scale - number.scale_);
  }

  static Decimal make(BigInteger unscaled, std::int64_t scale) {
    if (unscaled.is_zero()) return {};
    require_digits(std::max(least_digits(unscaled), scale));
    Decimal number;
    number.scale_ = static_cast<int>(scale) - remove_factor(unscaled, 10, static_cast<int>(scale));
    if (unscaled >= smallest && unscaled <= largest) {
      number.unscaled_ = unscaled.convert_to<std::int64_t>();
    } else {
      number.unscaled_ = unscaled.sign();
      number.big_ = std::make_shared<const Big>(Big{std::move(unscaled)});
    }
    return number;
  }
};

std::optional<Decimal> Decimal::parse(std::string_view lexical) {
  Cursor cursor(lexical);
  const bool negative = cursor.skip_sign();
  std::string_view whole = cursor.digits();
  std::string_view fraction = cursor.skip('.') ? cursor.digits() : std::string_view();
  if (!cursor.at_end() || (whole.empty() && fraction.empty())) return std::nullopt;

  while (whole.starts_with('0')) whole.remove_prefix(1);
  while (fraction.ends_with('0')) fraction.remove_suffix(1);
  if (whole.size() + fraction.size() <= small_digits) {
    std::int64_t unscaled = 0;
    for (const char digit : whole) unscaled = unscaled * 10 + (digit - '0');
    for (const char digit : fraction) unscaled = unscaled * 10 + (digit - '0');
    return Decimal(negative ? -unscaled : unscaled, static_cast<int>(fraction.size()));
  }
  require_digits(std::ssize(whole) + std::ssize(fraction));
  std::string digits = std::string(whole).append(fraction);
  digits.erase(0, digits.find_first_not_of('0'));  // Boost would read an octal number
  const BigInteger unscaled(digits);
  return Big::make(negative ? -unscaled : unscaled, std::ssize(fraction));
}

std::optional<Decimal> Decimal::parse_integer(std::string_view lexical) {
  if (lexical.find('.') != std::string_view::npos) return std::nullopt;
  return parse(lexical);
}

std::optional<Decimal> Decimal::from(double number) { return shortest_digits(number); }
std::optional<Decimal> Decimal::from(float number) { return shortest_digits(number); }

std::optional<Decimal> Decimal::exactly(double number) {
  if (!std::isfinite(number)) return std::nullopt;
  constexpr int bits = std::numeric_limits<double>::digits;
  int exponent = 0;
  const BigInteger mantissa(static_cast<std::int64_t>(std::ldexp(std::frexp(number, &exponent), bits)));
  exponent -= bits;
  // To halve is to multiply by five, and to move the point.
  return exponent >= 0 ? Big::make(mantissa * power(2, exponent), 0)
                       : Big::make(mantissa * power(5, -exponent), -exponent);
}

void Decimal::append_canonical(std::string& out) const {
  const std::size_t first_digit = out.size() + (sign() < 0 ? 1 : 0);
  if (big_) {
    out += big_->unscaled.str();
  } else {
    append_number(out, unscaled_);
  }
  if (scale_ == 0) return;
  const auto fraction = static_cast<std::size_t>(scale_);
  const std::size_t digits = out.size() - first_digit;
  if (digits <= fraction) out.insert(first_digit, fraction + 1 - digits, '0');
  out.insert(out.size() - fraction, 1, '.');
}

std::string Decimal::canonical() const {
  std::string text;
  append_canonical(text);
  return text;
}

double Decimal::to_double() const {
  // One division of two exact doubles rounds correctly.
  constexpr std::int64_t exact = std::int64_t{1} << std::numeric_limits<double>::digits;
  if (is_small() && (scale_ == 0 || (scale_ <= small_digits && -exact <= unscaled_ && unscaled_ <= exact))) {
    return static_cast<double>(unscaled_) / static_cast<double>(small_power_of_ten(scale_));
  }
  return *parse_floating<double>(canonical());
}

float Decimal::to_float() const {
  if (is_small() && scale_ == 0) return static_cast<float>(unscaled_);
  return *parse_floating<float>(canonical());
}

std::optional<std::int64_t> Decimal::to_int64() const {
  if (!is_small() || !is_integer()) return std::nullopt;
  return unscaled_;
}

Decimal Decimal::shifted(int places) const {
  const std::int64_t scale = std::int64_t{scale_} - places;
  if (is_small() && scale >= 0 && scale <= small_digits) return {unscaled_, static_cast<int>(scale)};
  if (scale >= 0) return Big::make(Big::of(*this), scale);
  if (-scale <= small_digits && is_small())
    return Decimal(unscaled_) * small_power_of_ten(static_cast<int>(-scale));
  require_digits(-scale);
  return Big::make(times_power_of_ten(Big::of(*this), -scale), 0);
}

Decimal Decimal::rounded(Rounding rounding, int digits) const {
  if (scale_ <= digits) return *this;
  const auto [below, rest] = shifted(digits).floor_division(1);
  if (rest.sign() == 0) return *this;
  const Decimal half(5, 1);
  bool up = false;
  switch (rounding) {
    case Rounding::Floor: break;
    case Rounding::Ceiling: up = true; break;
    case Rounding::TowardsZero: up = sign() < 0; break;
    case Rounding::HalfTowardsPositive: up = rest >= half; break;
    case Rounding::HalfToEven:
      up = rest == half ? below.floor_division(2).remainder == 1 : rest > half;
      break;
  }
  return (up ? below + 1 : below).shifted(-digits);
}

Decimal operator+(const Decimal& a, const Decimal& b) {
  std::int64_t sum = 0;
  if (const auto pair = align(a, b); pair && !__builtin_add_overflow(pair->a, pair->b, &sum)) {
    return {sum, pair->scale};
  }
  const int scale = std::max(a.scale_, b.scale_);
  return Decimal::Big::make(Decimal::Big::at_scale(a, scale) + Decimal::Big::at_scale(b, scale), scale);
}

Decimal operator-(const Decimal& a, const Decimal& b) {
  std::int64_t difference = 0;
  if (const auto pair = align(a, b); pair && !__builtin_sub_overflow(pair->a, pair->b, &difference)) {
    return {difference, pair->scale};
  }
  const int scale = std::max(a.scale_, b.scale_);
  return Decimal::Big::make(Decimal::Big::at_scale(a, scale) - Decimal::Big::at_scale(b, scale), scale);
}

Decimal operator*(const Decimal& a, const Decimal& b) {
  const std::int64_t scale = std::int64_t{a.scale_} + b.scale_;
  std::int64_t product = 0;
  if (a.is_small() && b.is_small() && scale <= small_digits &&
      !__builtin_mul_overflow(a.unscaled_, b.unscaled_, &product)) {
    return {product, static_cast<int>(scale)};
  }
  const BigInteger left = Decimal::Big::of(a);
  const BigInteger right = Decimal::Big::of(b);
  require_digits(least_digits(left) + least_digits(right) - 1);
  return Decimal::Big::make(left * right, scale);
}

std::strong_ordering operator<=>(const Decimal& a, const Decimal& b) {
  if (const auto pair = align(a, b)) return pair->a <=> pair->b;
  if (a.sign() != b.sign()) return a.sign() <=> b.sign();
  const int scale = std::max(a.scale_, b.scale_);
  return Decimal::Big::at_scale(a, scale).compare(Decimal::Big::at_scale(b, scale)) <=> 0;
}

Decimal Decimal::divided_by(const Decimal& divisor) const {
  if (const auto pair = align(*this, divisor)) {
    if (auto quotient = divide_small(pair->a, pair->b)) return *std::move(quotient);
  }
  const int common_scale = std::max(scale_, divisor.scale_);
  const BigInteger numerator = Big::at_scale(*this, common_scale) * divisor.sign();
  const BigInteger denominator = Big::at_scale(divisor, common_scale) * divisor.sign();

  // The quotient ends if the denominator's factors other than two and five cancel.
  BigInteger other_factors = denominator;
  const int twos = remove_factor(other_factors, 2);
  const int fives = remove_factor(other_factors, 5);
  const bool ends = (numerator % other_factors).is_zero();
  const std::int64_t leading_zeros = least_digits(denominator) - least_digits(numerator);
  const std::int64_t scale =
      ends ? std::max(twos, fives) : division_digits + std::max<std::int64_t>(leading_zeros, 0);
  require_digits(scale);

  BigInteger quotient;
  BigInteger remainder;
  divide_qr(times_power_of_ten(numerator, scale), denominator, quotient, remainder);
  if (boost::multiprecision::abs(remainder) * 2 > denominator) quotient += numerator.sign();
  return Big::make(std::move(quotient), scale);
}

Decimal::Division Decimal::truncating_division(const Decimal& divisor) const {
  if (const auto pair = align(*this, divisor); pair && pair->a != smallest) {
    return {pair->a / pair->b, Decimal(pair->a % pair->b, pair->scale)};
  }
  const int scale = std::max(scale_, divisor.scale_);
  BigInteger quotient;
  BigInteger remainder;
  divide_qr(Big::at_scale(*this, scale), Big::at_scale(divisor, scale), quotient, remainder);
  return {Big::make(std::move(quotient), 0), Big::make(std::move(remainder), scale)};
}

Decimal::Division Decimal::floor_division(const Decimal& divisor) const {
  Division division = truncating_division(divisor);
  if (division.remainder.sign() * divisor.sign() >= 0) return division;
  return {division.quotient - 1, division.remainder + divisor};
}

}  // namespace rasqal_ext
