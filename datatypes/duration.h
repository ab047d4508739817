#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "datatypes/decimal.h"
#include "datatypes/value.h"

namespace rasqal_ext {

inline constexpr int months_per_year = 12;
inline constexpr int seconds_per_minute = 60;
inline constexpr int seconds_per_hour = 3'600;
inline constexpr int seconds_per_day = 86'400;

/// xsd:duration, and its subtypes without seconds (year-month) and without months (day-time).
/// The two parts never differ in sign. Durations are ordered only in part: see moment.h.
struct Duration {
  Decimal months;
  Decimal seconds;

  /// `kind` is YearMonthDuration, DayTimeDuration or Duration.
  static std::optional<Duration> parse(std::string_view lexical, Kind kind);
  void append_canonical(std::string& out, Kind kind) const;

  /// The numbers of the canonical form, each with the duration's sign.
  struct Fields {
    Decimal years, months, days, hours, minutes, seconds;
  };
  Fields fields() const;

  Duration operator-() const { return {-months, -seconds}; }
  friend bool operator==(const Duration&, const Duration&) = default;
};

}  // namespace rasqal_ext
