"""The planner's queries, on a real Virtuoso with its row cap on."""

import unittest
from pathlib import Path

from harness.databases import VirtuosoEndpoint
from harness.naive import Generator
from harness.product import ROQET_EXT, Outcome, run
from harness.random_queries import RandomQueryScenario

PREFIX = "PREFIX : <urn:x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
VIRTUOSO = VirtuosoEndpoint(row_cap=1000)


def setUpModule() -> None:
    unittest.enterModuleContext(VIRTUOSO)


class Sending(RandomQueryScenario):
    def setUp(self) -> None:
        super().setUp()
        self.store = f"sparql:{VIRTUOSO.url}:graph='urn:x:data'"

    def holds(self, triples: str) -> None:
        VIRTUOSO.sql("SPARQL CLEAR GRAPH <urn:x:data>")
        VIRTUOSO.load(self.file("data.ttl", PREFIX + triples), "urn:x:data")

    def ask(self, query: str) -> list[str]:
        return self.rows("--store", self.store, "-e", PREFIX + query)

    def test_random_queries_when_it_is_sent_only_joins(self) -> None:
        def ask(data: Path, query: Path) -> Outcome:
            self.rows("--store", self.store, "-i", "sparql11-update", "-e", f"DROP ALL ; LOAD <{data.as_uri()}>")
            return run([ROQET_EXT, "-q", "-r", "json", "--store", self.store + ",send='joins'", query])

        self.check(map(Generator, range(200)), ask)

    def test_shapes_that_it_would_answer_wrongly(self) -> None:
        self.holds(":a :r :a , :b , 1 ; :q 2 . :b :r :c .")
        self.assertEqual(self.ask("SELECT ?w { ?w :r ?w . :a :q 2 }"), ["urn:x:a"])
        self.assertEqual(self.ask("SELECT ?o { 1 :r ?o }"), [])
        self.assertCountEqual(self.ask("SELECT ?s ?o { VALUES (?s ?o) { (:b UNDEF) (UNDEF 1) } ?s :r ?o }"), ["urn:x:b,urn:x:c", "urn:x:a,1"])
        self.assertEqual(self.ask("SELECT (?n / 4 AS ?half) (?n > 1 AS ?many) { :a :q ?n }"), ["0.5,true"])

    def test_queries_that_it_refuses(self) -> None:
        self.holds(":a :r :b . :b :r :c .")
        self.assertEqual(len(self.ask("SELECT * { ?from :r+ ?to }")), 3)
        self.assertEqual(len(self.ask("SELECT * { ?from :r ?to } OFFSET 1")), 1)

    def test_standard_updates(self) -> None:
        self.holds("")
        for update in ("INSERT DATA { " + "".join(f":s{n} :size {n} . " for n in range(6000)) + "}",
                       "DELETE { ?s :size ?n } INSERT { ?s :box [ :size ?n ] } WHERE { ?s :size ?n FILTER (?n < 10) } ; INSERT DATA { [] :size -1 }"):
            self.rows("--store", self.store, "-i", "sparql11-update", self.file("update.ru", PREFIX + update))
        self.assertEqual(self.ask("SELECT (COUNT(*) AS ?all) (SUM(IF(isBlank(?s), 1, 0)) AS ?boxes) { ?s :size ?n }"), ["6001,11"])

    def test_service_finds_both_spellings_of_a_string_and_each_number_once(self) -> None:
        self.holds(':a :code "x" . :b :code "x"^^xsd:string . :c :code 1 .')
        query = f"{PREFIX} SELECT ?s {{ VALUES ?code {{ 'x' 1 01 }} SERVICE <{VIRTUOSO.url}> {{ ?s :code ?code }} }}"
        self.assertCountEqual(self.rows("-e", query), ["urn:x:a", "urn:x:b", "urn:x:c"])

    def test_batches_pass_under_the_row_cap(self) -> None:
        self.holds("".join(f":s{n} :size 1, 2, 3 .\n" for n in range(600)))
        local = self.file("local.nt", "".join(f"<urn:x:s{n}> <urn:x:wanted> <urn:x:yes> .\n" for n in range(600)))
        query = f"{PREFIX} SELECT (COUNT(*) AS ?n) {{ ?s :wanted :yes SERVICE <{VIRTUOSO.url}> {{ ?s :size ?size }} }}"
        self.assertEqual(self.rows("-D", local, "-e", query), ["1800"])

    def test_versa_and_selectors_pass_through_blank_nodes(self) -> None:
        self.holds(':ship :captain [ :home [ :name "Wick" ] ] .')
        for language, text in (("versa", "x:ship - x:captain -> * - x:home -> * - x:name -> *"), ("selector", "START x:ship\nx:captain/x:home/x:name")):
            self.assertEqual(self.rows("--store", self.store, "-i", language, "-e", "PREFIX x: <urn:x:>\n" + text), ["Wick"])
