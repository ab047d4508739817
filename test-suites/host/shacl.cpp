#include "application.h"
#include "catch.h"

namespace host_test {
namespace {

std::string shapes(const std::string& text) {
  return "@prefix : <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> . " + text;
}

}  // namespace

TEST_CASE("prepared shapes validate a model as it changes, and the report can be added to it") {
  Application application(GENERATE("indexed", "memory"));
  const Query named = application.query(
      shapes(":S sh:targetClass :Bird ; sh:property [ sh:path :name ; sh:minCount 1 ] ."), "shacl");
  const auto add_report = [&] {
    const Results results = application.execute(named);
    const Stream triples{librdf_query_results_as_stream(results.get())};
    REQUIRE(librdf_model_add_statements(application.model(), triples.get()) == 0);
  };
  application.add_turtle(":ada a :Bird .");
  add_report();
  application.add_turtle(R"(:ada :name "Ada" .)");
  add_report();
  CHECK(application.rows(R"(PREFIX sh: <http://www.w3.org/ns/shacl#> SELECT ?conforms ?node
    { ?report sh:conforms ?conforms OPTIONAL { ?report sh:result/sh:focusNode ?node } } ORDER BY ?conforms)") ==
        Rows{"false :ada", "true -"});
}

TEST_CASE_METHOD(Application, "a constraint calls a @public function") {
  rows("ASK {} @public function :twice(x) { 2 * x }", "ldscript");
  CHECK(rows(shapes(R"(:S sh:targetNode 21 ; sh:message "big" ; sh:sparql
    [ sh:select "SELECT $this ?value { BIND (<http://example.org/twice>($this) AS ?value) }" ] .)"),
             "shacl-table") == Rows{"21 - 42 big Violation"});
}

TEST_CASE_METHOD(Application, "warnings and ill-formed shapes reach the application's log") {
  CHECK(rows(shapes(":S sh:targetNode 1 ; sh:rule [] ."), "shacl-table").empty());
  CHECK_THAT(take_log(), ContainsSubstring("sh:rule is ignored"));
  CHECK_THAT(failure(shapes(":S sh:class 1 ."), "shacl"),
             ContainsSubstring("<http://example.org/S> is ill-formed"));
}

}  // namespace host_test
