#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/indexed_graph.h"

using namespace rasqal_ext;

TEST_CASE("an indexed graph agrees with a set, through changes and merges") {
  // Few of many ids take the path without a table of starts.
  const TermId spread = GENERATE(1U, 100'000U);
  std::mt19937 random(7);
  const auto term = [&](TermId kinds) { return static_cast<TermId>(1 + random() % kinds) * spread; };
  const auto any_triple = [&] { return Triple{term(40), term(4), term(40)}; };
  std::set<Triple> expected;
  IndexedGraph graph;
  for (int step = 0; step < 6000; ++step) {
    const Triple triple = any_triple();
    if (step % 2500 == 0) {
      std::vector<Triple> batch(900);
      std::ranges::generate(batch, any_triple);
      expected.insert(batch.begin(), batch.end());
      graph.insert_all(batch);
    } else if (random() % 3 == 0) {
      REQUIRE(graph.erase(triple) == (expected.erase(triple) != 0));
    } else {
      REQUIRE(graph.insert(triple) == expected.insert(triple).second);
    }
    if (step % 10 != 0) continue;
    Triple pattern = any_triple();
    for (TermId& position : pattern) position = random() % 2 == 0 ? no_term : position;
    std::vector<Triple> found = triples_of(graph, pattern);
    std::ranges::sort(found);
    std::vector<Triple> wanted;
    std::ranges::copy_if(expected, std::back_inserter(wanted),
                         [&](const Triple& each) { return matches(pattern, each); });
    REQUIRE(found == wanted);
    REQUIRE(graph.size() == expected.size());
  }
}

TEST_CASE("a match does not visit what its visitor adds") {
  IndexedGraph graph;
  for (TermId object = 1; object <= 1000; ++object) graph.insert({1, 1, object});
  std::size_t visits = 0;
  graph.for_each({1, 1, no_term}, [&](const Triple& triple) {
    ++visits;
    return graph.insert({1, 1, triple[2] + 1000});
  });
  CHECK(visits == 1000);
  CHECK(graph.size() == 2000);
}

TEST_CASE("changes survive being merged in by reads") {
  std::vector<Triple> triples;
  for (TermId object = 1; object <= 1000; ++object) triples.push_back({1, 1, object});
  IndexedGraph graph(triples);
  graph.insert({2, 1, 7});
  graph.erase({1, 1, 7});
  for (int read = 0; read < 10'000; ++read) {
    REQUIRE(triples_of(graph, {no_term, 1, 7}) == std::vector<Triple>{{2, 1, 7}});
  }
  CHECK(graph.size() == 1000);
}

TEST_CASE("a dictionary numbers terms, not values") {
  Dictionary terms;
  const TermId seven = terms.intern(Value::integer(7));
  CHECK(terms.intern(Value::literal("7", "http://www.w3.org/2001/XMLSchema#integer")) == seven);
  CHECK(terms.intern(Value::literal("07", "http://www.w3.org/2001/XMLSchema#integer")) != seven);
  CHECK(terms.intern(Kind::Iri, "urn:a") != terms.intern(Kind::String, "urn:a"));
  CHECK(terms.intern(Value::iri("urn:a")) == terms.intern(Kind::Iri, "urn:a"));
  CHECK(terms.intern(Value()) == no_term);
}

TEST_CASE("terms that were not kept go with the last lease") {
  Dictionary terms;
  {
    const Dictionary::Lease lease(terms);
    for (std::int64_t number = 0; number < 5000; ++number) {
      const TermId id = terms.intern(Value::integer(number));
      if (number % 3 == 0) terms.keep(id);
    }
  }
  for (std::int64_t number = 0; number < 5000; ++number) {
    REQUIRE((terms.find(Value::integer(number)) != no_term) == (number % 3 == 0));
  }
  const TermId end = terms.end();
  terms.intern(Value::string("takes a freed id"));
  CHECK(terms.end() == end);
}
