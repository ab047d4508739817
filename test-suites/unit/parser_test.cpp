#include "ldscript/syntax/parser.h"

#include <string>

#include "catch.h"
#include "datatypes/limits/current_query.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/scope.h"

namespace rasqal_ext::syntax {
namespace {

constexpr Dialect script{.script = true, .updates = true, .trusted = true};

std::string repeated(std::string_view piece, int times) {
  std::string text;
  while (times-- > 0) text += piece;
  return text;
}

Query parse_query(const std::string& text) {
  return std::get<Query>(parse(text, "http://base/", script).request);
}

Failure failure_of(const std::string& text) {
  try {
    parse(text, "", script);
  } catch (const Failure& failure) {
    return failure;
  }
  return Failure("the text was accepted");
}

TEST_CASE("A syntax error's column counts characters, whatever the line ends") {
  const std::string line_end = GENERATE("\n", "\r\n", "\r");
  const Failure failure = failure_of(
      "\xEF\xBB\xBF"
      "ASK {" +
      line_end + "?é ?p }");
  CHECK(failure.place().line == 2);
  CHECK(failure.place().column == 7);
  CHECK_THAT(failure.what(), Catch::Matchers::EndsWith("\n  ?é ?p }\n        ^"));
}

TEST_CASE("Invalid UTF-8 is reported at its place") {
  const Failure failure = failure_of("ASK { ?s ?p '\xE9' }");
  CHECK(failure.place().column == 14);
  CHECK_THAT(failure.what(), ContainsSubstring("not valid UTF-8"));
}

TEST_CASE("Only a part of a long line is quoted") {
  const std::string padding = repeated("?s ?p ?o . ", 1000);
  CHECK(std::string(failure_of("ASK { " + padding + ") " + padding + "}").what()).size() < 400);
}

TEST_CASE("Every kind of nesting is limited") {
  Budget budget({.nesting = 50});
  const CurrentQueryScope scope({&budget});
  const auto [start, opening] = GENERATE(table<std::string, std::string>({
      {"ASK ", "{"},
      {"ASK { FILTER ", "("},
      {"ASK { ?s ", "("},
      {"ASK { ?s ?p ", "("},
      {"ASK { ?s ?p ", "[ ?p "},
      {"ASK { FILTER (@", "("},
      {"ASK { FILTER let (", "("},
      {"ASK { FILTER ", "if (1) {} else "},
  }));
  CHECK_THROWS_AS(parse(start + repeated(opening, 100), "", script), LimitExceeded);
}

TEST_CASE("Long chains are not nesting") {
  Budget budget({.nesting = 50});
  const CurrentQueryScope scope({&budget});
  const Query query = parse_query("ASK { ?s ?p (" + repeated("1 ", 1000) + ") FILTER (x" +
                                  repeated("-x", 1000) + repeated(" && 1", 1000) + ") }");
  CHECK(std::get<Triples>(query.where.elements[0]).patterns.size() == 2001);
  CHECK(conjuncts(std::get<Filter>(query.where.elements[1]).condition).size() == 1001);
}

TEST_CASE("Variables are in scope in the order of the text") {
  const Query query =
      parse_query("SELECT * { ?c ?b [ ?a ?d ] MINUS { ?no ?no ?no } { SELECT ?e { ?e ?f ?g } } }");
  CHECK(variables_in_scope(query.where) == std::vector<std::string>{"c", "b", "a", "d", "e"});
}

TEST_CASE("A SERVICE is sent standard SPARQL") {
  const Query query = parse_query("ASK { SERVICE <s> { who foaf:knows <me> } }");
  const auto& service = std::get<Service>(query.where.elements[0]);
  CHECK(service.prologue == "PREFIX foaf: <http://xmlns.com/foaf/0.1/>\n");
  CHECK(service.group_text == "{ ?who foaf:knows <http://base/me> }");
}

}  // namespace
}  // namespace rasqal_ext::syntax
