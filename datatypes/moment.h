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

/// xsd:dateTime, xsd:date and xsd:time, of any year and precision, in the Gregorian calendar with
/// a year 0. A date is its first instant, and a time lies on 1 January 1970.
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

  /// `kind` is DateTime, Date or Time.
  static std::optional<Moment> parse(std::string_view lexical, Kind kind);
  void append_canonical(std::string& out, Kind kind) const;

  /// Drops the time of day for a Date, and the date for a Time.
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
