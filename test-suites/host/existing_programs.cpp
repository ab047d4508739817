// The calls that programs written for stock Redland and Rasqal make.
#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

struct Tides : Application {
  Tides() : Application("memory") {
    add_turtle(":a :height 1 . :b :height 2 . :c :height 3 . :d :height 4 .");
  }

  const std::string heights = "SELECT ?h { ?s :height ?h } ORDER BY ?h";
};

std::string text(const unsigned char* characters) { return reinterpret_cast<const char*>(characters); }

}  // namespace

TEST_CASE_METHOD(Tides, "the application's limit and offset apply") {
  const Query ordered = query(heights);
  librdf_query_set_limit(ordered.get(), 2);
  CHECK(rows(ordered) == Rows{"1", "2"});
  librdf_query_set_offset(ordered.get(), 1);
  CHECK(rows(ordered) == Rows{"2", "3"});
  librdf_query_set_limit(ordered.get(), -1);
  CHECK(rows(ordered) == Rows{"2", "3", "4"});
}

TEST_CASE_METHOD(Tides, "a query's own limit and offset can be read and changed") {
  const Query paged = query(heights + " LIMIT 1 OFFSET 2");
  CHECK(rows(paged) == Rows{"3"});
  CHECK(librdf_query_get_limit(paged.get()) == 1);
  CHECK(librdf_query_get_offset(paged.get()) == 2);
  librdf_query_set_offset(paged.get(), 0);
  CHECK(rows(paged) == Rows{"1"});
}

TEST_CASE_METHOD(Tides, "a limit counts the solutions of a CONSTRUCT, not its triples") {
  const Query graph = query("CONSTRUCT { ?s :low ?h ; :is :tide } { ?s :height ?h } ORDER BY ?h");
  librdf_query_set_limit(graph.get(), 1);
  CHECK_THAT(rows(graph), Catch::Matchers::UnorderedEquals(Rows{":a :low 1", ":a :is :tide"}));
}

TEST_CASE_METHOD(Tides, "the verb, prefixes and variables can be read") {
  const Query select = query("PREFIX sea: <urn:sea:> SELECT DISTINCT ?h ?none { ?s :height ?h }");
  const Results results = execute(select);
  rasqal_query* own = rasqal_ext_get_rasqal_query(select.get());
  CHECK(rasqal_query_get_verb(own) == RASQAL_QUERY_VERB_SELECT);
  CHECK(rasqal_query_get_distinct(own) == 1);
  CHECK(text(rasqal_query_get_prefix(own, 1)->prefix) == "sea");
  CHECK(text(rasqal_query_get_variable(own, 1)->name) == "none");
  CHECK(rasqal_query_has_variable2(own, RASQAL_VARIABLE_TYPE_NORMAL, bytes("s")) != 0);
  CHECK(raptor_sequence_size(rasqal_query_get_triple_sequence(own)) == 1);
  CHECK(std::string(librdf_query_results_get_binding_name(results.get(), 0)) == "h");
  CHECK(Node{librdf_query_results_get_binding_value_by_name(results.get(), "h")} != nullptr);
  CHECK(Node{librdf_query_results_get_binding_value_by_name(results.get(), "none")} == nullptr);
}

TEST_CASE_METHOD(Tides, "a result without rows has its columns") {
  const Query nothing = query("SELECT ?x ?y { ?x :depth ?y }");
  const Results results = execute(nothing);
  CHECK(librdf_query_results_finished(results.get()) != 0);
  REQUIRE(librdf_query_results_get_bindings_count(results.get()) == 2);
  CHECK(std::string(librdf_query_results_get_binding_name(results.get(), 1)) == "y");
}

TEST_CASE_METHOD(Tides, "a query that runs again sees the model's changes") {
  const Query highest = query("SELECT (MAX(?h) AS ?top) { ?s :height ?h }");
  CHECK(rows(highest) == Rows{"4"});
  add_turtle(":e :height 9 .");
  CHECK(rows(highest) == Rows{"9"});
}

TEST_CASE_METHOD(Tides, "results may be freed early") {
  const Query many = query("SELECT ?n { VALUES ?n { unnest(xt:iota(100000)) } }", "ldscript");
  CHECK(take_rows(execute(many).get(), 2) == Rows{"1", "2"});
  CHECK(rows(many).size() == 100000);
}

TEST_CASE("two results may be read in turn") {
  Application application(GENERATE("indexed", "memory", "trees"));
  application.rows("INSERT { :s :p ?n } WHERE { VALUES ?n { unnest(xt:iota(200)) } }", "ldscript");
  const Query up = application.query("SELECT ?n { :s :p ?n } ORDER BY ?n");
  const Query doubled = application.query("SELECT (2 * ?n AS ?m) { :s :p ?n }");
  const Results first = application.execute(up);
  const Results second = application.execute(doubled);
  int sum = 0;
  for (int n = 1; n <= 200; ++n) {
    REQUIRE(take_rows(first.get(), 1) == Rows{std::to_string(n)});
    sum += std::stoi(take_rows(second.get(), 1).at(0));
  }
  CHECK(sum == 200 * 201);
}

TEST_CASE_METHOD(Tides, "Rasqal's own language stays") {
  CHECK(rows("SELECT ?h { <http://example.org/b> ?p ?h }", "laqrs") == Rows{"2"});
}

TEST_CASE_METHOD(Tides, "sparql stays read-only") {
  CHECK_THAT(failure("DELETE WHERE { ?s ?p ?o }"), ContainsSubstring("sparql11-update"));
  CHECK(librdf_model_size(model()) == 4);
}

TEST_CASE("FROM is ignored with one warning on a model that cannot hold contexts") {
  Application application(GENERATE("memory", "trees"));
  application.add_turtle(":a :height 1 .");
  CHECK(application.rows("SELECT ?h FROM :log FROM NAMED :other { ?s :height ?h }") == Rows{"1"});
  CHECK_THAT(application.take_log(), Catch::Matchers::Matches("FROM is ignored.*\n"));
}

TEST_CASE("FROM chooses on a model that can hold contexts") {
  Application application(GENERATE("memory", "indexed"), "test", "contexts='yes'");
  application.add_turtle(":a :height 1 .");
  CHECK(application.rows("SELECT ?h FROM :log { ?s :height ?h }").empty());
  application.rows("INSERT DATA { GRAPH :log { :b :height 2 } }", "sparql11-update");
  CHECK(application.rows("SELECT ?h FROM :log { ?s :height ?h }") == Rows{"2"});
  CHECK(application.take_log().empty());
}

TEST_CASE("a graph's stream has its contexts, and whole literals") {
  const Application application;
  const Query query = application.query(R"(CONSTRUCT { GRAPH :log { :a :code "\u0000x" } } {})");
  const Results results = application.execute(query);
  const Stream statements{librdf_query_results_as_stream(results.get())};
  CHECK(brief(librdf_stream_get_context2(statements.get())) == ":log");
  const raptor_term_literal_value& code = librdf_stream_get_object(statements.get())->object->value.literal;
  CHECK(std::string(code.string, code.string + code.string_len) == std::string{'\0', 'x'});
}
