#include <cstring>
#include <set>

#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

raptor_term* join_with_slashes(void* calls, raptor_world* world, raptor_term* const* arguments, int count) {
  ++*static_cast<int*>(calls);
  std::string joined;
  for (int index = 0; index < count; ++index) joined += "/" + brief(arguments[index]);
  return joined == "/fail" ? nullptr : raptor_new_term_from_literal(world, bytes(joined), nullptr, nullptr);
}

/// Tally marks, in which spaces do not count.
char* canonical_tally(void* /*data*/, const char* lexical) {
  std::string marks = lexical;
  std::erase(marks, ' ');
  return marks.find_first_not_of('|') == std::string::npos ? strdup(marks.c_str()) : nullptr;
}

int longest_first(void* /*data*/, const char* a, const char* b) { return std::strcmp(b, a); }

}  // namespace

TEST_CASE_METHOD(Application, "loading twice changes nothing") {
  CHECK(rasqal_ext_load(world()) == 0);
  CHECK(rows("SELECT (1 + 1 AS ?two) {}") == Rows{"2"});
  CHECK_THAT(rasqal_ext_version(), Catch::Matchers::Matches(R"(\d+\.\d+\.\d+)"));
}

TEST_CASE_METHOD(Application, "an application's function is called for each solution") {
  int calls = 0;
  REQUIRE(rasqal_ext_register_function(rasqal(), "http://example.org/path", 1, -1, join_with_slashes, &calls,
                                       nullptr) == 0);
  CHECK(rows("SELECT (:path(:a, ?n) AS ?p) { VALUES ?n { 1 2 } }") == Rows{"/:a/1", "/:a/2"});
  CHECK(rows("SELECT (:path('x') AS ?p) { VALUES ?n { 1 2 } }") == Rows{"/x", "/x"});
  CHECK(calls == 4);
  CHECK(rows("SELECT (:path('fail') AS ?p) {}") == Rows{"-"});
  CHECK(rows("SELECT (xt:get(maplist(:path, @(7)), 0) AS ?p) {}", "ldscript") == Rows{"/7"});
  CHECK(rows("SELECT (:path() AS ?p) {}") == Rows{"-"});
  CHECK_THAT(take_log(), ContainsSubstring("argument"));
}

TEST_CASE("user data is freed once, with the world or with a refused registration") {
  int freed = 0;
  const auto count = [](void* counter) { ++*static_cast<int*>(counter); };
  {
    Application application;
    rasqal_world* world = application.rasqal();
    CHECK(rasqal_ext_register_function(world, "relative", 0, 0, join_with_slashes, &freed, count) != 0);
    CHECK_THAT(application.take_log(), ContainsSubstring("not an absolute IRI"));
    CHECK(freed == 1);
    CHECK(rasqal_ext_register_function(world, "urn:f", 0, 0, join_with_slashes, &freed, count) == 0);
    CHECK(freed == 1);
  }
  CHECK(freed == 2);
}

TEST_CASE_METHOD(Application, "an application's datatype compares, sorts and casts") {
  REQUIRE(rasqal_ext_register_datatype(rasqal(), "http://example.org/tally", canonical_tally, longest_first,
                                       nullptr, nullptr) == 0);
  add_turtle(R"(:a :count "| |"^^:tally . :b :count "|||"^^:tally . :c :count "|"^^:tally .)");
  CHECK(rows("SELECT ?s ?c { ?s :count ?c FILTER (?c = '||'^^:tally) }") == Rows{":a | |"});
  CHECK(rows("SELECT ?s { ?s :count ?c FILTER (?c IN (1, 2, 3, 4, 5, 6, 7, '||'^^:tally)) }") == Rows{":a"});
  CHECK(rows("SELECT ?s { ?s :count ?c } ORDER BY ?c") == Rows{":b", ":a", ":c"});
  CHECK(rows("SELECT (:tally('| | |') AS ?good) (:tally('x') AS ?bad) {}") == Rows{"||| -"});
  CHECK(rows("SELECT (isWellFormed('|'^^:tally) AS ?good) (isWellFormed('x'^^:tally) AS ?bad) {}",
             "ldscript") == Rows{"true false"});
}

TEST_CASE("libraries and public definitions belong to one world") {
  Application one;
  Application other;
  REQUIRE(rasqal_ext_load_library_from_string(one.rasqal(), "function <urn:twice>(x) { 2 * x }", nullptr) ==
          0);
  one.rows("SELECT * {} @public function <urn:half>(x) { x / 2 }", "ldscript");
  const std::string both = "SELECT (<urn:twice>(4) AS ?a) (<urn:half>(4) AS ?b) {}";
  CHECK(one.rows(both) == Rows{"8 2"});
  CHECK(other.rows(both) == Rows{"- -"});
}

TEST_CASE_METHOD(Application, "a library that cannot be read says why") {
  CHECK(rasqal_ext_load_library(rasqal(), "no such library.rq") != 0);
  CHECK_THAT(take_log(), ContainsSubstring("No such file"));
  CHECK(rasqal_ext_load_library_from_string(rasqal(), "function <urn:f>(x) { x + }", nullptr) != 0);
  CHECK_THAT(take_log(), ContainsSubstring("expected"));
}

TEST_CASE_METHOD(Application, "bound variables are values, never query text") {
  add_turtle(R"(:ann :name "Ann" . :bo :name "Bo" . :odd :name "\" } UNION { ?s ?p ?o" .)");
  const Query named = query("SELECT ?s { ?s :name ?name } ORDER BY ?s");
  rasqal_query* own = rasqal_ext_get_rasqal_query(named.get());
  REQUIRE(rasqal_ext_query_bind(own, "name", literal("Bo").get()) == 0);
  CHECK(rows(named) == Rows{":bo"});
  REQUIRE(rasqal_ext_query_bind(own, "?name", literal("\" } UNION { ?s ?p ?o").get()) == 0);
  CHECK(rows(named) == Rows{":odd"});
  REQUIRE(rasqal_ext_query_bind(own, "name", nullptr) == 0);
  CHECK(rows(named).size() == 3);
  REQUIRE(rasqal_ext_query_bind(own, "nmae", literal("Bo").get()) == 0);
  CHECK_FALSE(execute(named));
  CHECK_THAT(take_log(), ContainsSubstring("no variable ?nmae"));
}

TEST_CASE_METHOD(Application, "a bound variable reaches filters, projections and update templates") {
  const Query insert = query("INSERT { :ann :name ?name } WHERE {}", "sparql11-update");
  REQUIRE(rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(insert.get()), "name", literal("Ann").get()) ==
          0);
  rows(insert);
  const Query search = query("SELECT ?part ?s { ?s :name ?n FILTER CONTAINS(?n, ?part) }");
  REQUIRE(rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(search.get()), "part", literal("nn").get()) == 0);
  CHECK(rows(search) == Rows{"nn :ann"});
}

TEST_CASE_METHOD(Application, "limits and the sandbox can be set") {
  const std::string hundred = "SELECT (xt:size(xt:iota(100)) AS ?n) {}";
  REQUIRE(rasqal_ext_set_limit(rasqal(), "list-size", 99) == 0);
  CHECK_THAT(failure(hundred, "ldscript"), ContainsSubstring("list-size"));
  REQUIRE(rasqal_ext_set_limit(rasqal(), "list-size", 0) == 0);
  CHECK(rows(hundred, "ldscript") == Rows{"100"});
  CHECK(rasqal_ext_set_limit(rasqal(), "size", 1) != 0);
  CHECK_THAT(take_log(), ContainsSubstring("the limits are"));

  const std::string insert = "INSERT DATA { :a :b :c }";
  REQUIRE(rasqal_ext_set_sandbox(rasqal(), 1) == 0);
  CHECK_THAT(failure(insert, "sparql11-update"), ContainsSubstring("sandbox"));
  REQUIRE(rasqal_ext_set_sandbox(rasqal(), 0) == 0);
  CHECK(rows(insert, "sparql11-update") == Rows{"true"});
}

TEST_CASE_METHOD(Application, "the functions can be listed") {
  std::set<std::string> names;
  const auto note = [](void* set, const rasqal_ext_function_description* function) {
    static_cast<std::set<std::string>*>(set)->insert(function->name);
  };
  REQUIRE(rasqal_ext_list_functions(rasqal(), note, &names) == 0);
  CHECK(names.contains("func:subtract-dates"));
  CHECK(names.contains("xt:iota"));
}

TEST_CASE_METHOD(Application, "null arguments are refused") {
  CHECK(rasqal_ext_load(nullptr) != 0);
  CHECK(rasqal_ext_set_sandbox(nullptr, 1) != 0);
  CHECK(rasqal_ext_query_cancel(nullptr) != 0);
  CHECK(rasqal_ext_query_bind(nullptr, "x", nullptr) != 0);
  CHECK(rasqal_ext_get_rasqal_query(nullptr) == nullptr);
  CHECK(rasqal_ext_register_function(rasqal(), "urn:f", 0, 0, nullptr, nullptr, nullptr) != 0);
  CHECK_THAT(take_log(), ContainsSubstring("'handler' is NULL"));
}
