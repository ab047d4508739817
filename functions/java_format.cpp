#include "functions/java_format.h"

#include <cmath>

#include "datatypes/failure.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "datatypes/utf8.h"
#include "functions/text.h"

namespace rasqal_ext {
namespace {

/// `%[index$][flags][width][.precision]conversion`.
struct Specifier {
  bool has(char flag) const { return flags.find(flag) != std::string_view::npos; }
  [[noreturn]] void refuse(std::string_view reason) const {
    throw Failure("'%" + std::string(spelling) + "' " + std::string(reason));
  }

  std::string_view spelling;
  std::size_t index = 0;  ///< from 1; 0 for the next value
  std::string_view flags;
  std::size_t width = 0;
  std::optional<std::size_t> precision;
  char conversion = 0;
};

/// Larger numbers are over the limits on strings and digits anyway.
std::size_t number_of(std::string_view digits) {
  constexpr std::size_t largest = 1 << 30;
  std::size_t number = digits.empty() ? 0 : largest;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return std::min(number, largest);
}

/// Takes what follows a `%` off `rest`.
Specifier take_specifier(std::string_view& rest) {
  Specifier specifier;
  Cursor cursor(rest);
  if (const std::size_t index = number_of(cursor.digits()); index != 0 && cursor.skip('$')) {
    specifier.index = index;
  } else {
    cursor = Cursor(rest);
  }
  specifier.flags = cursor.take_while(
      [](char c) { return std::string_view("-#+ 0,(<").find(c) != std::string_view::npos; });
  specifier.width = number_of(cursor.digits());
  if (cursor.skip('.')) specifier.precision = number_of(cursor.digits());
  const std::string_view last = cursor.rest();
  specifier.spelling = rest.substr(0, rest.size() - last.size() + code_point_offset(last.substr(0, 4), 1));
  rest.remove_prefix(specifier.spelling.size());
  if (last.empty()) specifier.refuse("has no conversion; a percent sign is written %%");
  specifier.conversion = last.front();
  return specifier;
}

std::string in_thousands(std::string_view digits) {
  std::string grouped;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (i != 0 && (digits.size() - i) % 3 == 0) grouped += ',';
    grouped += digits[i];
  }
  return grouped;
}

/// Of a number that is not negative, so that a half goes away from zero.
std::string fixed_point(const Decimal& magnitude, std::size_t decimals, bool grouped) {
  current_budget().require(&Limits::digits, decimals);
  const std::string digits =
      magnitude.rounded(Rounding::HalfTowardsPositive, static_cast<int>(decimals)).canonical();
  const std::size_t point = std::min(digits.find('.'), digits.size());
  std::string fraction = digits.substr(std::min(point + 1, digits.size()));
  fraction.resize(decimals, '0');
  const std::string whole = digits.substr(0, point);
  return (grouped ? in_thousands(whole) : whole) + (decimals != 0 ? "." : "") + fraction;
}

std::string scientific(const Decimal& magnitude, std::size_t decimals) {
  const int digits = static_cast<int>(magnitude.shifted(magnitude.scale()).canonical().size());
  int exponent = magnitude.sign() == 0 ? 0 : digits - magnitude.scale() - 1;
  std::string mantissa = fixed_point(magnitude.shifted(-exponent), decimals, false);
  if (mantissa.starts_with("10")) mantissa = fixed_point(magnitude.shifted(-++exponent), decimals, false);
  return mantissa + (exponent < 0 ? "e-" : "e+") + (std::abs(exponent) < 10 ? "0" : "") +
         std::to_string(std::abs(exponent));
}

std::string signed_number(const Specifier& specifier, const Value& number) {
  const char conversion = to_ascii_lower(specifier.conversion);
  if (conversion == 'd' ? !number.is(Kind::Integer) : !number.is_numeric())
    specifier.refuse(conversion == 'd' ? "needs an integer" : "needs a number");
  if (conversion == 'd' && specifier.precision) specifier.refuse("cannot have a precision");
  if (number.is_floating() && std::isnan(number.floating())) return "NaN";
  const std::optional<Decimal> exact = to_decimal(number);
  const bool is_negative =
      number.is_floating() ? std::signbit(number.floating()) : number.decimal().sign() < 0;
  const std::size_t decimals = specifier.precision.value_or(conversion == 'd' ? 0 : 6);
  std::string digits = "Infinity";
  if (exact) {
    digits = conversion == 'e' ? scientific(exact->abs(), decimals)
                               : fixed_point(exact->abs(), decimals, specifier.has(','));
  }
  std::string sign = specifier.has('+') ? "+" : specifier.has(' ') ? " " : "";
  if (is_negative) sign = specifier.has('(') ? "(" : "-";
  if (sign == "(") digits += ')';
  if (exact && specifier.has('0') && sign.size() + digits.size() < specifier.width)
    sign.resize(specifier.width - digits.size(), '0');
  return sign + digits;
}

/// A negative number shows its 64 bits, as a Java long does.
std::string in_radix(const Specifier& specifier, const Value& value, int radix) {
  const std::optional<std::int64_t> number = to_int64(value);
  if (!number) specifier.refuse("needs an integer of at most 64 bits");
  std::array<char, 24> buffer{};
  const std::string digits(buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(),
                                                        static_cast<std::uint64_t>(*number), radix)
                                              .ptr);
  std::string prefix = !specifier.has('#') ? "" : radix == 8 ? "0" : "0x";
  if (specifier.has('0') && prefix.size() + digits.size() < specifier.width)
    prefix.resize(specifier.width - digits.size(), '0');
  return prefix + digits;
}

std::string character(const Specifier& specifier, const Value& value) {
  const std::optional<std::int64_t> code = to_int64(value);
  if (!code || *code < 0 || *code > 0x10FFFF) specifier.refuse("needs a code point");
  std::string text;
  append_code_point(text, static_cast<char32_t>(*code));
  return text;
}

std::string converted(const Specifier& specifier, const Value& value) {
  std::string text;
  switch (to_ascii_lower(specifier.conversion)) {
    case 's': text = (value.is(Kind::Blank) ? "_:" : "") + value.lexical(); break;
    case 'b': text = !value.is(Kind::Boolean) || value.truth() ? "true" : "false"; break;
    case 'c': return character(specifier, value);
    case 'o': return in_radix(specifier, value, 8);
    case 'x': return in_radix(specifier, value, 16);
    default: return signed_number(specifier, value);
  }
  if (specifier.precision) text.resize(code_point_offset(text, *specifier.precision));
  return text;
}

}  // namespace

std::string java_format(std::string_view pattern, Arguments values) {
  Budget& budget = current_budget();
  std::string out;
  std::size_t taken = 0;
  std::size_t index = 0;
  for (std::size_t mark = pattern.find('%'); mark != std::string_view::npos; mark = pattern.find('%')) {
    out.append(pattern.substr(0, mark));
    pattern.remove_prefix(mark + 1);
    const Specifier specifier = take_specifier(pattern);
    budget.require(&Limits::string_bytes, out.size() + specifier.width);
    budget.reserve_memory(specifier.width);
    std::string text = specifier.conversion == 'n' ? "\n" : "%";
    if (specifier.conversion != 'n' && specifier.conversion != '%') {
      if (std::string_view("sSbBcCdoxXeEf").find(specifier.conversion) == std::string_view::npos)
        specifier.refuse("is not a supported conversion; a percent sign is written %%");
      if (!specifier.has('<')) index = specifier.index != 0 ? specifier.index : ++taken;
      if (index == 0 || index > values.size()) specifier.refuse("has no value");
      text = converted(specifier, values[index - 1]);
      if (specifier.conversion != to_ascii_lower(specifier.conversion)) text = upper_case(text);
    }
    const std::size_t padding =
        specifier.width == 0 ? 0 : specifier.width - std::min(specifier.width, count_code_points(text));
    specifier.has('-') ? out.append(text).append(padding, ' ') : out.append(padding, ' ').append(text);
    budget.tick(1 + static_cast<std::int64_t>((text.size() + padding) / 256));
  }
  budget.require(&Limits::string_bytes, out.size() + pattern.size());
  return out.append(pattern);
}

}  // namespace rasqal_ext
