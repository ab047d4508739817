// One query on several threads. `./dev test-threads` runs this under ThreadSanitizer.
#include "catch.h"
#include "cells.h"
#include "plugin/storage/indexed/indexed_store.h"
#include "plugin/storage/open_store.h"
#include "scratch.h"

using namespace rasqal_ext;

TEST_CASE_METHOD(Scratch, "threads share a query's code, constants and indexes") {
  const auto store =
      GENERATE(false, true) ? storage::open_store(folder, true) : std::make_shared<storage::IndexedStore>();
  connection::Connection connection({.tuning = engine::Tuning::Eager});
  run(connection, store,
      "INSERT { ?s :label ?label ; :next ?next ; :share ?share } WHERE { VALUES ?n { unnest(xt:iota(60)) }"
      " BIND (IRI(CONCAT('urn:s', STR(?n))) AS ?s) BIND (IRI(CONCAT('urn:s', STR(?n + 1))) AS ?next)"
      " BIND (CONCAT('a label that is on the heap, ', STR(?n)) AS ?label) BIND (?n / 7 AS ?share) }");
  const std::string query = GENERATE(
      "SELECT ?s (IF(?share < 3, 'a constant that is on the heap', UCASE(?label)) AS ?text) { ?s :label "
      "?label ; :share ?share }",
      "SELECT ?text (SUM(?share * 1.5) AS ?sum) { ?s :label ?label ; :next/:share ?share"
      " BIND (REPLACE(?label, '[0-4]', 'low') AS ?text) } GROUP BY ?text",
      "SELECT DISTINCT ?t { ?s :label ?label ; (:next|:absent)+ ?t FILTER (?label NOT IN ('one', 'two') && "
      "NOW() > '2000-01-01T00:00:00Z'^^xsd:dateTime) }",
      "SELECT ?s ?own { VALUES ?own { 'a term that the store lacks' 'and another' } ?s :next ?t"
      " FILTER NOT EXISTS { ?t :share ?share FILTER (?share > STRLEN(?own) / 4) } } ORDER BY "
      "DESC(CONCAT(?own, STR(?s)))",
      "SELECT (xt:size(?list) AS ?size) ?s { BIND (xt:list('a text in a list') AS ?list) ?s :label ?label "
      "FILTER (?label != ?list) }");
  const std::string alone = run(connection, store, query);
  CHECK(alone.size() > 100);
  CHECK(run(connection, store, query, {.limits = {.threads = 4}}) == alone);
}
