#include "plugin/languages/selector/date_pattern.h"

#include <unicode/dtfmtsym.h>

#include <cstdlib>
#include <iterator>
#include <string>
#include <vector>

#include "datatypes/lexical.h"
#include "datatypes/moment.h"
#include "functions/icu.h"
#include "functions/typed.h"

namespace rasqal_ext::languages::selector {
namespace {

constexpr std::string_view pattern_letters = "GCYxweEyDMdaKhHkmsSzZ";
constexpr std::size_t letters_for_full_name = 4;

/// A run of one letter, or else text to copy.
struct Field {
  char letter = '\0';
  std::string text;
};

/// A selector's strings cannot hold an apostrophe, so `"` does all that Joda-Time's `'` does.
std::vector<Field> fields_of(std::string_view pattern) {
  std::vector<Field> fields;
  bool is_quoted = false;
  for (std::size_t index = 0; index < pattern.size(); ++index) {
    char next = pattern[index];
    if (pattern.substr(index, 2) == "\"\"") {
      next = '\'';
      ++index;
    } else if (next == '"') {
      is_quoted = !is_quoted;
      continue;
    }
    const char letter = !is_quoted && is_ascii_letter(next) ? next : '\0';
    if (letter != '\0' && pattern_letters.find(letter) == std::string_view::npos) {
      throw Failure(std::string("'") + letter +
                    "' is not a letter of date patterns; put text in double quotes");
    }
    if (fields.empty() || fields.back().letter != letter) fields.push_back({letter});
    fields.back().text += next;
  }
  return fields;
}

std::string padded(const Decimal& number, std::size_t width) {
  const std::string digits = number.abs().canonical();
  return (number.sign() < 0 ? "-" : "") + std::string(width - std::min(width, digits.size()), '0') + digits;
}

std::string year(const Decimal& number, std::size_t width) {
  return padded(width == 2 ? number.abs().floor_division(100).remainder : number, width);
}

std::string fraction(const Decimal& second, std::size_t width) {
  const std::string number = second.canonical();
  std::string digits = second.is_integer() ? "" : number.substr(number.find('.') + 1);
  digits.resize(width, '0');
  return digits;
}

std::string offset(int minutes, std::string_view separator) {
  return (minutes < 0 ? "-" : "+") + padded(std::abs(minutes) / 60, 2).append(separator) +
         padded(std::abs(minutes) % 60, 2);
}

std::string zone_name(int minutes) { return minutes == 0 ? "UTC" : offset(minutes, ":"); }

}  // namespace

/// ICU has the names. Its own patterns give several letters other meanings.
class DatePattern::Writer {
 public:
  explicit Writer(std::string_view pattern)
      : fields_(fields_of(pattern)), names_(icu::Locale::getUS(), status_) {
    check_icu(status_);
  }

  Value write(const Moment& moment) const {
    const Moment::Fields clock = moment.fields();
    const Moment::Position position = moment.position();
    std::string text;
    for (const Field& field : fields_) text += write(field, clock, position, moment.zone.value_or(0));
    require_string(text.size());
    return Value::string(text);
  }

 private:
  using Names = icu::DateFormatSymbols;

  static std::string name(const icu::UnicodeString* names, int index) {
    std::string text;
    return std::next(names, index)->toUTF8String(text);
  }

  std::string write(const Field& field, const Moment::Fields& clock, const Moment::Position& position,
                    int zone) const {
    const std::size_t width = field.text.size();
    const Names::DtWidthType length = width >= letters_for_full_name ? Names::WIDE : Names::ABBREVIATED;
    std::int32_t count = 0;
    const bool is_common_era = clock.year.sign() > 0;
    switch (field.letter) {
      case 'G': return name(names_.getEras(count), is_common_era ? 1 : 0);
      case 'C': return padded(clock.year.abs().floor_division(100).quotient, width);
      case 'Y': return year(is_common_era ? clock.year : 1 - clock.year, width);
      case 'y': return year(clock.year, width);
      case 'x': return year(position.week_year, width);
      case 'w': return padded(position.week, width);
      case 'e': return padded(position.weekday, width);
      // ICU counts from 1, which is Sunday.
      case 'E': return name(names_.getWeekdays(count, Names::FORMAT, length), position.weekday % 7 + 1);
      case 'D': return padded(position.day_of_year, width);
      case 'M':
        return width <= 2 ? padded(clock.month, width)
                          : name(names_.getMonths(count, Names::FORMAT, length), clock.month - 1);
      case 'd': return padded(clock.day, width);
      case 'a': return name(names_.getAmPmStrings(count), clock.hour / 12);
      case 'K': return padded(clock.hour % 12, width);
      case 'h': return padded((clock.hour + 11) % 12 + 1, width);
      case 'H': return padded(clock.hour, width);
      case 'k': return padded((clock.hour + 23) % 24 + 1, width);
      case 'm': return padded(clock.minute, width);
      case 's': return padded(clock.second.rounded(Rounding::Floor), width);
      case 'S': return fraction(clock.second, width);
      case 'z': return zone_name(zone);
      case 'Z': return width > 2 ? zone_name(zone) : offset(zone, width == 2 ? ":" : "");
      default: return field.text;
    }
  }

  std::vector<Field> fields_;
  UErrorCode status_ = U_ZERO_ERROR;
  Names names_;
};

DatePattern::DatePattern(std::string_view pattern) : writer_(std::make_shared<Writer>(pattern)) {}

Value DatePattern::operator()(const Value& date) const {
  if (!date.is(Kind::Date) && !date.is(Kind::DateTime)) {
    return Value::error("it is not an xsd:date or an xsd:dateTime");
  }
  return writer_->write(date.moment());
}

}  // namespace rasqal_ext::languages::selector
