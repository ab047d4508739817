// A term goes back to the application as its store spells it.
#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

const std::string typed = R"("fir"^^<http://www.w3.org/2001/XMLSchema#string>)";

std::string in_ntriples(raptor_term* term) {
  return reinterpret_cast<const char*>(
      Owned<unsigned char, raptor_free_memory>{raptor_term_to_string(term)}.get());
}

struct Names : Application {
  explicit Names(const std::string& storage) : Application(storage, "test", "hash-type='memory'") {
    add_turtle(":a :name " + typed + " . :b :name 'fir' . :c :alias " + typed + " .");
  }

  /// The last column, or the objects.
  Rows spelled(const std::string& text, const std::string& language = "sparql") const {
    const Query asked = query(text, language);
    const Results results = execute(asked);
    REQUIRE(results != nullptr);
    Rows terms;
    if (librdf_query_results_is_graph(results.get()) != 0) {
      for (const Stream triples{librdf_query_results_as_stream(results.get())};
           librdf_stream_end(triples.get()) == 0; librdf_stream_next(triples.get()))
        terms.push_back(in_ntriples(librdf_stream_get_object(triples.get())->object));
      return terms;
    }
    const int last = librdf_query_results_get_bindings_count(results.get()) - 1;
    for (; librdf_query_results_finished(results.get()) == 0; librdf_query_results_next(results.get()))
      terms.push_back(in_ntriples(Node{librdf_query_results_get_binding_value(results.get(), last)}.get()));
    return terms;
  }
};

}  // namespace

TEST_CASE("each statement keeps its own spelling of a string") {
  const Names names(GENERATE("memory", "trees", "hashes"));
  const Rows both{typed, R"("fir")"};
  CHECK(names.spelled("SELECT ?s ?name { ?s :name ?name } ORDER BY ?s") == both);
  CHECK(names.spelled("SELECT ?s (SAMPLE(?name) AS ?one) { ?s :name ?name } GROUP BY ?s ORDER BY ?s") ==
        both);
  CHECK(names.spelled("CONSTRUCT WHERE { ?s :name ?name } ORDER BY ?s") == both);
  CHECK(names.spelled("SELECT ?name { [] :alias ?name }") == Rows{typed});
  CHECK(names.spelled("PREFIX ex: <http://example.org/>\nSTART ex:c\nex:alias", "selector") == Rows{typed});
}

TEST_CASE("a computed string is not a stored one") {
  CHECK(Names("memory").spelled("SELECT (STR(?name) AS ?text) { :a :name ?name }") == Rows{R"("fir")"});
}

TEST_CASE("a selector called from C gives the stored spelling") {
  const Names names("trees");
  const Owned<rasqal_ext_selector, rasqal_ext_free_selector> selector{
      rasqal_ext_new_selector(names.rasqal(), "PREFIX ex: <http://example.org/>\nex:name", nullptr)};
  CHECK(in_ntriples(
            Node{rasqal_ext_selector_get_single_result(selector.get(), names.model(), names.iri("a").get())}
                .get()) == typed);
}
