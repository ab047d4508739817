#include "datatypes/moment.h"

#include <algorithm>
#include <array>
#include <chrono>

#include "datatypes/lexical.h"

namespace rasqal_ext {
namespace {

namespace chrono = std::chrono;

// The calendar repeats after 400 years, so the library's years need to cover only one cycle.
constexpr int years_per_cycle = 400;
constexpr std::int64_t seconds_per_cycle = std::int64_t{146'097} * seconds_per_day;
constexpr int minutes_per_hour = 60;
constexpr std::size_t year_digits = 4;

int offset_in_seconds(Timezone zone) { return zone.value_or(0) * seconds_per_minute; }

chrono::year_month month_in_cycle(const Decimal& year_in_cycle, int month) {
  return chrono::year(static_cast<int>(year_in_cycle.unscaled())) / month;
}

int days_in_month(const Decimal& year, int month) {
  const auto last = month_in_cycle(year.floor_division(years_per_cycle).remainder, month) / chrono::last;
  return static_cast<int>(static_cast<unsigned>(last.day()));
}

bool read_two_digits(Cursor& cursor, int least, int most, int& number) {
  const std::string_view digits = cursor.digits();
  if (digits.size() != 2) return false;
  number = (digits[0] - '0') * 10 + (digits[1] - '0');
  return least <= number && number <= most;
}

bool read_date(Cursor& cursor, Moment::Fields& fields) {
  const bool negative = cursor.skip('-');
  const std::string_view year = cursor.digits();
  if (year.size() < year_digits || (year.size() > year_digits && year.starts_with('0'))) return false;
  fields.year = *Decimal::parse(year);
  if (negative) fields.year = -fields.year;
  constexpr int days_in_every_month = 28;
  return cursor.skip('-') && read_two_digits(cursor, 1, months_per_year, fields.month) && cursor.skip('-') &&
         read_two_digits(cursor, 1, 31, fields.day) &&
         (fields.day <= days_in_every_month || fields.day <= days_in_month(fields.year, fields.month));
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

void append_date(std::string& out, const Moment::Fields& fields) {
  if (fields.year.sign() < 0) out += '-';
  const std::size_t start = out.size();
  fields.year.abs().append_canonical(out);
  if (const std::size_t digits = out.size() - start; digits < year_digits) {
    out.insert(start, year_digits - digits, '0');
  }
  out += '-';
  append_two_digits(out, fields.month);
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
  const auto [cycles, year] = fields.year.floor_division(years_per_cycle);
  const chrono::sys_seconds minute = chrono::sys_days(month_in_cycle(year, fields.month) / fields.day) +
                                     chrono::hours(fields.hour) +
                                     chrono::minutes(fields.minute - zone.value_or(0));
  return {cycles * seconds_per_cycle + minute.time_since_epoch().count() + fields.second, zone};
}

Moment::Fields Moment::fields() const {
  const auto [cycles, in_cycle] = (instant + offset_in_seconds(zone)).floor_division(seconds_per_cycle);
  const auto [minutes, second] = in_cycle.truncating_division(seconds_per_minute);
  const chrono::sys_time<chrono::minutes> minute{chrono::minutes(minutes.unscaled())};
  const auto midnight = chrono::floor<chrono::days>(minute);
  const chrono::year_month_day date(midnight);
  const auto minute_of_day = static_cast<int>((minute - midnight).count());
  return {.year = cycles * years_per_cycle + static_cast<int>(date.year()),
          .month = static_cast<int>(static_cast<unsigned>(date.month())),
          .day = static_cast<int>(static_cast<unsigned>(date.day())),
          .hour = minute_of_day / minutes_per_hour,
          .minute = minute_of_day % minutes_per_hour,
          .second = second};
}

std::optional<Moment> Moment::parse(std::string_view lexical, Kind kind) {
  Cursor cursor(lexical);
  Fields fields;
  Timezone zone;
  if (kind != Kind::Time && !read_date(cursor, fields)) return std::nullopt;
  if (kind == Kind::DateTime && !cursor.skip('T')) return std::nullopt;
  if (kind != Kind::Date && !read_time(cursor, fields)) return std::nullopt;
  if (!read_timezone(cursor, zone) || !cursor.at_end()) return std::nullopt;
  if (kind == Kind::Time) fields.hour %= 24;
  return from_fields(fields, zone);
}

void Moment::append_canonical(std::string& out, Kind kind) const {
  const Fields parts = fields();
  if (kind != Kind::Time) append_date(out, parts);
  if (kind == Kind::DateTime) out += 'T';
  if (kind != Kind::Date) append_time(out, parts);
  append_timezone(out, zone);
}

Moment Moment::narrowed_to(Kind kind) const {
  if (kind == Kind::DateTime) return *this;
  const Decimal time_of_day = (instant + offset_in_seconds(zone)).floor_division(seconds_per_day).remainder;
  return {kind == Kind::Date ? instant - time_of_day : time_of_day - offset_in_seconds(zone), zone};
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
