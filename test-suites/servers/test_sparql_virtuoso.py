"""The sparql store on Virtuoso's HTTP endpoint, with its cap on rows."""

from harness.databases import VirtuosoEndpoint
from harness.endpoint_stores import ROW_CAP, EndpointTests
from harness.odd_terms import ODD_TERMS
from harness.product import run
from harness.scenario import Scenario
from harness.terms import XSD


class SparqlStoreOnVirtuoso(EndpointTests, Scenario):
    exact_terms = [term for term in ODD_TERMS if not term.datatype.startswith("http:")]

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = cls.enterClassContext(VirtuosoEndpoint(ROW_CAP))
        cls.url = cls.server.url

    def test_a_string_is_found_and_removed_in_both_spellings(self) -> None:
        self.server.load(self.file("data.ttl", f'<urn:a> <urn:p> "x", "x"^^<{XSD}string> . <urn:b> <urn:p> "x"^^<{XSD}string> .'), self.graph)
        self.assertEqual(self.value("xt:size(xt:subjects(bnode(), <urn:p>, 'x'))"), "2")
        self.output(self.within(9, "DELETE { ?s <urn:p> 'x' } WHERE { VALUES ?s { unnest(xt:subjects(<urn:p>)) } }"))
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash"])

    def test_numbers_that_it_would_misread_are_quoted(self) -> None:
        self.load("<urn:a> <urn:p> +7 .")
        self.assertEqual(self.value("xt:value(<urn:a>, <urn:p>)"), "7")
        self.assert_failed(self.within(1, f"INSERT DATA {{ <urn:a> <urn:p> {'1' * 30} }}"), "Invalid integer value")

    def test_a_rounded_number_is_not_left_behind_in_silence(self) -> None:
        self.load("<urn:a> <urn:p> 0.123456789e0 . <urn:b> <urn:p> 0.5e0 .")
        delete = "DELETE {{ {0} <urn:p> ?o }} WHERE {{ {0} <urn:p> ?o FILTER (fn:abs(?o) > 0) }}"
        self.assert_failed(self.within(9, delete.format("<urn:a>")), "gives 0.123456789 as 0.123457")
        self.output(self.within(9, delete.format("<urn:b>")))
        self.assertEqual(self.column("SELECT ?s { ?s <urn:p> ?o }"), ["urn:a"])

    def test_the_union_gives_a_triple_of_two_graphs_once(self) -> None:
        request = "INSERT { GRAPH <urn:g> { ?s <urn:p> _:x, 1 } GRAPH <urn:h> { ?s <urn:p> _:x, 1 } } WHERE { BIND (xt:first(xt:list(<urn:twice>)) AS ?s) }"
        self.output(run(self.command(request, language="ldscript", options="send='all'")))
        query = "SELECT (xt:size(xt:objects(<urn:twice>, <urn:p>)) AS ?n) {}"
        self.assertEqual(self.values(run(self.command(query, language="ldscript", options="send='all'"))), ["2"])
        self.assertIn(self.server.sql("SPARQL SELECT COUNT(*) { GRAPH ?g { ?s ?p ?o } }").strip(), self.output(self.rdfproc("size", options="")).split())

    def test_it_has_no_default_graph_to_change(self) -> None:
        self.assert_failed(run(self.command("INSERT DATA { <urn:a> <urn:p> 1 }", options="send='all'")), "No plain default graph")

    def test_an_iri_that_no_query_can_write_is_not_taken_to_have_no_statements(self) -> None:
        self.server.sql(f"DB.DBA.RDF_QUAD_URI('{self.graph}', 'urn:a', 'urn:p', 'urn:b c')")
        self.assert_failed(self.within(9, "SELECT (xt:value(xt:value(<urn:a>, <urn:p>), <urn:q>) AS ?x) {}"), "SPARQL cannot write")
