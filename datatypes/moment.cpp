#include "datatypes/moment.h"

#include <algorithm>
#include <array>
#include <boost/date_time/gregorian/greg_date.hpp>

#include "datatypes/lexical.h"

namespace rasqal_ext {
namespace {

using Date = boost::gregorian::date;

// The calendar repeats after 400 years, weekdays included, so the library's years need to cover one cycle.
constexpr int years_per_cycle = 400;
constexpr int first_year_of_cycle = 2000;
constexpr std::int64_t seconds_per_cycle = std::int64_t{146'097} * seconds_per_day;
/// From 1970 until the first year of the cycle.
constexpr std::int64_t seconds_before_cycle = std::int64_t{10'957} * seconds_per_day;
constexpr int leap_year = 1972;
constexpr int minutes_per_hour = 60;
constexpr int minutes_per_day = 24 * minutes_per_hour;
constexpr std::size_t year_digits = 4;

int offset_in_seconds(Timezone zone) { return zone.value_or(0) * seconds_per_minute; }

Date date_in_cycle(std::int64_t year, int month, int day) {
  return {static_cast<std::uint16_t>(first_year_of_cycle + year), static_cast<std::uint16_t>(month),
          static_cast<std::uint16_t>(day)};
}

Date start_of_cycle() { return date_in_cycle(0, 1, 1); }

Decimal::Division cycles_and_years(const Decimal& year) {
  return (year - first_year_of_cycle).floor_division(years_per_cycle);
}

int days_in_month(const Decimal& year, int month) {
  return date_in_cycle(cycles_and_years(year).remainder.unscaled(), month, 1).end_of_month().day();
}

/// What calendar and clock show, with the date moved by whole cycles into the library's years.
struct LocalTime {
  explicit LocalTime(const Moment& moment) {
    const auto [cycles, in_cycle] = (moment.instant + (offset_in_seconds(moment.zone) - seconds_before_cycle))
                                        .floor_division(seconds_per_cycle);
    const auto [minutes, rest] = in_cycle.truncating_division(seconds_per_minute);
    years_moved = cycles * years_per_cycle;
    date = start_of_cycle() + boost::gregorian::days(minutes.unscaled() / minutes_per_day);
    minute_of_day = static_cast<int>(minutes.unscaled() % minutes_per_day);
    second = rest;
  }

  Decimal years_moved;
  Date date;
  int minute_of_day = 0;
  Decimal second;
};

bool read_two_digits(Cursor& cursor, int least, int most, int& number) {
  const std::string_view digits = cursor.digits();
  if (digits.size() != 2) return false;
  number = (digits[0] - '0') * 10 + (digits[1] - '0');
  return least <= number && number <= most;
}

/// Hyphens stand for the parts that are left out at the start: `--05-17`, `---17`.
bool read_date(Cursor& cursor, MomentParts parts, Moment::Fields& fields) {
  if (parts.year) {
    const bool negative = cursor.skip('-');
    const std::string_view year = cursor.digits();
    if (year.size() < year_digits || (year.size() > year_digits && year.starts_with('0'))) return false;
    fields.year = *Decimal::parse(year);
    if (negative) fields.year = -fields.year;
  } else {
    fields.year = leap_year;
    if (!cursor.skip('-')) return false;
  }
  if ((parts.month || parts.day) && !cursor.skip('-')) return false;
  if (parts.month && !read_two_digits(cursor, 1, months_per_year, fields.month)) return false;
  constexpr int days_in_every_month = 28;
  return !parts.day ||
         (cursor.skip('-') && read_two_digits(cursor, 1, 31, fields.day) &&
          (fields.day <= days_in_every_month || fields.day <= days_in_month(fields.year, fields.month)));
}

bool read_time(Cursor& cursor, Moment::Fields& fields) {
  if (!(read_two_digits(cursor, 0, 24, fields.hour) && cursor.skip(':') &&
        read_two_digits(cursor, 0, 59, fields.minute) && cursor.skip(':'))) {
    return false;
  }
  Cursor whole_seconds = cursor;
  int second = 0;
  const std::string_view number = cursor.unsigned_number();
  if (number.empty() || !read_two_digits(whole_seconds, 0, 59, second)) return false;
  fields.second = number.size() == 2 ? Decimal(second) : *Decimal::parse(number);
  return fields.hour < 24 || (fields.minute == 0 && fields.second.sign() == 0);
}

bool read_timezone(Cursor& cursor, Timezone& zone) {
  if (cursor.at_end()) return true;
  if (cursor.skip('Z')) {
    zone = 0;
    return true;
  }
  const bool west = cursor.skip('-');
  int hours = 0;
  int minutes = 0;
  if (!((west || cursor.skip('+')) && read_two_digits(cursor, 0, 14, hours) && cursor.skip(':') &&
        read_two_digits(cursor, 0, 59, minutes))) {
    return false;
  }
  minutes += hours * minutes_per_hour;
  zone = west ? -minutes : minutes;
  return minutes <= furthest_timezone;
}

void append_two_digits(std::string& out, int number) {
  out += static_cast<char>('0' + number / 10);
  out += static_cast<char>('0' + number % 10);
}

void append_year(std::string& out, const Decimal& year) {
  if (year.sign() < 0) out += '-';
  const std::size_t start = out.size();
  year.abs().append_canonical(out);
  if (const std::size_t digits = out.size() - start; digits < year_digits) {
    out.insert(start, year_digits - digits, '0');
  }
}

void append_date(std::string& out, MomentParts parts, const Moment::Fields& fields) {
  if (parts.year) {
    append_year(out, fields.year);
  } else {
    out += '-';
  }
  if (parts.month || parts.day) out += '-';
  if (parts.month) append_two_digits(out, fields.month);
  if (!parts.day) return;
  out += '-';
  append_two_digits(out, fields.day);
}

void append_time(std::string& out, const Moment::Fields& fields) {
  append_two_digits(out, fields.hour);
  out += ':';
  append_two_digits(out, fields.minute);
  out += fields.second < 10 ? ":0" : ":";
  fields.second.append_canonical(out);
}

}  // namespace

Moment Moment::from_fields(const Fields& fields, Timezone zone) {
  const auto [cycles, year] = cycles_and_years(fields.year);
  const std::int64_t days =
      (date_in_cycle(year.unscaled(), fields.month, fields.day) - start_of_cycle()).days();
  const std::int64_t minutes =
      (days * 24 + fields.hour) * minutes_per_hour + fields.minute - zone.value_or(0);
  return {cycles * seconds_per_cycle + (seconds_before_cycle + minutes * seconds_per_minute) + fields.second,
          zone};
}

Moment::Fields Moment::fields() const {
  const LocalTime local(*this);
  const Date::ymd_type date = local.date.year_month_day();
  return {.year = local.years_moved + std::int64_t{date.year},
          .month = date.month,
          .day = date.day,
          .hour = local.minute_of_day / minutes_per_hour,
          .minute = local.minute_of_day % minutes_per_hour,
          .second = local.second};
}

Moment::Position Moment::position() const {
  const LocalTime local(*this);
  const int weekday = (local.date.day_of_week() + 6) % 7 + 1;
  // A week belongs to the year of its Thursday.
  const Date thursday = local.date + boost::gregorian::days(4 - weekday);
  return {.day_of_year = local.date.day_of_year(),
          .week_year = local.years_moved + std::int64_t{thursday.year()},
          .week = local.date.week_number(),
          .weekday = weekday};
}

std::optional<Moment> Moment::parse(std::string_view lexical, Kind kind) {
  const MomentParts parts = parts_of(kind);
  Cursor cursor(lexical);
  Fields fields;
  Timezone zone;
  if (kind != Kind::Time && !read_date(cursor, parts, fields)) return std::nullopt;
  if (kind == Kind::DateTime && !cursor.skip('T')) return std::nullopt;
  if (parts.time && !read_time(cursor, fields)) return std::nullopt;
  if (!read_timezone(cursor, zone) || !cursor.at_end()) return std::nullopt;
  if (kind == Kind::Time) fields.hour %= 24;
  return from_fields(fields, zone);
}

void Moment::append_canonical(std::string& out, Kind kind) const {
  const MomentParts parts = parts_of(kind);
  const Fields shown = fields();
  if (kind != Kind::Time) append_date(out, parts, shown);
  if (kind == Kind::DateTime) out += 'T';
  if (parts.time) append_time(out, shown);
  append_timezone(out, zone);
}

Moment Moment::narrowed_to(Kind kind) const {
  if (kind == Kind::DateTime) return *this;
  if (kind == Kind::Date || kind == Kind::Time) {
    const Decimal time_of_day = (instant + offset_in_seconds(zone)).floor_division(seconds_per_day).remainder;
    return {kind == Kind::Date ? instant - time_of_day : time_of_day - offset_in_seconds(zone), zone};
  }
  const MomentParts parts = parts_of(kind);
  const Fields whole = fields();
  return from_fields({.year = parts.year ? whole.year : leap_year,
                      .month = parts.month ? whole.month : 1,
                      .day = parts.day ? whole.day : 1},
                     zone);
}

Moment Moment::relabelled(Timezone other) const {
  return {instant + (offset_in_seconds(zone) - offset_in_seconds(other)), other};
}

Moment Moment::operator+(const Duration& duration) const {
  if (duration.months.sign() == 0) return {instant + duration.seconds, zone};
  Fields moved = fields();
  const auto [years, month_index] = (duration.months + (moved.month - 1)).floor_division(months_per_year);
  moved.year = moved.year + years;
  moved.month = static_cast<int>(month_index.unscaled()) + 1;
  moved.day = std::min(moved.day, days_in_month(moved.year, moved.month));
  return {from_fields(moved, zone).instant + duration.seconds, zone};
}

void append_timezone(std::string& out, Timezone zone) {
  if (!zone) return;
  if (*zone == 0) {
    out += 'Z';
    return;
  }
  out += *zone < 0 ? '-' : '+';
  append_two_digits(out, std::abs(*zone) / minutes_per_hour);
  out += ':';
  append_two_digits(out, std::abs(*zone) % minutes_per_hour);
}

std::partial_ordering compare_in_any_timezone(const Moment& a, const Moment& b) {
  const bool one_is_local = a.zone.has_value() != b.zone.has_value();
  if (one_is_local && (a.instant - b.instant).abs() <= offset_in_seconds(furthest_timezone)) {
    return std::partial_ordering::unordered;
  }
  return a.instant <=> b.instant;
}

std::partial_ordering compare_from_any_date(const Duration& a, const Duration& b) {
  if (a.months == b.months) return a.seconds <=> b.seconds;
  if (a.seconds == b.seconds) return a.months <=> b.months;
  // XSD names these four starts; the longest and the shortest runs of months follow them.
  constexpr std::array<std::pair<int, int>, 4> starts{{{1696, 9}, {1697, 2}, {1903, 3}, {1903, 7}}};
  std::optional<std::partial_ordering> agreed;
  for (const auto& [year, month] : starts) {
    const Moment start = Moment::from_fields({.year = year, .month = month}, 0);
    const std::partial_ordering order = (start + a).instant <=> (start + b).instant;
    if (order == 0 || (agreed && order != *agreed)) return std::partial_ordering::unordered;
    agreed = order;
  }
  return *agreed;
}

}  // namespace rasqal_ext
