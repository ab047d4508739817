#include <atomic>
#include <random>
#include <string>
#include <vector>

#include "catch.h"
#include "datatypes/container.h"
#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "functions/call_context.h"
#include "functions/regex.h"
#include "functions/registry.h"

namespace rasqal_ext {
namespace {

struct Caller {
  explicit Caller(const Limits& limits = {}) : budget(limits, &cancelled) {}

  Value operator()(const std::string& iri, const std::vector<Value>& arguments) {
    return registry.find(iri)->body(context, arguments);
  }

  Registry registry;
  std::atomic<bool> cancelled = false;
  Budget budget;
  CurrentQueryScope scope{{.budget = &budget}};
  CallContext context{budget, "http://example.org/base/"};
};

TEST_CASE("every built-in has a name of its own and an example of itself") {
  const Registry registry;
  for (const Function& function : registry.all()) {
    CAPTURE(function.iri);
    REQUIRE(registry.find(function.iri) == &function);
    REQUIRE(function.example.starts_with(short_name(function.iri) + "("));
    REQUIRE(function.result.empty() == !function.pure);
  }
}

TEST_CASE("a mistyped name leads to the nearest one") {
  const Registry registry;
  CHECK(registry.nearest(ns::func("uper-case")) == ns::func("upper-case"));
  CHECK(registry.nearest(ns::fn("uper-case")) == ns::fn("upper-case"));
  CHECK(registry.nearest(ns::func("is-list")) == ns::pred("is-list"));
  CHECK(registry.nearest(ns::us("fibonaci"), std::vector{ns::us("fibonacci")}) == ns::us("fibonacci"));
  CHECK_FALSE(registry.nearest(ns::func("launch-the-boats")));
}

TEST_CASE("any arguments give a value or an error with a cause") {
  Caller call;
  std::vector<Value> pool{Value::iri("urn:a"), Value::blank("b"), Value::lang_string("é", "fr"), make_list(),
                          make_list({Value::integer(1)})};
  for (const char* type :
       {"string", "integer", "double", "boolean", "duration", "date", "time", "dateTime"}) {
    for (const char* text : {"", "0", "-9223372036854775808", "NaN", "P1D", "0001-01-01", "00:00:00Z"}) {
      if (Value value = Value::literal(text, ns::xsd(type)); !value.is(Kind::Opaque) || *text == '\0') {
        pool.push_back(std::move(value));
      }
    }
  }
  std::mt19937 generator(7);
  for (const Function& function : call.registry.all()) {
    for (int trial = 0; trial < 200; ++trial) {
      std::vector<Value> arguments(std::min(function.arity.least + generator() % 2, function.arity.most));
      for (Value& argument : arguments) argument = pool[generator() % pool.size()];
      const Value result = function.body(call.context, arguments);
      if (!result.is_bound()) REQUIRE(result.error_cause() != nullptr);
    }
  }
}

TEST_CASE("an exponential regular expression is stopped") {
  const std::string text(60, 'a');
  Regex regex("^(a|aa)+b", "");
  SECTION("by the step limit") {
    const Caller call({.regex_steps = 100'000});
    CHECK_THROWS_WITH(regex.matches(text), ContainsSubstring("'regex-steps' limit"));
    CHECK(regex.matches("aab").truth());
  }
  SECTION("by cancelling") {
    Caller call({.regex_steps = 0});
    call.cancelled = true;
    CHECK_THROWS_WITH(regex.matches(text), ContainsSubstring("cancelled"));
  }
}

TEST_CASE("ICU accepts whatever the translator accepts") {
  constexpr std::string_view alphabet = "ab1()[]{}|*+?^$.-,:&\\\\\\dwP ";
  std::mt19937 generator(11);
  for (int trial = 0; trial < 20'000; ++trial) {
    std::string pattern(generator() % 8, ' ');
    for (char& c : pattern) c = alphabet[generator() % alphabet.size()];
    const char* flags = trial % 2 == 0 ? "" : "mix";
    CAPTURE(pattern, flags);
    if (translate_regex({pattern, flags}).error == nullptr)
      REQUIRE(Regex(pattern, flags).matches("ab-1").is_bound());
  }
}

TEST_CASE("more patterns than the cache holds stay apart") {
  Caller call;
  for (int i = 0; i < 1'000; ++i) {
    const std::string number = std::to_string(i % 600);
    REQUIRE(call.context.regex("^" + number + "$", "").matches(number).truth());
  }
}

TEST_CASE("strings and lists stay within their limits") {
  Caller call({.list_items = 3, .string_bytes = 10});
  const Value six = Value::string("aaaaaa");
  const Value pair = make_list({six, six});
  CHECK_THROWS_AS(call(ns::rq("concat"), {six, six}), LimitExceeded);
  CHECK_THROWS_AS(call(ns::func("concat"), {six, six}), LimitExceeded);
  CHECK_THROWS_AS(call(ns::func("replace"), {six, Value::string("a"), six}), LimitExceeded);
  CHECK_THROWS_AS(call(ns::func("concatenate"), {pair, pair}), LimitExceeded);
}

TEST_CASE("a seed repeats random numbers, but not blank nodes") {
  Budget budget;
  CallContext first(budget, "", 5);
  CallContext second(budget, "", 5);
  CHECK(first.random_bits() == second.random_bits());
  CHECK_FALSE(same_term(first.new_blank(), second.new_blank()));
}

TEST_CASE("a label names one blank node in each solution") {
  Caller call;
  const Value node = call.context.blank_for("x");
  CHECK(same_term(call.context.blank_for("x"), node));
  call.context.begin_solution();
  CHECK_FALSE(same_term(call.context.blank_for("x"), node));
}

TEST_CASE("IRI resolves against the base") {
  Caller call;
  CHECK(call(ns::rq("iri"), {Value::string("../a")}).text() == "http://example.org/a");
}

}  // namespace
}  // namespace rasqal_ext
