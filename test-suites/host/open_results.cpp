// A result that is open across a change shows the state in which its query began.
#include <functional>
#include <map>

#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

/// More than a scan reads at a time.
constexpr int count = 150;

Statement numbered(const Application& application, int number, const char* predicate, const char* object) {
  return Statement{librdf_new_statement_from_nodes(
      application.world(), application.iri("s" + std::to_string(number)).release(),
      application.iri(predicate).release(), application.literal(object).release())};
}

void fill(const Application& application) {
  for (int number = 0; number < count; ++number) {
    for (const char* predicate : {"a", "b"})
      librdf_model_add_statement(application.model(), numbered(application, number, predicate, "old").get());
  }
}

auto stores() {
  return Catch::Generators::table<const char*, const char*>(
      {{"indexed", "contexts='yes'"},
       {"memory", ""},
       {"memory", "contexts='yes'"},
       {"trees", ""},
       {"hashes", "hash-type='memory'"},
       {"hashes", "hash-type='memory',contexts='yes'"}});
}

}  // namespace

TEST_CASE("an open result shows one state, whatever changes the model") {
  const auto store = GENERATE(stores());
  Application application(std::get<0>(store), "test", std::get<1>(store));
  librdf_model* model = application.model();
  const std::map<std::string, std::function<void()>> changes{
      {"an update",
       [&] {
         application.rows("DELETE { ?s ?p ?o } INSERT { ?s ?p 'new' } WHERE { ?s ?p ?o }", "ldscript");
       }},
      {"CLEAR", [&] { application.rows("CLEAR ALL", "ldscript"); }},
      {"parsing", [&] { application.add_turtle(":s149 :a 'new' ; :b 'new' . :more :a 'new' ; :b 'new' ."); }},
      {"single calls", [&] {
         for (int number = 0; number < count; ++number) {
           librdf_model_remove_statement(model, numbered(application, number, "b", "old").get());
           librdf_model_add_statement(model, numbered(application, number, "a", "new").get());
         }
       }}};
  const std::string change = GENERATE("an update", "CLEAR", "parsing", "single calls");
  CAPTURE(std::get<0>(store), std::get<1>(store), change);
  fill(application);
  const std::string text = "SELECT ?a ?b { { ?s :a ?a ; :b ?b } UNION { :s149 :a ?a ; :b ?b } }";
  const Query query = application.query(text);
  const Results results = application.execute(query);
  CHECK(take_rows(results.get(), 1) == Rows{"old old"});
  changes.at(change)();
  CHECK(application.rows(text) != Rows(count + 1, "old old"));
  CHECK(take_rows(results.get()) == Rows(count, "old old"));
}

TEST_CASE("a loop can remove each row's statement") {
  const auto store = GENERATE(stores());
  Application application(std::get<0>(store), "test", std::get<1>(store));
  fill(application);
  const Query query = application.query("SELECT ?s { ?s :a 'old' }");
  const Results results = application.execute(query);
  for (Rows row; !(row = take_rows(results.get(), 1)).empty();)
    librdf_model_remove_statement(application.model(),
                                  numbered(application, std::stoi(row[0].substr(2)), "a", "old").get());
  CHECK(application.rows("SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p") == Rows{":b 150"});
}

TEST_CASE("an open result keeps a graph that is dropped, and lacks one that is made") {
  Application application(GENERATE("indexed", "memory", "hashes"), "test",
                          "hash-type='memory',contexts='yes'");
  fill(application);
  application.rows("INSERT DATA { GRAPH :g { :s :p 1 } }", "ldscript");
  const Query query = application.query("SELECT ?g { { ?s :a ?o } UNION { GRAPH ?g { ?s ?p ?o } } }");
  const Results results = application.execute(query);
  CHECK(take_rows(results.get(), 1) == Rows{"-"});
  librdf_model_context_remove_statements(application.model(), application.iri("g").get());
  librdf_model_context_add_statement(application.model(), application.iri("h").get(),
                                     numbered(application, 0, "c", "new").get());
  Rows rest = take_rows(results.get());
  std::erase(rest, "-");
  CHECK(rest == Rows{":g"});
  CHECK(application.rows("SELECT ?g { GRAPH ?g {} }") == Rows{":h"});
}
