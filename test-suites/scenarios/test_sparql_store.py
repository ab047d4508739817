"""The sparql store on an endpoint that logs its requests, and fails when it is told to."""

import base64

from harness.comparison import Mismatch
from harness.databases import free_port
from harness.endpoint import serving_endpoint
from harness.endpoint_stores import ROW_CAP, EndpointTests, ages, sum_of_ages
from harness.odd_terms import ODD_TERMS
from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.terms import literal

LOOKUP = "SELECT (xt:value(<urn:ash>, <urn:is>) AS ?x) {}"


class SparqlStore(EndpointTests, Scenario):
    exact_terms = [*ODD_TERMS, literal("a\0b")]

    def setUp(self) -> None:
        self.endpoint = self.enterContext(serving_endpoint(ROW_CAP))
        self.url = self.endpoint.url
        super().setUp()
        self.endpoint.log.clear()

    def test_the_ways_to_name_it(self) -> None:
        options = self.options()
        for store in (f"sparql:{self.url}:{options}", f"{self.url}:{options}", f"{self.url}?a=urn:b&c=d:{options}, send = 'joins',new='yes'"):
            self.assertEqual(self.rows("--store", store, "--sandbox", "-f", "noNet", "-e", "SELECT ?o { ?s ?p ?o }"), ["urn:tree"])
        for store in (self.url, f"sparql:{self.url}"):
            self.assertEqual(self.rows("--store", store, "-e", "SELECT ?g { GRAPH ?g { ?s ?p ?o } }"), [self.graph])
            self.assertEqual(self.rows("--store", store, "-e", "SELECT * { ?s ?p ?o }"), [])

    def test_bad_options_are_refused_without_their_secrets(self) -> None:
        mistakes = {
            "grahp='urn:g'": "grahp is unknown",
            "graph='urn:g',graph='urn:h'": "given twice",
            "graph='a> { }'": "must be an absolute IRI",
            "send='some'": "'all' or 'joins'",
            "write='never'": "'yes' or 'no'",
            "update='ftp://me:secret@127.0.0.1/'": "update must be an http or https URL",
            "token=secret": "name='value'",
            "token='secret": "name='value'",
            "password='secret'": "needs the option user",
            "token='secret',user='me'": "only one of",
            f"token-file='{self.folder}/missing'": "No such file",
            f"token-file='{self.file('empty', '')}'": "holds no token",
        }
        for options, message in mistakes.items():
            with self.subTest(options):
                done = run(self.command("ASK {}", options=options))
                self.assert_failed(done, message)
                self.assertNotIn(b"secret", done.stderr)
        self.assert_fails("must be an http or https URL", "--store", "sparql:ships.db", "-e", "ASK {}")
        self.assertIn(b"grahp is unknown", self.rdfproc("size", options="grahp='urn:g'", opens=False).stderr)
        self.assertEqual(self.endpoint.log, [])

    def test_credentials_are_sent_and_never_shown(self) -> None:
        basic = "Basic " + base64.b64encode(b"me:secret'@/").decode()
        token_file = self.file("token", "secret\n")
        self.endpoint.refused = "urn:ash"
        ways = {"token='secret'": "Bearer secret", f"token-file='{token_file}'": "Bearer secret", "user='me',password='secret\\'@/'": basic}
        for options, sent in ways.items():
            for text in (LOOKUP, "INSERT DATA { <urn:ash> <urn:p> 1 }"):
                done = run(self.command(text, "--explain", language="ldscript", options=options))
                self.assert_failed(done, f"<{self.url}> failed: .* 400: not allowed here")
                self.assertNotIn(b"secret", done.stderr)
                self.assertEqual([request.authorization for request in self.endpoint.log], [sent])
                self.endpoint.log.clear()

    def test_updates_go_to_their_own_address_or_nowhere(self) -> None:
        self.output(run(self.command("INSERT DATA { <urn:a> <urn:p> 1 }", options=f"update='{self.url}/update'")))
        self.assert_failed(run(self.command("INSERT DATA { <urn:a> <urn:p> 1 }", options="write='no'")), "write='no'")
        with self.assertRaisesRegex(Mismatch, "status 255: .*write='no'"):
            self.rdfproc("add", "urn:a", "urn:p", "1", options="write='no'")
        self.assert_failed(run(self.command("INSERT DATA { GRAPH <urn:g> { <urn:a> <urn:p> 1 } }")), "confined to the graph")
        self.assertEqual([(request.path, request.is_update) for request in self.endpoint.log], [("/sparql/update", True)])

    def test_what_cannot_match_costs_no_request(self) -> None:
        calls = ["xt:exists('a', <urn:p>)", "xt:exists(<urn:a>, 1)", "xt:exists(<urn:a>, <urn:p>, xt:list(1))"]
        self.assertEqual(self.value(" || ".join(calls)), "false")
        self.assertEqual(self.rdfproc("find", "_:mine", "-", "-").returncode, 0)
        self.assertEqual(self.rdfproc("find", "urn:a> ?p ?o } #", "-", "-").returncode, 0)
        with self.assertRaisesRegex(Mismatch, "status 255: .*SPARQL cannot write"):
            self.rdfproc("add", "urn:a> <urn:p> 1 } ; CLEAR ALL #", "urn:p", "1")
        self.assertEqual(self.endpoint.log, [])

    def test_a_lookup_is_sent_once(self) -> None:
        self.assertEqual(self.value("xt:size(maplist(function(?n) { xt:value(<urn:ash>, <urn:is>) }, xt:iota(50)))", requests=1), "50")

    def test_a_test_for_a_match_moves_few_rows(self) -> None:
        self.load(ages(1500) + "".join(f"[] <urn:size> {n} ." for n in range(1500)))
        self.assertEqual(self.value("xt:exists() && xt:exists(<urn:age>) && xt:exists(<urn:size>) && xt:exists(<urn:size>)", requests=3), "true")
        self.assertLessEqual(self.endpoint.rows_sent(), 300)

    def test_a_large_predicate_is_not_read_for_a_few_lookups(self) -> None:
        self.load(ages(1500))
        self.assertEqual(self.values(self.within(30, sum_of_ages(20))), ["190"])
        self.assertLessEqual(self.endpoint.rows_sent(), 25)

    def test_batches_move_few_rows_that_are_not_used(self) -> None:
        self.load(ages(1900) + "".join(f"<urn:s{n}> a <urn:Member> ." for n in range(1900)))
        query = "SELECT (SUM(IF(STRENDS(STR(?s), '00'), xt:value(?s, <urn:age>), 0)) AS ?sum) { ?s a <urn:Member> }"
        self.assertEqual(self.values(self.within(40, query)), [str(sum(range(0, 1900, 100)))])
        self.assertLessEqual(self.endpoint.rows_sent(), 1900 + 6 * 18)

    def test_reading_ahead_survives_a_refusal_and_a_silent_cap(self) -> None:
        self.load(ages(200))
        self.endpoint.row_cap, self.endpoint.tells_of_cap = 5, False
        for self.endpoint.refused in (None, "COUNT"):
            self.assertEqual(self.values(self.within(30, sum_of_ages(20))), ["190"])
        self.endpoint.refused = None
        subjects = " ".join(f"<urn:s{number}>" for number in range(20))
        query = f"SELECT (reduce(rq:plus, maplist(FUNCTION(?s) {{ xt:value(?s, <urn:age>) }}, @({subjects}))) AS ?sum) {{}}"
        self.assertEqual(self.values(self.within(40, query)), ["190"])

    def test_each_of_librdfs_calls_is_one_request(self) -> None:
        quads = "".join(f"GRAPH <urn:g{n}> {{ <urn:s> <urn:p> {n} }} " for n in range(300))
        self.endpoint.load(self.file("data.trig", quads + "<urn:s> <urn:p> 'alone' ."))
        self.assertEqual(self.output(self.rdfproc("find", "-", "-", "-", options="")).count("Matched triple"), 302)
        self.assertIn("302", self.output(self.rdfproc("size", options="")))
        self.output(self.rdfproc("contains", "urn:ash", "urn:is", "urn:tree", options=""))
        self.output(self.rdfproc("parse", self.file("data.ttl", ages(900)).as_uri(), "turtle"))
        self.assertEqual([request.rows for request in self.endpoint.log], [302, 1, 1, 0])

    def test_a_server_that_dies_is_an_error(self) -> None:
        self.load(ages(200))
        # A lookup, the count before reading ahead, and the reading.
        for self.endpoint.dies_after in (0, 7, 8):
            self.endpoint.log.clear()
            self.assert_failed(self.within(30, sum_of_ages(20)), f"the sparql store <{self.url}> failed")
        self.endpoint.dies_after = 0
        listing = self.rdfproc("find", "-", "-", "-")
        self.assertIn(b"failed", listing.stderr)
        self.assertNotIn(b"urn:s", listing.stdout)
        self.endpoint.log.clear()
        self.assert_failed(self.within(9, "INSERT DATA { <urn:a> <urn:p> 1 }"), "failed")
        self.assertEqual(len(self.endpoint.log), 1)

    def test_opening_needs_no_server(self) -> None:
        address = f"http://127.0.0.1:{free_port()}/sparql"
        self.assertEqual(self.rows("--store", address, "-i", "ldscript", "-e", "SELECT (xt:size(xt:iota(2)) AS ?n) {}"), ["2"])
        self.assert_failed(run([ROQET_EXT, "-q", "--store", address, "-i", "ldscript", "-e", LOOKUP]), f"<{address}> failed")
