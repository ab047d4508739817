#include <algorithm>
#include <array>
#include <random>
#include <string>
#include <vector>

#include "catch.h"
#include "datatypes/cast.h"
#include "datatypes/container.h"
#include "datatypes/failure.h"
#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/operators.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext {
namespace {

constexpr int trials = 2'000;

Value xsd(std::string_view lexical, std::string_view type) { return Value::literal(lexical, ns::xsd(type)); }

/// Seeded values on both sides of every boundary between inline and heap forms.
class Samples {
 public:
  int between(int least, int most) { return std::uniform_int_distribution(least, most)(generator_); }

  Decimal integer(int most_digits = 30) {
    std::string digits = between(0, 1) == 0 ? "-" : "";
    for (int left = between(1, most_digits); left > 0; --left)
      digits += static_cast<char>('0' + between(0, 9));
    return *Decimal::parse(digits);
  }
  Decimal decimal() { return integer().shifted(-between(0, 22)); }
  double any_double() { return std::bit_cast<double>(generator_()); }
  Moment moment() {
    const Timezone zone = between(0, 2) == 0 ? Timezone() : between(-furthest_timezone, furthest_timezone);
    return {integer(22).shifted(-between(0, 5)), zone};
  }

  Value literal() {
    const auto kind =
        static_cast<Kind>(between(static_cast<int>(Kind::Integer), static_cast<int>(Kind::Duration)));
    switch (kind) {
      case Kind::Integer: return Value::of(kind, integer());
      case Kind::Float: return Value::single(std::bit_cast<float>(static_cast<std::uint32_t>(generator_())));
      case Kind::Double: return Value::real(any_double());
      case Kind::DateTime:
      case Kind::Date:
      case Kind::Time: return Value::of(kind, moment().narrowed_to(kind));
      case Kind::YearMonthDuration:
      case Kind::DayTimeDuration: return Value::of(kind, Duration{integer(), decimal()});
      case Kind::Duration: return Value::of(kind, Duration{integer(2).abs(), decimal().abs()});
      default: return Value::of(Kind::Decimal, decimal());
    }
  }

 private:
  std::mt19937_64 generator_{20081218};
};

TEST_CASE("canonical forms read back as the same term") {
  Samples samples;
  for (int i = 0; i < 5 * trials; ++i) {
    const Value value = samples.literal();
    const Value read = Value::literal(value.lexical(), value.datatype_iri());
    CAPTURE(to_turtle(value));
    REQUIRE(same_term(read, value));
    REQUIRE(term_hash(read) == term_hash(value));
    REQUIRE(same_term(cast(cast(value, Kind::String), value.kind()), value));
  }
}

TEST_CASE("a literal keeps the form it was written in") {
  const std::vector<std::array<std::string_view, 3>> forms{
      {"integer", "+007", "7"},
      {"int", "-0", "0"},
      {"decimal", "1.50", "1.5"},
      {"decimal", "-.5", "-0.5"},
      {"decimal", "5.", "5"},
      {"boolean", "1", "true"},
      {"double", "100", "1.0E2"},
      {"hexBinary", "0a", "0A"},
      {"dateTimeStamp", "2024-01-01T00:00:00.000+00:00", "2024-01-01T00:00:00Z"},
      {"duration", "P0Y36M", "P3Y"},
  };
  for (const auto& [type, written, canonical] : forms) {
    const Value value = xsd(written, type);
    CHECK(value.lexical() == written);
    CHECK(value.datatype_iri() == ns::xsd(type));
    CHECK(same_term(value.canonical(), xsd(canonical, type)));
    CHECK_FALSE(same_term(value, value.canonical()));
    CHECK(equal(value, value.canonical()).truth());
  }
}

TEST_CASE("exact arithmetic obeys its identities") {
  Samples samples;
  for (int i = 0; i < trials; ++i) {
    const Decimal a = samples.decimal();
    const Decimal b = samples.decimal();
    const Decimal c = samples.integer();
    CAPTURE(a.canonical(), b.canonical(), c.canonical());
    REQUIRE(a + b - b == a);
    REQUIRE(a * (b + c) == a * b + a * c);
    REQUIRE((a < b) == ((a - b).sign() < 0));
    REQUIRE(a.rounded(Rounding::Floor) == -(-a).rounded(Rounding::Ceiling));
    if (b == 0) continue;
    REQUIRE((a * b).divided_by(b) == a);
    REQUIRE((a.divided_by(b) * b - a).abs() <= b.abs().shifted(-Decimal::division_digits));
    const auto [quotient, remainder] = a.truncating_division(b);
    REQUIRE(quotient * b + remainder == a);
    REQUIRE(remainder.abs() < b.abs());
  }
}

TEST_CASE("date arithmetic obeys its identities") {
  Samples samples;
  const Value cycle_in_years = xsd("P400Y", "yearMonthDuration");
  const Value cycle_in_days = xsd("P146097D", "dayTimeDuration");
  for (int i = 0; i < trials; ++i) {
    const Value a = Value::of(Kind::DateTime, samples.moment());
    const Value b = Value::of(Kind::DateTime, samples.moment());
    CAPTURE(a.lexical(), b.lexical());
    REQUIRE(equal(add(b, subtract(a, b)), a).truth());
    REQUIRE(same_term(add(a, cycle_in_years), add(a, cycle_in_days)));
  }
}

TEST_CASE("sort_order is a strict weak order that agrees with <") {
  std::vector<Value> values{{},
                            Value::blank("b"),
                            Value::iri("urn:a"),
                            Value::string("a"),
                            Value::lang_string("a", "en"),
                            xsd("a", "token"),
                            xsd("a", "integer"),
                            xsd("1" + std::string(400, '0'), "integer"),
                            make_list({Value::integer(1)}),
                            make_list()};
  for (const char* type : {"decimal", "float", "double"}) {
    for (const char* number :
         {"9007199254740992", "9007199254740993", "0.1", "0.10000000000000001", "-0", "NaN", "INF"}) {
      values.push_back(xsd(number, type));
    }
  }
  for (const char* text : {"P1M", "P30D", "P31D", "P27D", "P1M1D"}) values.push_back(xsd(text, "duration"));
  for (const char* text : {"2024-01-01", "2024-01-01Z", "2024-01-01+02:00"})
    values.push_back(xsd(text, "date"));
  Samples samples;
  for (int i = 0; i < 40; ++i) values.push_back(samples.literal());

  // In a strict weak order, counting the values below each one ranks them all.
  const auto rank = [&](const Value& value) {
    return std::ranges::count_if(values, [&](const Value& other) { return sort_order(other, value) < 0; });
  };
  std::vector<std::ptrdiff_t> ranks(values.size());
  std::ranges::transform(values, ranks.begin(), rank);
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t j = 0; j < values.size(); ++j) {
      CAPTURE(to_turtle(values[i]), to_turtle(values[j]));
      REQUIRE((sort_order(values[i], values[j]) == (ranks[i] <=> ranks[j])));
      if (effective_boolean(less(values[i], values[j])) == true) REQUIRE(ranks[i] < ranks[j]);
    }
  }
  CHECK(std::vector(ranks.begin(), ranks.begin() + 3) == std::vector<std::ptrdiff_t>{0, 1, 2});
}

TEST_CASE("the digits limit ends repeated squaring") {
  Value number = xsd(GENERATE("7", "0.1"), "decimal");
  const auto square_forty_times = [&] {
    for (int i = 0; i < 40; ++i) number = multiply(number, number);
  };
  CHECK_THROWS_WITH(square_forty_times(), ContainsSubstring("'digits' limit"));
}

TEST_CASE("deep and cyclic lists do no harm") {
  Value deep = make_list();
  for (int i = 0; i < 300'000; ++i) deep = make_list({deep});
  Budget budget({.recursion = 100});
  const CurrentQueryScope scope({.budget = &budget});
  CHECK_THROWS_AS(deep.lexical(), LimitExceeded);

  const Value cycle = make_list({Value::integer(1)});
  items_of(cycle).push_back(cycle);
  CHECK(cycle.lexical() == "(1 ...)");
  CHECK_THROWS_AS(identity_hash(cycle), LimitExceeded);
  cycle.object<Container>().clear();
}

TEST_CASE("a registered datatype compares by value") {
  const auto tally = [](std::string_view marks) { return Value::literal(marks, "urn:tally"); };
  const CustomDatatype datatype{[](std::string_view text) -> std::optional<std::string> {
                                  if (text.find_first_not_of("|/") != std::string_view::npos)
                                    return std::nullopt;
                                  return std::string(text.size(), '|');
                                },
                                [](std::string_view a, std::string_view b) { return a.size() <=> b.size(); }};
  CHECK_FALSE(equal(tally("||"), tally("|/")).is_bound());

  const CustomDatatypes datatypes{{"urn:tally", datatype}};
  const CurrentQueryScope scope({.datatypes = &datatypes});
  CHECK(equal(tally("||"), tally("|/")).truth());
  CHECK(less(tally("|"), tally("//")).truth());
  CHECK(std::is_lt(sort_order(tally("|"), tally("//"))));
  CHECK_FALSE(less(tally("|"), tally("two")).is_bound());
}

TEST_CASE("terms are written as Turtle reads them") {
  CHECK(to_turtle(Value::lang_string("a\"\n\x01", "EN")) == "\"a\\\"\\n\\u0001\"@en");
  CHECK(to_turtle(xsd("+07", "integer")) == "+07");
  CHECK(to_turtle(xsd("7", "decimal")) == "\"7\"^^<http://www.w3.org/2001/XMLSchema#decimal>");
  CHECK(to_turtle(Value::real(7)) == "7.0E0");
  CHECK(to_turtle(Value::iri("urn:a b")) == "<urn:a\\u0020b>");
}

TEST_CASE("relative IRIs resolve against a base") {
  const std::string_view base = "https://host/one/two/three?query#part";
  CHECK(resolve_iri(base, "") == "https://host/one/two/three?query");
  CHECK(resolve_iri(base, "#x") == "https://host/one/two/three?query#x");
  CHECK(resolve_iri(base, "?") == "https://host/one/two/three?");
  CHECK(resolve_iri(base, "./x/../y/.") == "https://host/one/two/y/");
  CHECK(resolve_iri(base, "../../../../x") == "https://host/x");
  CHECK(resolve_iri(base, "/x?a/../b") == "https://host/x?a/../b");
  CHECK(resolve_iri(base, "//other") == "https://other");
  CHECK(resolve_iri(base, "urn:a/../b") == "urn:a/../b");
  CHECK(resolve_iri("file:///data.ttl", "x") == "file:///x");
  CHECK(resolve_iri("https://host", "x") == "https://host/x");
}

TEST_CASE("ill-formed UTF-8 is located") {
  CHECK(first_invalid_utf8("a\xF0\x9F\x90\xA6") == std::string_view::npos);
  CHECK(first_invalid_utf8("a\xF0\x9F\x90") == 1);
  CHECK(first_invalid_utf8("ab\xC0\x80") == 2);
  CHECK(first_invalid_utf8("\xED\xA0\x80") == 0);
  for (std::size_t before = 0; before < 20; ++before) {
    std::string text(before, 'a');
    CHECK(is_ascii(text));
    text.append("é").append(before, 'a');
    CHECK_FALSE(is_ascii(text));
    text.append("\xFF").append(before, 'a');
    CHECK(first_invalid_utf8(text) == 2 * before + 2);
  }
}

}  // namespace
}  // namespace rasqal_ext
