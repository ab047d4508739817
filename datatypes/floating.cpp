#include "datatypes/floating.h"

#include <absl/strings/charconv.h>

#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "datatypes/lexical.h"

namespace rasqal_ext {
namespace {

using Buffer = std::array<char, 40>;

bool is_unsigned_numeral(std::string_view text) {
  Cursor cursor(text);
  const bool has_whole = !cursor.digits().empty();
  const bool has_fraction = cursor.skip('.') && !cursor.digits().empty();
  if (cursor.skip('e') || cursor.skip('E')) {
    cursor.skip_sign();
    if (cursor.digits().empty()) return false;
  }
  return (has_whole || has_fraction) && cursor.at_end();
}

template <class Real>
std::string_view print(Buffer& buffer, Real number, std::chars_format format) {
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), number, format).ptr};
}

}  // namespace

template <class Real>
std::optional<Real> parse_floating(std::string_view lexical) {
  if (lexical == "NaN") return std::numeric_limits<Real>::quiet_NaN();
  Cursor cursor(lexical);
  const bool negative = cursor.skip_sign();
  const std::string_view numeral = cursor.rest();
  Real magnitude = std::numeric_limits<Real>::infinity();
  if (numeral != "INF") {
    if (!is_unsigned_numeral(numeral)) return std::nullopt;
    // Unlike the standard's, this from_chars tells an overflow from an underflow.
    const auto result = absl::from_chars(numeral.data(), numeral.data() + numeral.size(), magnitude);
    if (result.ec != std::errc() && magnitude > 1) magnitude = std::numeric_limits<Real>::infinity();
  }
  return negative ? -magnitude : magnitude;
}

template <class Real>
Scientific to_scientific(Real number) {
  Buffer buffer{};
  Cursor cursor(print(buffer, number, std::chars_format::scientific));
  Scientific form{std::string(cursor.take_while([](char c) { return c != 'e'; }))};
  cursor.skip('e');
  cursor.skip('+');
  std::from_chars(cursor.rest().data(), cursor.rest().data() + cursor.rest().size(), form.exponent);
  return form;
}

template <class Real>
void append_floating(std::string& out, Real number) {
  if (std::isnan(number)) {
    out += "NaN";
  } else if (std::isinf(number)) {
    out += number < 0 ? "-INF" : "INF";
  } else {
    const Scientific form = to_scientific(number);
    out += form.mantissa;
    out += form.mantissa.find('.') == std::string::npos ? ".0E" : "E";
    append_number(out, form.exponent);
  }
}

template <class Real>
std::string floating_to_string(Real number) {
  const Real magnitude = std::abs(number);
  if (magnitude == 0 || (magnitude >= static_cast<Real>(1e-6) && magnitude < static_cast<Real>(1e6))) {
    Buffer buffer{};
    return std::string(print(buffer, number, std::chars_format::fixed));
  }
  std::string text;
  append_floating(text, number);
  return text;
}

template std::optional<float> parse_floating(std::string_view);
template std::optional<double> parse_floating(std::string_view);
template Scientific to_scientific(float);
template Scientific to_scientific(double);
template void append_floating(std::string&, float);
template void append_floating(std::string&, double);
template std::string floating_to_string(float);
template std::string floating_to_string(double);

}  // namespace rasqal_ext
