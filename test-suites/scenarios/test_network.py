"""SERVICE and loading, against a server of the test's own, and the ways to forbid them."""

from urllib.parse import parse_qs, urlsplit

from harness.product import PRELOAD, ROQET_EXT, run
from harness.scenario import Scenario
from harness.server import serving

PLANTS = '@prefix : <http://example.org/> . :leek :latinName "Allium porrum" . :pea :latinName "Pisum sativum" ; :seeds +007 .'
# Each reads the document or endpoint at {}.
READERS = {
    "FROM": "ASK FROM <{}> {{ ?s ?p ?o }}",
    "FROM NAMED": "ASK FROM NAMED <{}> {{ GRAPH ?g {{ ?s ?p ?o }} }}",
    "LOAD": "LOAD <{}>",
    "xt:load": "ASK {{ FILTER (xt:size(xt:load(<{}>)) > 0) }}",
    "xt:read": "ASK {{ FILTER (strlen(xt:read(<{}>)) > 0) }}",
    "xt:xml": "ASK {{ FILTER (coalesce(xt:xml(<{}>), true)) }}",
    "xt:sparql": "ASK {{ FILTER (xt:sparql('ASK FROM <{}> {{ ?s ?p ?o }}')) }}",
}


class WithServer(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.enterContext(serving())
        self.plants = self.file("plants.ttl", PLANTS)
        self.server.endpoints["/sparql"] = [self.plants]
        self.server.documents["/plants"] = ("text/turtle", PLANTS.encode())
        self.endpoint = f"<{self.server.address}/sparql>"
        self.broken = f"<{self.server.address}/missing>"


class Service(WithServer):
    def test_remote_solutions_join_with_local_ones(self) -> None:
        query = f"""PREFIX : <http://example.org/> SELECT ?name ?seeds {{ VALUES ?plant {{ :pea :basil }}
                    SERVICE {self.endpoint} {{ ?plant :latinName ?name OPTIONAL {{ ?plant :seeds ?seeds }} }} }}"""
        self.assertEqual(self.rows("-e", query), ["Pisum sativum,+007"])
        self.assertEqual(len(self.server.requests), 1)

    def test_the_endpoint_is_sent_standard_sparql(self) -> None:
        query = f"SELECT ?n {{ SERVICE {self.endpoint} {{ /* ours */ SELECT ?s, ?n {{ BIND (2^^<urn:t> AS ?n) }} // too\n ORDERBY?n LIMIT1 }} }}"
        self.assertEqual(self.rows("-e", query), ["2"])
        sent = " ".join(parse_qs(urlsplit(self.server.requests[0]).query)["query"][0].split())
        self.assertEqual(sent, 'SELECT * WHERE { SELECT ?s ?n { BIND ("2"^^<urn:t> AS ?n) } ORDER BY?n LIMIT 1 }')

    def test_a_query_that_falls_to_stock_rasqal_gains_no_rights(self) -> None:
        def ask(endpoint: str, *flags: str) -> bytes:
            query = f'SELECT ?s {{ {{ SELECT ?s {{ SERVICE {endpoint} {{ ?s ?p "\\." }} }} }} }}'
            return run(["roqet", "-q", "-r", "csv", "-D", self.plants.as_uri(), *flags, "-e", query], PRELOAD).stdout

        answer = self.file("answer.srx", run([ROQET_EXT, "-q", "-r", "xml", "-D", self.plants, "-e", "SELECT ?s { ?s ?p ?o }"]).stdout)
        self.server.documents["/answer"] = ("application/sparql-results+xml", answer.read_bytes())
        self.assertIn(b"leek", ask(f"<{self.server.address}/answer>"))
        self.assertEqual(ask(f"<{self.server.address}/answer>", "-f", "noNet"), b"")
        self.assertEqual(len(self.server.requests), 1)
        self.assertEqual(ask(f"<{answer.as_uri()}>"), b"")

    def test_the_endpoint_may_be_a_variable(self) -> None:
        query = f"SELECT (COUNT(*) AS ?n) {{ SERVICE ?at {{ ?s ?p ?o }} VALUES ?at {{ {self.endpoint} }} }}"
        self.assertEqual(self.rows("-e", query), ["3"])

    def test_a_failure_is_reported_unless_silent(self) -> None:
        self.assert_fails("SERVICE.*404", "-e", f"SELECT * {{ SERVICE {self.broken} {{ ?s ?p ?o }} }}")
        self.assertEqual(self.rows("-e", f"SELECT ?x ?s {{ BIND (1 AS ?x) SERVICE SILENT {self.broken} {{ ?s ?p ?o }} }}"), ["1,"])
        self.assert_fails("SERVICE.*failed", "-e", f"SELECT * {{ SERVICE <{self.server.address}/plants> {{ ?s ?p ?o }} }}")

    def test_the_timeout_holds_while_waiting(self) -> None:
        self.assert_fails("timeout", "--timeout", "200ms", "-e", f"ASK {{ SERVICE SILENT <{self.server.address}/never-answers> {{}} }}")

    def test_the_remote_function_example(self) -> None:
        endpoint = self.file("endpoint.ttl", f"[] <http://example.org/catalogue> {self.endpoint} .")
        self.assertCountEqual(
            self.rows("-i", "ldscript", "-D", endpoint, "examples/ldscript/remote-function.rq"),
            ["http://example.org/pea,Pisum sativum", "http://example.org/basil,"],
        )


class Refusals(WithServer):
    def test_the_network_is_reached_only_when_allowed(self) -> None:
        queries = [reader.format(f"{self.server.address}/plants") for reader in READERS.values()]
        for query in [*queries, f"ASK {{ SERVICE {self.endpoint} {{ ?s ?p ?o }} }}"]:
            with self.subTest(query):
                self.server.requests.clear()
                self.assert_fails("noNet", "-f", "noNet", "-i", "ldscript", "-e", query)
                self.assert_fails("sandbox", "--sandbox", "-i", "ldscript", "-e", query)
                self.assertEqual(self.server.requests, [])
                self.rows("-r", "ntriples", "-i", "ldscript", "-e", query)
                self.assertEqual(len(self.server.requests), 1)

    def test_the_sandbox_refuses_files(self) -> None:
        for name, reader in READERS.items():
            with self.subTest(name):
                self.assert_fails("sandbox", "--sandbox", "-i", "ldscript", "-e", reader.format(self.plants.as_uri()))

    def test_the_sandbox_refuses_changes(self) -> None:
        for query in (
            "INSERT DATA { <urn:a> <urn:b> 1 }",
            "ASK { FILTER (query(INSERT DATA { <urn:a> <urn:b> 1 })) }",
            "ASK { FILTER (xt:sparql('INSERT DATA { <urn:a> <urn:b> 1 }')) }",
            "ASK {} @public function us:f() { 1 }",
            "ASK { FILTER (xt:sparql('ASK {} @public function us:f() { 1 }')) }",
        ):
            with self.subTest(query):
                self.assert_fails("sandbox", "--sandbox", "-i", "ldscript", "-e", query)

    def test_the_sandbox_allows_the_hosts_data_and_embedded_queries(self) -> None:
        query = "select (let (select (count(*) as n) { ?s ?p ?o }) { n } as total) {}"
        self.assertEqual(self.rows("--sandbox", "-D", self.plants, "-i", "ldscript", "-e", query), ["3"])
