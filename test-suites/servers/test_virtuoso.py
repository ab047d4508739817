"""The virtuoso store."""

from harness.databases import Virtuoso
from harness.product import run
from harness.scenario import Scenario
from harness.sql_stores import RefusesTransactions, ServerStoreTests
from harness.terms import XSD

OWN_GRAPH = "http://www.openlinksw.com/schemas/virtrdf#"


class VirtuosoStore(ServerStoreTests, RefusesTransactions, Scenario):
    kind = "virtuoso"
    server = Virtuoso()

    def create(self) -> None:
        self.update("DROP ALL ; INSERT DATA { <urn:ash> <urn:is> <urn:tree> }")

    def test_the_default_graph_is_the_models_alone(self) -> None:
        self.stock("add", "urn:ash", "urn:is", "urn:tree", "urn:g", flags=("-c",))
        self.update("DELETE WHERE { ?s ?p ?o }")
        self.assertNotIn("urn:ash", self.output(run(self.command("SELECT * { ?s ?p ?o }", language="sparql"))))
        self.assertEqual(self.column("SELECT ?g ?s { GRAPH ?g { ?s ?p ?o } }"), ["urn:ash", "urn:g"])

    def test_unlisted_graphs_can_be_read_but_not_changed(self) -> None:
        self.assertEqual(len(self.select(f"SELECT * {{ GRAPH <{OWN_GRAPH}> {{ ?s ?p ?o }} }} LIMIT 5")), 5)
        self.assert_refused(f"DROP GRAPH <{OWN_GRAPH}>", "server's own")
        self.name = "urn:model"
        printed = self.application("""
            update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> }")
            print(count("GRAPH <urn:model> { ?s ?p ?o }"), "default graph" in failure("CLEAR GRAPH <urn:model>"))""")
        self.assertEqual(printed, ["1 True"])

    def test_what_the_server_loaded_is_found_and_removed(self) -> None:
        data = f'[] <urn:p> 1.0e-1, 0.12345678901234567e0, "P1Y"^^<{XSD}duration>, "P1D"^^<{XSD}dayTimeDuration>, "{"z" * 300}" .'
        self.server.sql(f"DB.DBA.TTLP('{data}', '', '{self.name}')")
        tests = f'?o = 0.1e0 || ?o = "P1Y"^^<{XSD}duration> || ?o = "P1D"^^<{XSD}dayTimeDuration>'
        self.assertEqual(len(self.select(f"SELECT ?o {{ ?s ?p '{'z' * 300}' . ?s <urn:p> ?o FILTER (isBlank(?s) && ({tests})) }}")), 3)
        self.update("DELETE WHERE { ?s <urn:p> ?o }")
        self.assertEqual(len(self.state()), 1)

    def test_a_failed_write_changes_nothing_and_forgets_no_language(self) -> None:
        literals = "'a'@fo, 'a'^^<urn:first-used-here>"
        self.assert_refused(f"INSERT DATA {{ <urn:s> <urn:p> {literals}, '{'x' * 11_000_000}' }}", "Invalid buffer length")
        self.update(f"INSERT DATA {{ <urn:s> <urn:p> {literals} }}")
        self.restart()
        self.assertEqual(self.column(f"SELECT ?s {{ ?s ?p {literals} }}"), ["urn:s"])
