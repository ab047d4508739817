#include <atomic>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "catch.h"
#include "datatypes/container.h"
#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "functions/call_context.h"
#include "functions/collation.h"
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
  const std::string text = std::string(60, 'a') + "!b";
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

TEST_CASE("a loop at either end of a regular expression takes a few steps for each character") {
  const Caller call({.regex_steps = 400'000});
  const std::string line = "cab 7 " + std::string(20'000, 'x') + "\n";
  for (const char* pattern :
       {".*ab[0-9].*", ".*?ab[0-9].*?", ".+ab[0-9].+", "(.*)ab[0-9](.*)", "((?:.{2,})?ab[0-9])",
        "q|.*ab[0-9]", "(q|.*ab)[0-9]", R"(.*\bab\b.*)", R"(\w+-?[0-9])", "(?i)[^;]*AB[0-9]"}) {
    CAPTURE(pattern);
    Regex regex(pattern, "", RegexDialect::Extended);
    CHECK_FALSE(regex.matches(line).truth());
    CHECK(regex.replace(line, "").text() == line);
    CHECK(regex.matches(line + "; ab ab1;").truth());
  }
}

TEST_CASE("the short cuts of regular expressions change no answer") {
  const std::vector<std::string> atoms{"a",    "b",   "K",   "s", "é", ".",   ".",  ".",
                                       "[ab]", "\\w", "\\n", "^", "$", "\\b", "\\1"};
  const std::vector<std::string> counts{"",  "",   "",   "",   "",   "*",   "*",    "+",
                                        "?", "*?", "+?", "*+", "?+", "{2}", "{2,}", "{0}"};
  const std::vector<std::string> opens{"(", "(", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?s:"};
  const std::vector<std::string> letters{"a", "a", "b", "B", "k", "\u212A", "ſ", "é", "😀", " ", "\n", "\r"};
  std::mt19937 generator(5);
  const auto one_of = [&](const std::vector<std::string>& all) { return all[generator() % all.size()]; };
  const std::function<std::string(int)> random_pattern = [&](int depth) {
    std::string pattern;
    for (auto left = 1 + generator() % 3; left > 0; --left) {
      pattern +=
          depth > 0 && generator() % 5 == 0 ? one_of(opens) + random_pattern(depth - 1) + ")" : one_of(atoms);
      pattern += one_of(counts) + (left > 1 && generator() % 7 == 0 ? "|" : "");
    }
    return pattern;
  };
  const Caller call({.regex_steps = 100'000});
  for (int trial = 0; trial < 10'000; ++trial) {
    const std::string pattern = random_pattern(2);
    const std::string flags = one_of({"", "", "i", "s", "m"});
    Regex quick(pattern, flags, RegexDialect::Extended);
    // Nothing looks into a group that has a bar and does not come first.
    Regex slow("(?=)(?:" + pattern + "|(?!))", flags, RegexDialect::Extended);
    for (int each = 0; each < 8 && quick.error() == nullptr; ++each) {
      std::string text;
      for (auto left = generator() % 7; left > 0; --left) text += one_of(letters);
      CAPTURE(pattern, flags, text);
      std::string expected;
      const auto answers = [&](Regex& regex) {
        return to_turtle(regex.matches(text)) + to_turtle(regex.replace(text, "<$0,$1>"));
      };
      try {
        expected = answers(slow);
      } catch (const LimitExceeded&) {
        break;
      }
      REQUIRE(answers(quick) == expected);
    }
  }
}

TEST_CASE("texts of any length are searched and counted") {
  Regex regex("aéb", "i");
  Regex in_ascii("a@z", "i");
  for (std::size_t before = 0; before < 40; ++before) {
    for (std::size_t after = 0; after < 20; ++after) {
      const auto around = [&](const char* middle) {
        return std::string(before, 'a') + middle + std::string(after, 'b');
      };
      CAPTURE(before, after);
      for (const char* part : {"aéb", "é", "ab", "aaébb", "aèb"})
        REQUIRE(find_bytes(around("é"), part) == around("é").find(part));
      REQUIRE(count_code_points(around("😀é")) == before + 2 + after);
      REQUIRE(regex.matches(around("AÉB")).truth());
      REQUIRE(in_ascii.matches(around("A@Z")).truth());
      REQUIRE_FALSE(in_ascii.matches(around("A`Z")).truth());
    }
  }
}

TEST_CASE("a search under a collation is linear, and can be cancelled") {
  Caller call;
  const std::string part = std::string(100'000, 'a') + "b";
  const std::vector arguments{Value::string(std::string(300'000, 'A') + "B"), Value::string(part),
                              Value::string("http://www.w3.org/2013/collation/UCA?strength=primary")};
  CHECK(call(ns::fn("contains"), arguments).truth());
  CHECK(call(ns::fn("ends-with"), arguments).truth());
  CHECK_FALSE(call(ns::fn("starts-with"), arguments).truth());
  CHECK(call(ns::fn("substring-before"), arguments).text().size() == 200'000);
  call.cancelled = true;
  for (const char* name : {"contains", "starts-with", "ends-with", "substring-before", "substring-after"})
    CHECK_THROWS_WITH(call(ns::fn(name), arguments), ContainsSubstring("cancelled"));
}

TEST_CASE("a long run of combining marks is normalized, but not collated") {
  Caller call;
  const auto times = [](std::size_t count, std::string_view marks) {
    std::string text;
    while (count-- > 0) text += marks;
    return text;
  };
  const auto normalized = [&](const std::string& text, const char* form) {
    return std::string(call(ns::fn("normalize-unicode"), {Value::string(text), Value::string(form)}).text());
  };
  constexpr std::size_t many = 200'000;
  const std::string text = "a" + times(many, "\u0301\u0323");
  CHECK((normalized(text + "e\u0301", "NFC") ==
         "\u1EA1" + times(many - 1, "\u0323") + times(many, "\u0301") + "é"));
  CHECK((normalized(times(many, "\u0F73"), "NFD") == times(many, "\u0F71") + times(many, "\u0F72")));
  CHECK((normalized(times(many, "\u0301\uFF9E"), "NFKD") == times(many, "\u3099") + times(many, "\u0301")));
  for (const char* name : {"compare", "contains"}) {
    CHECK_THROWS_WITH(call(ns::fn(name), {Value::string(text), Value::string("b"),
                                          Value::string("http://www.w3.org/2013/collation/UCA")}),
                      ContainsSubstring("combining marks"));
  }
  call.cancelled = true;
  CHECK_THROWS_WITH(normalized(text, "NFC"), ContainsSubstring("cancelled"));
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
