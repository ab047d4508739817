"""The reasoner Konclude, which walks and edits Rasqal's syntax tree and has a triples source of its own."""

import os
import re

from harness.hosts import require_host
from harness.product import module_path, run
from harness.scenario import Scenario

ONTOLOGY = """
@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:harbour a owl:Ontology .
:Ship a owl:Class . :Buoy a owl:Class . :Brig a owl:Class ; rdfs:subClassOf :Ship .
:mooredAt a owl:ObjectProperty . :tons a owl:DatatypeProperty .
:beagle a owl:NamedIndividual, :Brig ; :mooredAt :red ; :tons 242 .
:spray a owl:NamedIndividual, :Ship ; :tons 9 .
:red a owl:NamedIndividual, :Buoy .
"""
# It leaks, and pairs `new` with the wrong `delete`.
OWN_FAULTS = {"ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0:alloc_dealloc_mismatch=0:new_delete_type_mismatch=0"}
# Each with its number of rows.
QUERIES = {
    "SELECT ?x { ?x a :Ship . }": 2,
    "SELECT * { ?x a :Ship . ?x :mooredAt ?y . }": 1,
    "SELECT ?x { { ?x a :Brig . } UNION { ?x a :Buoy . } }": 2,
    "SELECT ?x { ?x a :Ship . FILTER (?x != :spray) }": 1,
    "SELECT ?x ?y { ?x a :Ship . OPTIONAL { ?x :mooredAt ?y . } }": 2,
    "SELECT DISTINCT ?x { ?x a :Ship . ?x :tons ?t . FILTER (?t > 1) } ORDER BY DESC(?t) LIMIT 1": 1,
    "SELECT (COUNT(?x) AS ?n) { ?x a :Ship . }": 1,
}


class Konclude(Scenario):
    def solutions(self, query: str, variables: dict[str, str]) -> list[str]:
        request = self.file("request.sparql", f"LOAD <file:{self.file('harbour.ttl', ONTOLOGY)}>\nPREFIX : <http://example.org/>\n{query}\n")
        answer = self.file("answer.xml", "")
        done = run(["Konclude", "sparqlfile", "-w", "2", "-s", request, "-o", answer], variables | OWN_FAULTS)
        self.assertNotIn("{error}", self.output(done))
        return sorted(re.findall(r"(?s)<result>.*?</result>", answer.read_text()))

    def test_it_answers_as_without_the_plugin(self) -> None:
        require_host("konclude")
        for query, count in QUERIES.items():
            with self.subTest(query):
                stock = self.solutions(query, {})
                self.assertEqual(len(stock), count)
                self.assertEqual(self.solutions(query, module_path()), stock)
