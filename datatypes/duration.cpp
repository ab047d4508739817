#include "datatypes/duration.h"

#include "datatypes/lexical.h"

namespace rasqal_ext {
namespace {

/// Adds the field that ends in `designator` to `total`, if it comes next.
bool read_field(Cursor& cursor, char designator, int unit, Decimal& total) {
  Cursor ahead = cursor;
  const std::string_view number = designator == 'S' ? ahead.unsigned_number() : ahead.digits();
  if (number.empty() || !ahead.skip(designator)) return false;
  total = total + *Decimal::parse(number) * unit;
  cursor = ahead;
  return true;
}

void append_field(std::string& out, const Decimal& number, char designator) {
  if (number.sign() == 0) return;
  number.abs().append_canonical(out);
  out += designator;
}

}  // namespace

std::optional<Duration> Duration::parse(std::string_view lexical, Kind kind) {
  Cursor cursor(lexical);
  const bool negative = cursor.skip('-');
  if (!cursor.skip('P') || cursor.at_end()) return std::nullopt;
  Duration duration;
  if (kind != Kind::DayTimeDuration) {
    read_field(cursor, 'Y', months_per_year, duration.months);
    read_field(cursor, 'M', 1, duration.months);
  }
  if (kind != Kind::YearMonthDuration) {
    read_field(cursor, 'D', seconds_per_day, duration.seconds);
    if (cursor.skip('T')) {
      if (cursor.at_end()) return std::nullopt;
      read_field(cursor, 'H', seconds_per_hour, duration.seconds);
      read_field(cursor, 'M', seconds_per_minute, duration.seconds);
      read_field(cursor, 'S', 1, duration.seconds);
    }
  }
  if (!cursor.at_end()) return std::nullopt;
  return negative ? -duration : duration;
}

Duration::Fields Duration::fields() const {
  const auto years = months.truncating_division(months_per_year);
  const auto days = seconds.truncating_division(seconds_per_day);
  const auto hours = days.remainder.truncating_division(seconds_per_hour);
  const auto minutes = hours.remainder.truncating_division(seconds_per_minute);
  return {years.quotient, years.remainder,  days.quotient,
          hours.quotient, minutes.quotient, minutes.remainder};
}

void Duration::append_canonical(std::string& out, Kind kind) const {
  if (months.sign() == 0 && seconds.sign() == 0) {
    out += kind == Kind::YearMonthDuration ? "P0M" : "PT0S";
    return;
  }
  const Fields parts = fields();
  out += months.sign() < 0 || seconds.sign() < 0 ? "-P" : "P";
  append_field(out, parts.years, 'Y');
  append_field(out, parts.months, 'M');
  append_field(out, parts.days, 'D');
  out += 'T';
  append_field(out, parts.hours, 'H');
  append_field(out, parts.minutes, 'M');
  append_field(out, parts.seconds, 'S');
  if (out.back() == 'T') out.pop_back();
}

}  // namespace rasqal_ext
