// Dates, times and durations in RIF-DTB, XPath and SPARQL.
#include "datatypes/moment.h"
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

using DateTime = In<Kind::DateTime>;
using Date = In<Kind::Date>;
using Time = In<Kind::Time>;
using Months = In<Kind::YearMonthDuration>;
using Seconds = In<Kind::DayTimeDuration>;

Value year(const Moment& moment) { return Value::of(Kind::Integer, moment.fields().year); }
Value month(const Moment& moment) { return Value::integer(moment.fields().month); }
Value day(const Moment& moment) { return Value::integer(moment.fields().day); }
Value hours(const Moment& moment) { return Value::integer(moment.fields().hour); }
Value minutes(const Moment& moment) { return Value::integer(moment.fields().minute); }
Value seconds(const Moment& moment) { return Value::of(Kind::Decimal, moment.fields().second); }

Value offset(const Moment& moment) {
  if (!moment.zone) return Value::error("the value has no timezone");
  return Value::of(Kind::DayTimeDuration, Duration{.seconds = Decimal(*moment.zone) * seconds_per_minute});
}

Value zone_text(const Moment& moment) {
  std::string text;
  append_timezone(text, moment.zone);
  return Value::string(text);
}

template <auto component>
Value component_if(bool fits, const Value& value) {
  return fits ? component(value.moment())
              : Value::error("the argument is not the kind of date or time that is needed");
}

template <auto component, Kind kind>
Value from_kind(const Value& value) {
  return component_if<component>(value.is(kind), value);
}

template <auto component, bool MomentParts::* part>
Value from_part(const Value& value) {
  return component_if<component>(parts_of(value.kind()).*part, value);
}

template <auto component>
Value from_moment(const Value& value) {
  return component_if<component>(value.is_moment(), value);
}

template <auto component>
constexpr Implementation of_date_time = typed<from_kind<component, Kind::DateTime>>;
template <auto component>
constexpr Implementation of_date = typed<from_kind<component, Kind::Date>>;
template <auto component>
constexpr Implementation of_time = typed<from_kind<component, Kind::Time>>;
template <auto component>
constexpr Implementation of_clock = typed<from_part<component, &MomentParts::time>>;

using Fields = Duration::Fields;

/// RIF casts the argument first, so it may be a string.
template <Decimal Fields::* field>
Value from_duration(const Value& value) {
  Value duration = cast(value, Kind::Duration);
  if (!duration.is_bound()) return duration;
  return Value::of(field == &Fields::seconds ? Kind::Decimal : Kind::Integer,
                   duration.duration().fields().*field);
}

template <auto operation, class A, class B>
Value apply(const A& a, const B& b) {
  return operation(a.value, b.value);
}

template <auto operation, class A, class B>
constexpr Implementation on = typed<apply<operation, A, B>>;

Value combine(const Date& date, const Time& time) {
  const Moment midnight = date.value.moment();
  const Moment clock = time.value.moment();
  if (midnight.zone && clock.zone && midnight.zone != clock.zone) return Value::error("the timezones differ");
  const Moment start = midnight.relabelled(midnight.zone ? midnight.zone : clock.zone);
  return Value::of(Kind::DateTime, start + Duration{.seconds = clock.relabelled(0).instant});
}

template <Kind kind>
Value adjust(const In<kind>& value, const std::optional<Seconds>& timezone) {
  const auto [zone, rest] =
      (timezone ? timezone->value.duration().seconds : 0).floor_division(seconds_per_minute);
  if (rest != 0 || zone.abs() > furthest_timezone) {
    return Value::error("a timezone is a whole number of minutes, and at most 14 hours");
  }
  const auto target = static_cast<int>(zone.unscaled());
  const Moment moment = value.value.moment();
  return Value::of(
      kind, moment.zone ? Moment{moment.instant, target}.narrowed_to(kind) : moment.relabelled(target));
}

#define DATE_TIME R"("2024-02-29T18:45:07.5+01:00"^^xsd:dateTime)"
#define DATE R"("2024-02-29+01:00"^^xsd:date)"
#define TIME R"("18:45:07.5+01:00"^^xsd:time)"
#define MONTHS(lexical) "\"" lexical "\"^^xsd:yearMonthDuration"
#define SECONDS(lexical) "\"" lexical "\"^^xsd:dayTimeDuration"

// clang-format off
constexpr Row rows[] = {
  {"rq:year", typed<from_part<year, &MomentParts::year>>, "The year of a dateTime, date, gYearMonth or gYear.", DATE_TIME, "2024"},
  {"rq:month", typed<from_part<month, &MomentParts::month>>, "The month of a dateTime, date, gYearMonth, gMonthDay or gMonth.", DATE_TIME, "2"},
  {"rq:day", typed<from_part<day, &MomentParts::day>>, "The day of the month of a dateTime, date, gMonthDay or gDay.", DATE_TIME, "29"},
  {"rq:hours", of_clock<hours>, "The hour of a dateTime or time.", DATE_TIME, "18"},
  {"rq:minutes", of_clock<minutes>, "The minute of a dateTime or time.", DATE_TIME, "45"},
  {"rq:seconds", of_clock<seconds>, "The second of a dateTime or time, with its fraction.", DATE_TIME, "7.5"},
  {"rq:timezone", typed<from_moment<offset>>, "The timezone as a duration; an error if there is none.", DATE_TIME, SECONDS("PT1H")},
  {"rq:tz", typed<from_moment<zone_text>>, "The timezone as a string; empty if there is none.", DATE_TIME, R"("+01:00")"},

  {"func:year-from-dateTime fn:year-from-dateTime", of_date_time<year>, "The year.", DATE_TIME, "2024"},
  {"func:month-from-dateTime fn:month-from-dateTime", of_date_time<month>, "The month.", DATE_TIME, "2"},
  {"func:day-from-dateTime fn:day-from-dateTime", of_date_time<day>, "The day of the month.", DATE_TIME, "29"},
  {"func:hours-from-dateTime fn:hours-from-dateTime", of_date_time<hours>, "The hour, in the value's own timezone.", DATE_TIME, "18"},
  {"func:minutes-from-dateTime fn:minutes-from-dateTime", of_date_time<minutes>, "The minute.", DATE_TIME, "45"},
  {"func:seconds-from-dateTime fn:seconds-from-dateTime", of_date_time<seconds>, "The second, with its fraction.", DATE_TIME, "7.5"},
  {"func:timezone-from-dateTime fn:timezone-from-dateTime", of_date_time<offset>, "The timezone; an error if there is none.", DATE_TIME, SECONDS("PT1H")},
  {"func:year-from-date fn:year-from-date", of_date<year>, "The year.", DATE, "2024"},
  {"func:month-from-date fn:month-from-date", of_date<month>, "The month.", DATE, "2"},
  {"func:day-from-date fn:day-from-date", of_date<day>, "The day of the month.", DATE, "29"},
  {"func:timezone-from-date fn:timezone-from-date", of_date<offset>, "The timezone; an error if there is none.", DATE, SECONDS("PT1H")},
  {"func:hours-from-time fn:hours-from-time", of_time<hours>, "The hour, in the value's own timezone.", TIME, "18"},
  {"func:minutes-from-time fn:minutes-from-time", of_time<minutes>, "The minute.", TIME, "45"},
  {"func:seconds-from-time fn:seconds-from-time", of_time<seconds>, "The second, with its fraction.", TIME, "7.5"},
  {"func:timezone-from-time fn:timezone-from-time", of_time<offset>, "The timezone; an error if there is none.", TIME, SECONDS("PT1H")},
  {"func:years-from-duration fn:years-from-duration", typed<from_duration<&Fields::years>>, "The whole years.", MONTHS("P30M"), "2"},
  {"func:months-from-duration fn:months-from-duration", typed<from_duration<&Fields::months>>, "The months beyond the whole years.", MONTHS("P30M"), "6"},
  {"func:days-from-duration fn:days-from-duration", typed<from_duration<&Fields::days>>, "The whole days.", SECONDS("PT50H"), "2"},
  {"func:hours-from-duration fn:hours-from-duration", typed<from_duration<&Fields::hours>>, "The hours beyond the whole days.", SECONDS("PT51H"), "3"},
  {"func:minutes-from-duration fn:minutes-from-duration", typed<from_duration<&Fields::minutes>>, "The minutes beyond the whole hours.", SECONDS("-PT100M"), "-40"},
  {"func:seconds-from-duration fn:seconds-from-duration", typed<from_duration<&Fields::seconds>>, "The seconds beyond the whole minutes.", SECONDS("PT61.5S"), "1.5"},

  {"func:subtract-dateTimes", on<subtract, DateTime, DateTime>, "The time from the second dateTime to the first.", DATE_TIME R"(, "2024-02-28T17:45:00Z"^^xsd:dateTime)", SECONDS("P1DT7.5S")},
  {"func:subtract-dates", on<subtract, Date, Date>, "The time from the start of the second date to that of the first.", R"("2024-03-01"^^xsd:date, "2024-02-01"^^xsd:date)", SECONDS("P29D")},
  {"func:subtract-times", on<subtract, Time, Time>, "The time from the second time to the first, on one day.", R"("09:15:00"^^xsd:time, "10:00:00"^^xsd:time)", SECONDS("-PT45M")},
  {"func:add-yearMonthDurations", on<add, Months, Months>, "The sum of two durations.", MONTHS("P9M") ", " MONTHS("P6M"), MONTHS("P1Y3M")},
  {"func:subtract-yearMonthDurations", on<subtract, Months, Months>, "The first duration less the second.", MONTHS("P9M") ", " MONTHS("P6M"), MONTHS("P3M")},
  {"func:multiply-yearMonthDuration", on<multiply, Months, Number>, "The duration times a number, to the nearest month.", MONTHS("P9M") ", 2.5", MONTHS("P1Y11M")},
  {"func:divide-yearMonthDuration", on<divide, Months, Number>, "The duration over a number, to the nearest month.", MONTHS("P9M") ", 4", MONTHS("P2M")},
  {"func:divide-yearMonthDuration-by-yearMonthDuration", on<divide, Months, Months>, "The ratio of two durations.", MONTHS("P9M") ", " MONTHS("P3Y"), "0.25"},
  {"func:add-dayTimeDurations", on<add, Seconds, Seconds>, "The sum of two durations.", SECONDS("PT20H") ", " SECONDS("PT5H"), SECONDS("P1DT1H")},
  {"func:subtract-dayTimeDurations", on<subtract, Seconds, Seconds>, "The first duration less the second.", SECONDS("PT20H") ", " SECONDS("PT5H"), SECONDS("PT15H")},
  {"func:multiply-dayTimeDuration", on<multiply, Seconds, Number>, "The duration times a number.", SECONDS("PT5H") ", 0.1", SECONDS("PT30M")},
  {"func:divide-dayTimeDuration", on<divide, Seconds, Number>, "The duration over a number.", SECONDS("PT5H") ", 4", SECONDS("PT1H15M")},
  {"func:divide-dayTimeDuration-by-dayTimeDuration", on<divide, Seconds, Seconds>, "The ratio of two durations.", SECONDS("PT6H") ", " SECONDS("P1D"), "0.25"},
  {"func:add-yearMonthDuration-to-dateTime", on<add, DateTime, Months>, "The dateTime some months later; a missing day becomes the month's last.", DATE_TIME ", " MONTHS("P1Y"), R"("2025-02-28T18:45:07.5+01:00"^^xsd:dateTime)"},
  {"func:add-yearMonthDuration-to-date", on<add, Date, Months>, "The date some months later; a missing day becomes the month's last.", DATE ", " MONTHS("P1Y"), R"("2025-02-28+01:00"^^xsd:date)"},
  {"func:add-dayTimeDuration-to-dateTime", on<add, DateTime, Seconds>, "The dateTime a duration later.", DATE_TIME ", " SECONDS("PT6H"), R"("2024-03-01T00:45:07.5+01:00"^^xsd:dateTime)"},
  {"func:add-dayTimeDuration-to-date", on<add, Date, Seconds>, "The date that it is a duration after this one starts.", DATE ", " SECONDS("PT36H"), R"("2024-03-01+01:00"^^xsd:date)"},
  {"func:add-dayTimeDuration-to-time", on<add, Time, Seconds>, "The time of day a duration later.", TIME ", " SECONDS("PT6H"), R"("00:45:07.5+01:00"^^xsd:time)"},
  {"func:subtract-yearMonthDuration-from-dateTime", on<subtract, DateTime, Months>, "The dateTime some months earlier.", DATE_TIME ", " MONTHS("P2M"), R"("2023-12-29T18:45:07.5+01:00"^^xsd:dateTime)"},
  {"func:subtract-yearMonthDuration-from-date", on<subtract, Date, Months>, "The date some months earlier.", DATE ", " MONTHS("P2M"), R"("2023-12-29+01:00"^^xsd:date)"},
  {"func:subtract-dayTimeDuration-from-dateTime", on<subtract, DateTime, Seconds>, "The dateTime a duration earlier.", DATE_TIME ", " SECONDS("PT7.5S"), R"("2024-02-29T18:45:00+01:00"^^xsd:dateTime)"},
  {"func:subtract-dayTimeDuration-from-date", on<subtract, Date, Seconds>, "The date that it was a duration before this one starts.", DATE ", " SECONDS("PT1H"), R"("2024-02-28+01:00"^^xsd:date)"},
  {"func:subtract-dayTimeDuration-from-time", on<subtract, Time, Seconds>, "The time of day a duration earlier.", TIME ", " SECONDS("PT19H"), R"("23:45:07.5+01:00"^^xsd:time)"},

  {"fn:dateTime", typed<combine>, "The dateTime made of a date and a time.", DATE ", " TIME, DATE_TIME},
  {"fn:adjust-dateTime-to-timezone", typed<adjust<Kind::DateTime>>, "The same instant in another timezone, UTC by default.", DATE_TIME ", " SECONDS("PT9H"), R"("2024-03-01T02:45:07.5+09:00"^^xsd:dateTime)"},
  {"fn:adjust-date-to-timezone", typed<adjust<Kind::Date>>, "The date in another timezone, UTC by default, when this one starts.", DATE, R"("2024-02-28Z"^^xsd:date)"},
  {"fn:adjust-time-to-timezone", typed<adjust<Kind::Time>>, "The same time in another timezone, UTC by default.", TIME, R"("17:45:07.5Z"^^xsd:time)"},
};
// clang-format on

}  // namespace

void add_dates(Registry& registry) { add_rows(registry, rows); }

}  // namespace rasqal_ext
