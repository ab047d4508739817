#include <map>
#include <random>
#include <set>

#include "catch.h"
#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/indexed_graph.h"
#include "datatypes/graph/quad_set.h"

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

TEST_CASE("a query's terms are numbered after the snapshot's, and stay out of the store") {
  const auto table = std::make_shared<TermTable>();
  const TermId stored = table->intern(Value::iri("urn:stored"));
  const TermTable::Prefix snapshot(table);
  for (std::int64_t number = 0; number < 5000; ++number) table->intern(Value::integer(number));
  const TermId end = table->end();

  Dictionary terms(snapshot);
  CHECK(terms.intern(Value::iri("urn:stored")) == stored);
  const TermId later = terms.intern(Value::integer(4000));
  CHECK_FALSE(terms.is_stored(later));
  CHECK(terms[later].lexical() == "4000");
  CHECK(terms[terms.intern(Value::string("computed"))].lexical() == "computed");
  CHECK(table->end() == end);
}

TEST_CASE("each copy of a persistent map keeps its entries") {
  std::mt19937 random(3);
  std::vector<std::pair<PersistentMap<int>, std::map<TermId, int>>> versions(1);
  for (int step = 0; step < 600; ++step) {
    auto [map, expected] = versions.back();
    const auto key = static_cast<TermId>(random() % 90);
    if (random() % 3 == 0) {
      map.erase(key);
      expected.erase(key);
    } else {
      map.set(key, expected[key] = step);
    }
    versions.emplace_back(map, expected);
  }
  for (const auto& [map, expected] : versions) {
    std::map<TermId, int> listed;
    map.for_each([&](TermId key, int value) { return listed.emplace(key, value).second; });
    REQUIRE(listed == expected);
    for (TermId key = 0; key < 90; key += 7) REQUIRE((map.find(key) != nullptr) == expected.contains(key));
  }
}

TEST_CASE("each copy of a quad set keeps its graphs and their union") {
  using Graphs = std::map<TermId, std::set<Triple>>;
  std::mt19937 random(5);
  const auto below = [&](TermId end) { return static_cast<TermId>(random() % end); };
  std::vector<std::pair<QuadSet, Graphs>> versions(1);
  for (int step = 0; step < 500; ++step) {
    auto [quads, expected] = versions.back();
    std::vector<Triple> triples(1 + below(step % 20 == 0 ? 200 : 4));
    std::ranges::generate(triples, [&] { return Triple{1 + below(6), 1 + below(2), 1 + below(6)}; });
    const TermId context = below(4);
    if (below(2) == 0 && context != 3) {
      quads.insert(context, triples);
      expected[context].insert(triples.begin(), triples.end());
    } else {
      quads.erase(context == 3 ? every_context : context, triples);
      for (auto& [name, graph] : expected) {
        if (context != 3 && context != name) continue;
        for (const Triple& triple : triples) graph.erase(triple);
      }
    }
    versions.emplace_back(quads, expected);
  }
  const auto listed = [](const TripleSet& set) {
    const std::vector<Triple> all = set.all();
    return std::multiset<Triple>(all.begin(), all.end());
  };
  for (const auto& [quads, expected] : versions) {
    std::set<Triple> all;
    for (const auto& [name, graph] : expected) {
      REQUIRE(std::ranges::equal(listed(quads.graph(name)), graph));
      all.insert(graph.begin(), graph.end());
    }
    REQUIRE(std::ranges::equal(listed(quads.graph(every_context)), all));
  }
}
