#include "application.h"
#include "catch.h"

namespace host_test {
namespace {

std::string prefixed(const std::string& text) { return "prefix : <http://example.org/> " + text; }

}  // namespace

TEST_CASE("a Tequila result can be added to the model that it came from") {
  Application application(GENERATE("indexed", "memory"));
  application.add_turtle(":a :step 1 . :b :step 2 .");
  const Query next = application.query(
      prefixed("get { match ?s :step ?n.  construct { ?s :step (?n + 10).  _:run :saw ?s. } }"), "tequila");
  for (int run = 0; run < 2; ++run) {
    const Results results = application.execute(next);
    const Stream triples{librdf_query_results_as_stream(results.get())};
    REQUIRE(librdf_model_add_statements(application.model(), triples.get()) == 0);
  }
  CHECK(application.rows("SELECT ?n { :a :step ?n } ORDER BY ?n") == Rows{"1", "11", "21"});
  CHECK(application.rows("SELECT (COUNT(DISTINCT ?run) AS ?runs) { ?run :saw ?s }") == Rows{"2"});
}

TEST_CASE_METHOD(Application, "an application binds a variable of Tequila's main query") {
  add_turtle(R"(:ann :name "Ann" . :bo :name "Bo" .)");
  const Query named = query(prefixed("get { ?s :name ?name. }"), "tequila");
  REQUIRE(rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(named.get()), "name", literal("Bo").get()) == 0);
  CHECK(rows(named) == Rows{":bo :name Bo"});
}

TEST_CASE_METHOD(Application, "Tequila calls a @public function") {
  rows("ASK {} @public function :twice(x) { 2 * x }", "ldscript");
  CHECK(rows(prefixed("get { construct :a :is (:twice(21)). }"), "tequila") == Rows{":a :is 42"});
}

}  // namespace host_test
