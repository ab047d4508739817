#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/decimal.h"
#include "datatypes/duration.h"
#include "datatypes/value.h"

namespace rasqal_ext {

/// Minutes east of UTC; empty for a local time.
using Timezone = std::optional<int>;
inline constexpr int furthest_timezone = 14 * 60;

/// What the values of a kind from DateTime to GDay say.
struct MomentParts {
  bool year = false;
  bool month = false;
  bool day = false;
  bool time = false;
};

constexpr MomentParts parts_of(Kind kind) {
  switch (kind) {
    case Kind::DateTime: return {.year = true, .month = true, .day = true, .time = true};
    case Kind::Date: return {.year = true, .month = true, .day = true};
    case Kind::Time: return {.time = true};
    case Kind::GYearMonth: return {.year = true, .month = true};
    case Kind::GYear: return {.year = true};
    case Kind::GMonthDay: return {.month = true, .day = true};
    case Kind::GMonth: return {.month = true};
    case Kind::GDay: return {.day = true};
    default: return {};
  }
}

/// xsd:dateTime and its parts, of any year and precision, in the Gregorian calendar with a year 0.
/// A date, month or year is its first instant. A time lies on 1 January 1970, and a day or month
/// without a year in 1972, which has a 29 February.
struct Moment {
  /// Seconds since 1970 began in UTC, which is also the implicit timezone.
  Decimal instant;
  Timezone zone;

  /// What calendar and clock show in the moment's own timezone.
  struct Fields {
    Decimal year = 1970;
    int month = 1;
    int day = 1;
    int hour = 0;
    int minute = 0;
    Decimal second;
  };
  static Moment from_fields(const Fields& fields, Timezone zone);
  Fields fields() const;

  /// Where a day lies in its year, and in ISO 8601's weeks.
  struct Position {
    int day_of_year = 1;
    Decimal week_year;
    int week = 1;
    int weekday = 1;  ///< from Monday
  };
  Position position() const;

  static std::optional<Moment> parse(std::string_view lexical, Kind kind);
  void append_canonical(std::string& out, Kind kind) const;

  /// Drops the parts that the kind lacks.
  Moment narrowed_to(Kind kind) const;
  /// The same reading of calendar and clock in another timezone.
  Moment relabelled(Timezone other) const;
  /// Months are added first, and a day that the new month lacks becomes its last.
  Moment operator+(const Duration& duration) const;

  /// Identity: one instant in two timezones is two values.
  friend bool operator==(const Moment&, const Moment&) = default;
};

/// `Z`, `-05:00`, or nothing.
void append_timezone(std::string& out, Timezone zone);

/// XSD's order, in which a local time could lie in any timezone.
std::partial_ordering compare_in_any_timezone(const Moment& a, const Moment& b);
/// XSD's order, in which a month could have any of its lengths: P1M and P30D are unordered.
std::partial_ordering compare_from_any_date(const Duration& a, const Duration& b);

}  // namespace rasqal_ext
