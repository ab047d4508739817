// Sections 4.7.3 to 4.7.5 of XPath's functions. ICU's patterns differ in quotes, grouping and exponents.
#include "functions/number_picture.h"

#include <unicode/dcfmtsym.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "datatypes/string_types.h"
#include "functions/icu.h"
#include "functions/typed.h"

namespace rasqal_ext {
namespace {

constexpr auto absent = std::string_view::npos;
constexpr std::string_view digits = "0123456789";
constexpr std::string_view active = "0123456789#.,";

struct Separators {
  std::string decimal = ".";
  std::string grouping = ",";
};

/// The digits on one side of the decimal separator, counted away from it.
struct Side {
  std::size_t least = 0;
  std::size_t most = 0;
  std::vector<std::size_t> separators;

  /// Empty when a sign is out of place.
  static std::optional<Side> parse(const std::string& signs) {
    Side side;
    for (const char sign : signs) {
      if (sign == ',') {
        if (side.most == (side.separators.empty() ? 0 : side.separators.back())) return std::nullopt;
        side.separators.push_back(side.most);
        continue;
      }
      if (sign != '#' && (digits.find(sign) == absent || side.least++ != side.most)) return std::nullopt;
      ++side.most;
    }
    return side;
  }

  /// The size of the groups if they are regular, and so go on beyond the picture; else 0.
  std::size_t regular_group() const {
    if (separators.empty()) return 0;
    const std::size_t size = separators.front();
    for (std::size_t index = 0; index < separators.size(); ++index) {
      if (separators[index] != (index + 1) * size) return 0;
    }
    return most <= separators.back() + size ? size : 0;
  }

  bool has_separator_after(std::size_t count) const { return std::ranges::binary_search(separators, count); }
};

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != absent; at = text.find(part, at + 1)) ++count;
  return count;
}

class SubPicture {
 public:
  static std::optional<SubPicture> parse(std::string_view text) {
    const std::size_t first = text.find_first_of(active);
    if (first == absent) return std::nullopt;
    const std::size_t end = text.find_last_of(active) + 1;
    const std::string_view signs = text.substr(first, end - first);
    const std::size_t exponent_sign = signs.find('e');
    const std::string_view exponent = exponent_sign == absent ? "" : signs.substr(exponent_sign + 1);
    const std::string_view mantissa = signs.substr(0, exponent_sign);
    const std::size_t point = mantissa.find('.');
    const std::string_view whole_signs = mantissa.substr(0, point);
    const auto whole = Side::parse({whole_signs.rbegin(), whole_signs.rend()});
    const auto fraction = Side::parse(std::string(point == absent ? "" : mantissa.substr(point + 1)));
    const std::size_t percents = occurrences(text, "%");
    const std::size_t per_milles = occurrences(text, "‰");
    if (!whole || !fraction || whole->most + fraction->most == 0 ||
        exponent.find_first_not_of(digits) != absent ||
        percents + per_milles + (exponent.empty() ? 0 : 1) > 1) {
      return std::nullopt;
    }

    SubPicture picture;
    picture.prefix = text.substr(0, first);
    picture.suffix_ = text.substr(end);
    picture.factor_ = percents != 0 ? 100 : (per_milles != 0 ? 1000 : 1);
    picture.whole_ = *whole;
    picture.fraction_ = *fraction;
    picture.digits_before_point_ = whole->least;
    picture.exponent_digits_ = exponent.size();
    picture.ensure_a_digit();
    return picture;
  }

  /// Of a number that is not NaN, without its sign.
  std::string write(const Value& number, const Separators& separators) const {
    const std::optional<Decimal> scaled = to_decimal(multiply(number, Value::integer(factor_)));
    if (!scaled) return prefix + "Infinity" + suffix_;
    const int exponent = exponent_for(scaled->abs());
    std::string text = prefix + mantissa(scaled->abs().shifted(-exponent), separators);
    if (exponent_digits_ != 0)
      text += (exponent < 0 ? "e-" : "e") + padded(std::to_string(std::abs(exponent)), exponent_digits_);
    return text + suffix_;
  }

  std::string prefix;

 private:
  static std::string padded(std::string number, std::size_t size) {
    return number.insert(0, size - std::min(size, number.size()), '0');
  }

  void ensure_a_digit() {
    const bool has_exponent = exponent_digits_ != 0;
    if (whole_.least == 0 && fraction_.most == 0) {
      if (has_exponent) fraction_.least = fraction_.most = 1;
      if (!has_exponent) whole_.least = 1;
    }
    if (has_exponent && whole_.least == 0 && whole_.most != 0) whole_.least = 1;
    if (whole_.least == 0 && fraction_.least == 0) fraction_.least = 1;
  }

  int exponent_for(const Decimal& magnitude) const {
    if (exponent_digits_ == 0 || magnitude.sign() == 0) return 0;
    const std::size_t significant = magnitude.shifted(magnitude.scale()).canonical().size();
    return static_cast<int>(significant) - magnitude.scale() - static_cast<int>(digits_before_point_);
  }

  std::string mantissa(const Decimal& magnitude, const Separators& separators) const {
    const std::string all =
        magnitude.rounded(Rounding::HalfToEven, static_cast<int>(fraction_.most)).canonical();
    const std::size_t point = all.find('.');
    const std::string whole = padded(all.starts_with('0') ? "" : all.substr(0, point), whole_.least);
    std::string fraction = point == absent ? "" : all.substr(point + 1);
    fraction.resize(std::max(fraction.size(), fraction_.least), '0');

    std::string text;
    const std::size_t group = whole_.regular_group();
    for (std::size_t left = whole.size(); const char digit : whole) {
      text += digit;
      --left;
      if (left != 0 && (group != 0 ? left % group == 0 : whole_.has_separator_after(left)))
        text += separators.grouping;
    }
    if (!fraction.empty()) text += separators.decimal;
    for (std::size_t written = 0; const char digit : fraction) {
      if (fraction_.has_separator_after(written++)) text += separators.grouping;
      text += digit;
    }
    return text;
  }

  std::string suffix_;
  int factor_ = 1;
  Side whole_;
  Side fraction_;
  std::size_t digits_before_point_ = 0;  ///< of a mantissa
  std::size_t exponent_digits_ = 0;
};

/// Empty for a language that ICU does not know.
std::optional<Separators> separators_of(std::string_view language) {
  if (language.empty()) return Separators();
  if (!is_language_tag(language)) return std::nullopt;
  using Symbols = icu::DecimalFormatSymbols;
  UErrorCode status = U_ZERO_ERROR;
  const icu::Locale locale = icu::Locale::forLanguageTag(to_icu(language), status);
  const Symbols symbols(locale, status);
  // For an unknown language, ICU takes the host's.
  if (U_FAILURE(status) ||
      std::string_view(symbols.getLocale(ULOC_VALID_LOCALE, status).getLanguage()) != locale.getLanguage())
    return std::nullopt;
  Separators separators{"", ""};
  symbols.getSymbol(Symbols::kDecimalSeparatorSymbol).toUTF8String(separators.decimal);
  symbols.getSymbol(Symbols::kGroupingSeparatorSymbol).toUTF8String(separators.grouping);
  return separators;
}

}  // namespace

Value format_number(const Value& number, std::string_view picture, std::string_view language) {
  const std::size_t semicolon = picture.find(';');
  const std::optional<SubPicture> positive = SubPicture::parse(picture.substr(0, semicolon));
  std::optional<SubPicture> negative =
      semicolon == absent ? positive : SubPicture::parse(picture.substr(semicolon + 1));
  if (!positive || !negative || picture.rfind(';') != semicolon)
    return Value::error("the picture is not one of XPath's, such as '#,##0.00'");
  if (semicolon == absent) negative->prefix.insert(0, 1, '-');
  const std::optional<Separators> separators = separators_of(language);
  if (!separators) return Value::error("the language is not known");

  if (number.is_floating() && std::isnan(number.floating())) return Value::string("NaN");
  const bool is_negative =
      number.is_floating() ? std::signbit(number.floating()) : number.decimal().sign() < 0;
  return to_result((is_negative ? *negative : *positive).write(number, *separators));
}

}  // namespace rasqal_ext
