// When stock Rasqal runs a query, and when it may not.
#include <utility>

#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

struct Tides : Application {
  Tides() : Application("memory") { add_turtle(":a :height 1 . :b :height 2 ."); }

  rasqal_query* prepared(const Query& query) const {
    REQUIRE(execute(query) != nullptr);
    return rasqal_ext_get_rasqal_query(query.get());
  }

  void look_for(int height, rasqal_query* query) const {
    rasqal_literal* number = rasqal_new_integer_literal(rasqal(), RASQAL_LITERAL_INTEGER, height);
    rasqal_free_literal(std::exchange(rasqal_query_get_triple(query, 0)->object, number));
  }

  void restrict(const std::string& how) const {
    REQUIRE((how == "sandbox" ? rasqal_ext_set_sandbox(rasqal(), 1)
                              : rasqal_ext_set_limit(rasqal(), how.c_str(), 100'000'000)) == 0);
  }

  std::string written(rasqal_query* query) const {
    void* characters = nullptr;
    {
      const Owned<raptor_iostream, raptor_free_iostream> output{
          raptor_new_iostream_to_string(librdf_world_get_raptor(world()), &characters, nullptr, nullptr)};
      REQUIRE(rasqal_query_write(output.get(), query, nullptr, nullptr) == 0);
    }
    return Owned<char, raptor_free_memory>{static_cast<char*>(characters)}.get();
  }

  const std::string ungrouped = "SELECT ?s ?h { ?s :height ?h FILTER (?h = 2) } GROUP BY ?s";
};

}  // namespace

TEST_CASE_METHOD(Tides, "stock Rasqal runs what only it accepts, with one warning") {
  const Query lax = query(ungrouped, GENERATE("sparql", "sparql11"));
  CHECK(rows(lax) == Rows{":b 2"});
  CHECK_THAT(take_log(), ContainsSubstring("stock Rasqal runs this query") && ContainsSubstring("?h"));
  CHECK(rows(lax) == Rows{":b 2"});
  CHECK(take_log().empty());
}

TEST_CASE_METHOD(Tides, "the names of the standard's parts do not fall back") {
  CHECK_THAT(failure(ungrouped, GENERATE("sparql11-query", "sparql11-update")),
             ContainsSubstring("?h") && !ContainsSubstring("stock"));
}

TEST_CASE_METHOD(Tides, "what neither accepts gets the plugin's message alone") {
  CHECK_THAT(failure("SELECT ?s { ?s :height }"),
             ContainsSubstring("expected") && !ContainsSubstring("syntax error, unexpected"));
}

TEST_CASE_METHOD(Tides, "stock Rasqal runs nothing under a limit that it would ignore") {
  const std::string how = GENERATE("sandbox", "timeout", "memory");
  const Query earlier = query(ungrouped);
  prepared(earlier);
  const Query edited = query("SELECT ?s { ?s :height 1 }");
  look_for(2, prepared(edited));
  CHECK(rows(edited) == Rows{":b"});

  restrict(how);
  CHECK_THAT(failure(ungrouped), ContainsSubstring("?h"));
  CHECK(execute(earlier) == nullptr);
  CHECK_THAT(take_log(), ContainsSubstring("?h"));
  CHECK(execute(edited) == nullptr);
  CHECK_THAT(take_log(), ContainsSubstring("has edited the query") && ContainsSubstring(how));
}

TEST_CASE_METHOD(Tides, "editing the columns does not let SERVICE read a file") {
  const Query reader = query("SELECT ?s ?o { SERVICE SILENT <file:///no/such/file> { ?s :height ?o } }");
  const Owned<rasqal_variable, rasqal_free_variable> dropped{static_cast<rasqal_variable*>(
      raptor_sequence_pop(rasqal_query_get_bound_variable_sequence(prepared(reader))))};
  CHECK(execute(reader) == nullptr);
  CHECK_THAT(take_log(), ContainsSubstring("SERVICE uses HTTP"));
}

TEST_CASE_METHOD(Tides, "a query whose tree is only read keeps the plugin's engine") {
  const Query large = query("SELECT (4294967296 * ?h AS ?n) { :b :height ?h }");
  CHECK(raptor_sequence_size(rasqal_query_get_triple_sequence(prepared(large))) == 1);
  CHECK(rows(large) == Rows{"8589934592"});
}

TEST_CASE_METHOD(
    Tides, "a query that Rasqal cannot parse is written as its text, with the modifiers that were set") {
  const Query paths = query("SELECT ?h { ?s :height+ ?h } ORDER BY ?h OFFSET 5 # late\nVALUES ?s { :a :b }");
  rasqal_query* own = prepared(paths);
  CHECK(rasqal_query_get_query_graph_pattern(own) == nullptr);
  rasqal_query_set_distinct(own, 1);
  rasqal_query_set_limit(own, 1);
  rasqal_query_set_offset(own, 1);
  const std::string text = written(own);
  CHECK_THAT(text, ContainsSubstring("SELECT DISTINCT") && ContainsSubstring("LIMIT 1 OFFSET 1"));
  CHECK(rows(text) == Rows{"2"});
}

TEST_CASE_METHOD(Tides, "only SPARQL can be made DISTINCT") {
  const Query list = query("[1, 1]", "versa");
  rasqal_query_set_distinct(prepared(list), 1);
  CHECK(execute(list) == nullptr);
  CHECK_THAT(take_log(), ContainsSubstring("DISTINCT"));
}
