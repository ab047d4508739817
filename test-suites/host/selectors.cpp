#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "application.h"
#include "catch.h"

namespace host_test {
namespace {

using Selector = Owned<rasqal_ext_selector, rasqal_ext_free_selector>;

struct Orchard : Application {
  explicit Orchard(const std::string& storage = "indexed") : Application(storage) {
    add_turtle(R"(
      :north :grows :pear, :apple, :fig . :south :grows :fig .
      :apple :height 5 . :pear :height 12 . :fig :height 3 ; :origin :anatolia .)");
  }

  Selector compile(const char* text) const {
    const std::vector<const char*> prefixes{"ex", "http://example.org/", nullptr};
    return Selector{rasqal_ext_new_selector(rasqal(), text, prefixes.data())};
  }

  /// The one row "failed" if it fails.
  Rows results(const Selector& selector, const std::string& start) const {
    const Owned<raptor_sequence, raptor_free_sequence> nodes{
        rasqal_ext_selector_get_results(selector.get(), model(), iri(start).get())};
    if (!nodes) return {"failed"};
    Rows found;
    for (int index = 0; index < raptor_sequence_size(nodes.get()); ++index) {
      found.push_back(brief(static_cast<raptor_term*>(raptor_sequence_get_at(nodes.get(), index))));
    }
    return found;
  }

  Node single(const Selector& selector, const std::string& start) const {
    return Node{rasqal_ext_selector_get_single_result(selector.get(), model(), iri(start).get())};
  }
};

int is_above(void* /*user_data*/, raptor_term* node, raptor_term* bound) {
  if (node->type != RAPTOR_TERM_TYPE_LITERAL) return -1;
  return std::stoi(brief(node)) > std::stoi(brief(bound)) ? 1 : 0;
}

int is_other_than(void* /*user_data*/, raptor_term* node, raptor_term* other) {
  return raptor_term_equals(node, other) == 0 ? 1 : 0;
}

raptor_term* with_unit(void* /*user_data*/, raptor_world* world, raptor_term* node, raptor_term* unit) {
  if (node->type != RAPTOR_TERM_TYPE_LITERAL) return nullptr;
  const std::string text = brief(node) + (unit != nullptr ? brief(unit) : "?");
  return raptor_new_term_from_literal(world, bytes(text), nullptr, nullptr);
}

void count_release(void* counter) { ++*static_cast<int*>(counter); }

TEST_CASE("a selector is compiled once and evaluated from many nodes") {
  Orchard orchard(GENERATE("indexed", "memory"));
  const Selector by_height = orchard.compile("ex:grows(ex:height)");
  CHECK(orchard.results(by_height, "north") == Rows{":fig", ":apple", ":pear"});
  CHECK(orchard.results(by_height, "south") == Rows{":fig"});
  CHECK(orchard.results(by_height, "nowhere").empty());

  orchard.add_turtle(":south :grows :quince . :quince :height 2 .");
  CHECK(orchard.results(by_height, "south") == Rows{":quince", ":fig"});
  CHECK(orchard.take_log().empty());
}

TEST_CASE("a single result must be the only one") {
  Orchard orchard;
  const Selector trees = orchard.compile("ex:grows");
  CHECK(brief(orchard.single(trees, "south").get()) == ":fig");
  CHECK_FALSE(orchard.single(trees, "north"));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("3 results from <http://example.org/north>"));
  CHECK_FALSE(orchard.single(trees, "nowhere"));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("0 results"));
}

TEST_CASE("a selector may start at a literal") {
  Orchard orchard;
  const Node start = orchard.literal("ripe");
  const Node same{
      rasqal_ext_selector_get_single_result(orchard.compile("#lv").get(), orchard.model(), start.get())};
  CHECK(raptor_term_equals(same.get(), start.get()) != 0);
}

TEST_CASE("a selector that fails on one node still works on the next") {
  Orchard orchard;
  const Selector second = orchard.compile("ex:grows(#uri)[1]");
  CHECK(orchard.results(second, "south") == Rows{"failed"});
  CHECK_THAT(orchard.take_log(), ContainsSubstring("the subscript 1 is out of range"));
  CHECK(orchard.results(second, "north") == Rows{":fig"});
}

TEST_CASE("mistakes in the selector calls are logged") {
  Orchard orchard;
  CHECK_FALSE(orchard.compile("ex:grows/"));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("expected a prefixed name"));
  CHECK_FALSE(orchard.compile("START ex:north\nex:grows"));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("the caller gives the start node"));
  CHECK_FALSE(orchard.compile(nullptr));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("'text' is NULL"));
  CHECK(rasqal_ext_new_selector(orchard.rasqal(), "ex:grows", nullptr) == nullptr);
  CHECK_THAT(orchard.take_log(), ContainsSubstring("'ex:' is not declared"));

  const std::vector<const char*> odd{"ex", nullptr};
  CHECK(rasqal_ext_new_selector(orchard.rasqal(), "", odd.data()) == nullptr);
  CHECK_THAT(orchard.take_log(), ContainsSubstring("'ex' has no namespace"));

  const Selector trees = orchard.compile("ex:grows");
  CHECK(rasqal_ext_selector_get_results(trees.get(), orchard.model(), nullptr) == nullptr);
  CHECK_THAT(orchard.take_log(), ContainsSubstring("'start' is NULL"));
  CHECK(rasqal_ext_selector_get_results(trees.get(), nullptr, orchard.iri("north").get()) == nullptr);
  CHECK_THAT(orchard.take_log(), ContainsSubstring("'model' is NULL"));
  CHECK(rasqal_ext_selector_get_results(nullptr, orchard.model(), orchard.iri("north").get()) == nullptr);
  rasqal_ext_free_selector(nullptr);
}

TEST_CASE("a selector obeys the world's limits") {
  Orchard orchard;
  const Selector trees = orchard.compile("ex:grows");
  REQUIRE(rasqal_ext_set_limit(orchard.rasqal(), "list-size", 2) == 0);
  CHECK(orchard.results(trees, "north") == Rows{"failed"});
  CHECK_THAT(orchard.take_log(), ContainsSubstring("list-size"));
}

TEST_CASE("an application adds tests") {
  Orchard orchard;
  REQUIRE(rasqal_ext_register_selector_test(orchard.rasqal(), "above", RASQAL_EXT_SELECTOR_INTEGER, is_above,
                                            nullptr, nullptr) == 0);
  REQUIRE(rasqal_ext_register_selector_test(orchard.rasqal(), "not", RASQAL_EXT_SELECTOR_IRI, is_other_than,
                                            nullptr, nullptr) == 0);
  CHECK(orchard.results(orchard.compile("ex:grows[not=ex:pear]/ex:height[above=3]"), "north") == Rows{"5"});
  CHECK(orchard.rows("PREFIX ex: <http://example.org/>\nSTART ex:north\nex:grows/ex:height[above=5]",
                     "selector") == Rows{"12"});
  orchard.add_turtle(":pear a :Tree . :apple a :Tree .");
  CHECK(orchard.results(orchard.compile("ex:grows[not=ex:pear and type=ex:Tree]"), "north") ==
        Rows{":apple"});

  CHECK(orchard.results(orchard.compile("ex:grows[above=3]"), "south") == Rows{"failed"});
  CHECK_THAT(orchard.take_log(), ContainsSubstring("the test 'above' fails on <http://example.org/fig>"));
  CHECK_FALSE(orchard.compile("ex:height[above='3']"));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("takes an integer"));
  CHECK_FALSE(Orchard().compile("ex:height[above=3]"));
}

TEST_CASE("an application adds adaptations") {
  Orchard orchard;
  REQUIRE(rasqal_ext_register_selector_adaptation(orchard.rasqal(), "in", RASQAL_EXT_SELECTOR_STRING,
                                                  with_unit, nullptr, nullptr) == 0);
  REQUIRE(rasqal_ext_register_selector_adaptation(orchard.rasqal(), "asked", RASQAL_EXT_SELECTOR_NO_ARGUMENT,
                                                  with_unit, nullptr, nullptr) == 0);
  CHECK(orchard.results(orchard.compile("ex:height#in('m') | ex:height#asked"), "fig") == Rows{"3m", "3?"});
  CHECK(orchard.results(orchard.compile("ex:grows(ex:height#asked)"), "north") ==
        Rows{":pear", ":fig", ":apple"});
  CHECK(orchard.rows(
            "prefix ex: <http://example.org/> select (xt:first(ext:select(:pear, \"ex:height#in('m')\")) "
            "as ?height) {}",
            "ldscript") == Rows{"12m"});

  CHECK(orchard.results(orchard.compile("ex:origin#asked"), "fig") == Rows{"failed"});
  CHECK_THAT(orchard.take_log(),
             ContainsSubstring("the adaptation 'asked' fails on <http://example.org/anatolia>"));
}

TEST_CASE("the data of a selector operation is freed once, also when it is refused") {
  int released = 0;
  {
    Orchard orchard;
    const auto add = [&](const char* name, rasqal_ext_selector_argument argument) {
      return rasqal_ext_register_selector_adaptation(orchard.rasqal(), name, argument, with_unit, &released,
                                                     count_release);
    };
    CHECK(add("uri", RASQAL_EXT_SELECTOR_STRING) != 0);
    CHECK_THAT(orchard.take_log(), ContainsSubstring("exists already"));
    CHECK(add("two words", RASQAL_EXT_SELECTOR_STRING) != 0);
    CHECK(add("", RASQAL_EXT_SELECTOR_STRING) != 0);
    CHECK(add("unit", RASQAL_EXT_SELECTOR_IRI) != 0);
    CHECK(add("unit", RASQAL_EXT_SELECTOR_STRING) == 0);
    CHECK(released == 4);
  }
  CHECK(released == 5);
}

TEST_CASE("threads share a selector by taking turns with its world") {
  Orchard orchard;
  const Selector tallest = orchard.compile("ex:grows(~ex:height)[0]");
  std::mutex turn;
  Rows found;
  {
    std::vector<std::jthread> threads(4);
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (int round = 0; round < 25; ++round) {
          const std::lock_guard guard(turn);
          found.push_back(orchard.results(tallest, "north").front());
        }
      });
    }
  }
  CHECK(found == Rows(100, ":pear"));
}

TEST_CASE("an application binds a Versa variable") {
  Orchard orchard;
  const Query query = orchard.query(
      "PREFIX : <http://example.org/>\nmax($plot - :grows -> *, vsort:number, q(:height()))", "versa");
  CHECK_FALSE(orchard.execute(query));
  CHECK_THAT(orchard.take_log(), ContainsSubstring("the variable $plot is not bound"));
  REQUIRE(rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(query.get()), "$plot",
                                orchard.iri("north").get()) == 0);
  CHECK(orchard.rows(query) == Rows{":pear"});
}

}  // namespace
}  // namespace host_test
