// Threads that share one store. `./dev test-threads` runs these under ThreadSanitizer.
#include <array>
#include <atomic>
#include <future>
#include <string>
#include <vector>

#include "catch.h"
#include "cells.h"
#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/open_store.h"
#include "scratch.h"

using namespace rasqal_ext;
using connection::Connection;
using storage::IndexedStore;

namespace {

constexpr const char* fill =
    "INSERT { ?s :round 0 ; :label ?label . GRAPH :copy { ?s :round 0 } } WHERE { VALUES ?n { "
    "unnest(xt:iota(150)) }"
    " BIND (IRI(CONCAT('urn:s', STR(?n))) AS ?s) BIND (CONCAT('a label that is on the heap, in round 0') AS "
    "?label) }";
/// It replaces every label, so the store keeps collecting terms.
constexpr const char* next_round =
    "DELETE { ?s :round ?old ; :label ?label } INSERT { ?s :round ?new ; :label ?text . GRAPH :copy { ?s "
    ":round ?new } }"
    " WHERE { ?s :round ?old ; :label ?label BIND (?old + 1 AS ?new)"
    " BIND (CONCAT('a label that is on the heap, of ', STR(?s), ' in round ', STR(?new)) AS ?text) }";

}  // namespace

TEST_CASE_METHOD(Scratch, "queries see whole updates while two threads write") {
  constexpr int rounds = 30;
  const bool is_mapped = GENERATE(false, true);
  const auto store = is_mapped ? storage::open_store(folder, true) : std::make_shared<IndexedStore>();
  // Raptor's worlds must be made and freed one at a time.
  std::array<Connection, 4> connections;
  run(connections[0], store, fill);

  std::atomic<int> writers = 2;
  const auto write = [&](Connection& connection) {
    const std::shared_ptr<void> leaves(nullptr, [&](void*) { --writers; });
    for (int round = 0; round < rounds; ++round) run(connection, store, next_round);
  };
  const auto read = [&](Connection& connection) {
    std::string answer;
    for (bool is_last = false; !is_last && (answer.empty() || answer == "150 1 ");) {
      is_last = writers == 0;
      answer =
          run(connection, store,
              "SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?round) AS ?states) { ?s :round ?round ; :label ?label"
              " GRAPH :copy { ?s :round ?round } FILTER STRENDS(?label, CONCAT(' ', STR(?round))) }");
    }
    return answer;
  };
  std::array readers{std::async(std::launch::async, read, std::ref(connections[0])),
                     std::async(std::launch::async, read, std::ref(connections[1]))};
  std::future<void> other_writer = std::async(std::launch::async, write, std::ref(connections[2]));
  write(connections[3]);
  other_writer.get();
  for (std::future<std::string>& reader : readers) CHECK(reader.get() == "150 1 ");
  CHECK(run(connections[0], store, "SELECT DISTINCT ?round { ?s :round ?round }") ==
        std::to_string(2 * rounds) + " ");
}

TEST_CASE("threads read one snapshot while another writes") {
  const auto store = std::make_shared<IndexedStore>();
  Connection connection;
  run(connection, store, fill);
  run(connection, store, next_round);
  const std::shared_ptr<const storage::Snapshot> snapshot = store->snapshot();

  const auto contents = [&] {
    Dictionary terms(snapshot->terms());
    std::string text;
    const TermId label = terms.intern(Value::iri("urn:label"));
    snapshot->match(every_context, {no_term, label, no_term}, one_by_one([&](const Triple& triple) {
                      text += terms[terms.intern(Value::string(terms[triple[2]].lexical()))].lexical();
                      return true;
                    }));
    return text;
  };
  const std::string expected = contents();
  REQUIRE(expected.ends_with("in round 1"));
  std::atomic<bool> is_writing = true;
  const auto stays_the_same = [&] {
    while (is_writing && contents() == expected) continue;
    return contents() == expected;
  };
  std::array readers{std::async(std::launch::async, stays_the_same),
                     std::async(std::launch::async, stays_the_same)};
  for (int round = 0; round < 30; ++round) CHECK_NOTHROW(run(connection, store, next_round));
  is_writing = false;
  for (std::future<bool>& reader : readers) CHECK(reader.get());
}

TEST_CASE_METHOD(Scratch, "a mapped snapshot gives other threads its own commit, or nothing") {
  const auto store = storage::open_store(folder, true);
  Connection connection;
  run(connection, store, fill);
  const auto objects = [](const storage::Snapshot* snapshot) {
    std::string text;
    snapshot->match(no_context, {}, one_by_one([&](const Triple& triple) {
                      text += snapshot->terms().at(triple[2]).lexical();
                      return true;
                    }));
    return text;
  };

  std::shared_ptr<const storage::Snapshot> snapshot = store->snapshot();
  const std::string expected = objects(snapshot.get());
  const storage::Snapshot* second = snapshot->for_thread(1);
  REQUIRE(second != nullptr);
  snapshot.reset();
  snapshot = store->snapshot();
  REQUIRE(snapshot->for_thread(1) == second);

  std::future<std::string> reader = std::async(std::launch::async, objects, second);
  run(connection, store, next_round);
  CHECK(objects(snapshot.get()) == expected);
  CHECK(reader.get() == expected);
  CHECK(snapshot->for_thread(1) == second);
  CHECK(snapshot->for_thread(2) == nullptr);
}
