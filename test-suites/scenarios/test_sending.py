"""What the planner sends to a store's endpoint, and what it keeps. Each answer is also that of the same data in a file."""

from pathlib import Path

from harness.endpoint import serving_endpoint
from harness.product import ROQET_EXT, run
from harness.scenario import Scenario

PROLOGUE = "PREFIX : <urn:x:>\n"
SELECTOR_PROLOGUE = "PREFIX x: <urn:x:>\nSTART "
SHIPS = 1200
DATA = "@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n" + "".join(
    f':s{n} a :{"Ketch" if n < 5 else "Sloop"} ; :name "ship {n}" ; :length {n} ; :port :p{n % 3} ; :next :s{n + 1} .\n' for n in range(SHIPS)
) + """
:s1 :captain [ :name "Ann" ; :home :p0 ] . :s2 :captain [ :name "Bo" ; :home :p1 ] . :s3 :captain "unknown" .
:s1 :left "2020-01-01"^^xsd:date ; :back "2020-01-03"^^xsd:date ; :away "PT48H"^^xsd:dayTimeDuration ; :twin "urn:x:s2" .
:p0 :in :wales . :p1 :in :wales . :wales :in :europe . :p0 a :Port .
:log { :s1 :saw :whale . :s2 :saw :seal } :rumours { :s1 :saw :kraken }
"""
TWICE = " function :twice(?x) { 2 * ?x } function :same(?x) { ?x }"


class WithEndpoint(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.endpoint = self.enterContext(serving_endpoint())
        self.data = self.file("ships.trig", DATA)
        self.endpoint.load(self.data)
        self.store = ["--store", self.endpoint.url]

    def ask(self, text: str, requests: int, rows_moved: int | None = None, language: str = "ldscript", *flags: str | Path) -> list[str]:
        """Gives the texts that were sent."""
        whole = {"ldscript": PROLOGUE + text + TWICE, "versa": PROLOGUE + text, "selector": SELECTOR_PROLOGUE + text}[language]
        arguments = ["-i", language, *flags, "-e", whole]
        self.endpoint.log.clear()
        remote, local = self.rows(*self.store, *arguments), self.rows("-D", self.data, *arguments)
        self.assertTrue(local)
        (self.assertEqual if "ORDER BY" in text else self.assertCountEqual)(remote, local)
        sent = [request.text for request in self.endpoint.log]
        self.assertEqual(len(sent), requests, sent[:4])
        if rows_moved is not None:
            self.assertEqual(self.endpoint.rows_sent(), rows_moved)
        return sent


class StandardQueries(WithEndpoint):
    def test_each_is_one_request_that_moves_only_the_answer(self) -> None:
        for query, rows in (
            ("SELECT ?name { ?s :name ?name ; :length ?n FILTER (?n < 3 && REGEX(?name, '^s')) }", 3),
            ("SELECT ?s { ?s a :Ketch ; :port/:in+ :europe }", 4),
            ("SELECT ?s { ?s a :Ketch ; !(:name|^:next)|^:next :p0 }", 2),
            ("SELECT ?port (SUM(?n) AS ?sum) { ?s :port ?port ; :length ?n } GROUP BY ?port HAVING (MIN(?n) > 0) ORDER BY DESC(COUNT(*)) ?port", 2),
            ("SELECT ?odd (GROUP_CONCAT(DISTINCT ?type; SEPARATOR='\"') AS ?all) { ?s a ?type ; :length ?n FILTER (?n < 2) } GROUP BY (?n > 0 AS ?odd)", 2),
            ("SELECT DISTINCT ?port { ?s :port ?port } ORDER BY DESC(?port) OFFSET 1 LIMIT 1", 1),
            ("SELECT ?s ?name { ?s a :Ketch OPTIONAL { ?s :captain [ :name ?name ] } MINUS { ?s :port :p0 } }", 3),
            ("SELECT ?s { ?s a :Ketch FILTER NOT EXISTS { { SELECT ?s (COUNT(?c) AS ?n) { ?s :captain ?c } GROUP BY ?s } FILTER (?n > 0) } }", 2),
            ("SELECT ?s { { SELECT ?s { ?s :length ?n } ORDER BY DESC(?n) LIMIT 2 } UNION { VALUES ?n { 7 } ?s :length ?n } }", 3),
            ("SELECT ?g ?what { GRAPH ?g { :s1 :saw ?what } }", 2),
            ("SELECT ?what FROM :log FROM :rumours { :s1 :saw ?what }", 2),
            ("SELECT ?what FROM :rumours FROM NAMED :log { ?s :saw :kraken GRAPH ?g { ?s :saw ?what } }", 1),
            ("SELECT (IRI(STR(?n)) AS ?relative) { :s1 :length ?n }", 1),
            ("SELECT ?s ?has { ?s a :Ketch ; :length ?n BIND (?n + 1 AS ?m) BIND (EXISTS { ?t :length ?m ; a :Ketch } AS ?has) }", 5),
            ("SELECT (COUNT(*) AS ?n) { ?s ?p ?d FILTER (?d > '2020-01-02'^^xsd:date || ?d IN ('1999'^^xsd:gYear, '2020-01-01'^^xsd:date)) }", 1),
            ("ASK { ?s :name ?name }", 1),
        ):
            with self.subTest(query):
                self.ask(query, 1, rows)

    def test_construct_fills_its_template_here(self) -> None:
        self.ask("CONSTRUCT { ?s :is :short } { ?s :length ?n FILTER (?n < 3) }", 1, 3, "ldscript", "-r", "ntriples")

    def test_explain_shows_what_is_sent(self) -> None:
        done = run([ROQET_EXT, "-q", "--explain", *self.store, "-e", "ASK { ?s <urn:x:name> 'a\"b' }"])
        self.assertIn(self.endpoint.log[0].text, done.stderr.decode())
        self.assertIn(r'?s <urn:x:name> "a\"b"', self.endpoint.log[0].text)

    def test_a_declined_query_is_sent_in_parts(self) -> None:
        self.endpoint.refused = "GROUP BY"
        self.ask("SELECT ?port (COUNT(*) AS ?n) { ?s a :Ketch ; :port ?port } GROUP BY ?port", 4, 5)

    def test_graphs_that_are_not_the_endpoints_are_read_here(self) -> None:
        self.ask("SELECT ?o { BIND (query(CONSTRUCT { :a :name 'made' } {}) AS ?g) GRAPH ?g { ?s :name ?o } }", 0)
        self.ask("SELECT (xt:focus(query(CONSTRUCT { :a :name 'made' } {}), let (SELECT ?o { ?s :name ?o }) { ?o }) AS ?found) {}", 0)
        extra = self.file("extra.nt", "<urn:x:s1> <urn:x:name> 'alias' .".replace("'", '"'))
        self.assertCountEqual(self.rows(*self.store, "-D", extra, "-e", "SELECT ?name { <urn:x:s1> <urn:x:name> ?name }"), ["ship 1", "alias"])


class OwnFunctions(WithEndpoint):
    def test_order_and_limit_go_ahead_of_a_function(self) -> None:
        self.ask("SELECT ?s (:twice(?n) AS ?m) { ?s :length ?n } ORDER BY DESC(?n) LIMIT 10", 1, 10)
        self.ask("SELECT (xt:size(xt:iota(?n)) AS ?m) { { SELECT ?n { ?s :length ?n } ORDER BY ?n OFFSET 1 LIMIT 4 } }", 1, 4)

    def test_an_order_by_a_function_stays_here(self) -> None:
        self.ask("SELECT ?s { ?s a :Ketch ; :length ?n } ORDER BY DESC(:twice(?n)) LIMIT 2", 1, 5)

    def test_the_standard_conditions_go_without_the_others(self) -> None:
        self.ask("SELECT ?s { ?s :length ?n FILTER (:twice(?n) > 4 && ?n < 6) }", 1, 6)
        self.ask("SELECT ?s ?n { ?s a :Ketch OPTIONAL { ?s :length ?n FILTER (:twice(?n) > 2 && ?n < 3) } }", 2, 5 + 3)

    def test_a_join_through_a_blank_node_is_kept_in_one_request(self) -> None:
        self.ask("SELECT ?name ?m { ?s :captain ?c ; :length ?n BIND (:twice(?n) AS ?m) ?c :name ?name OPTIONAL { ?c :home ?port } }", 1, 2)

    def test_a_join_that_would_name_a_blank_node_says_so(self) -> None:
        for rest in ("?same :name ?name", "{ SELECT ?same (COUNT(*) AS ?n) { ?same ?p ?o } GROUP BY ?same }", "{ SELECT ?same { ?same :home ?port } LIMIT 5 }"):
            with self.subTest(rest):
                query = f"{PROLOGUE} SELECT * {{ {{ :s1 :captain ?c BIND (:same(?c) AS ?same) }} OPTIONAL {{ {rest} }} }} {TWICE}"
                self.assert_fails("a blank node cannot be named", *self.store, "-e", query)

    def test_blank_nodes_from_two_replies_bring_a_warning(self) -> None:
        query = f"{PROLOGUE} SELECT DISTINCT ?c {{ {{ :s1 :captain ?c }} UNION {{ ?s :captain ?c FILTER (:same(true)) }} }} {TWICE}"
        done = run([ROQET_EXT, "-q", *self.store, "-e", query])
        self.assertIn(b"one node may show as two", done.stderr)

    def test_the_results_of_a_function_travel_in_batches(self) -> None:
        self.ask("SELECT (COUNT(?t) AS ?count) { ?s :length ?n BIND (:twice(?n) AS ?m) OPTIONAL { ?t :length ?m } }", 1 + 3, SHIPS + SHIPS // 2)

    def test_local_rows_go_first(self) -> None:
        self.ask("SELECT ?s { ?s :port :p0 VALUES ?s { unnest(maplist(function(?n) { IRI(CONCAT('urn:x:s', STR(?n))) }, xt:iota(90))) } }", 1, 30)
        self.ask("SELECT ?s { ?s :name 'ship 7' { SELECT ?s (xt:iota(?n) AS ?all) { ?s :length ?n } ORDER BY ?n LIMIT 50 } }", 2, 50 + 1)

    def test_a_batch_that_meets_the_row_cap_is_halved(self) -> None:
        self.endpoint.row_cap = 500
        self.ask("SELECT (COUNT(*) AS ?count) { VALUES ?p { unnest(@(:p0 :p1 :p2)) } ?s :port ?p }", 5)

    def test_a_query_in_a_function_is_asked_once_for_each_argument(self) -> None:
        land = "function :land(?port) { let (SELECT ?port ?land { ?port :in ?land }) { ?land } }"
        self.ask("SELECT ?s (:land(?port) AS ?land) { ?s :port ?port } " + land, 1 + 3)

    def test_many_calls_come_to_share_one_reply(self) -> None:
        name = "function :name(?s) { let (SELECT ?s ?name { ?s :name ?name }) { ?name } }"
        self.ask("SELECT (:name(?s) AS ?name) { ?s :port ?port } " + name, 1 + 40 + 2)

    def test_operators_beyond_the_standard_stay_here(self) -> None:
        for query in (
            "SELECT (?back - ?left AS ?days) { ?s :left ?left ; :back ?back }",
            "SELECT ?s { ?s :left ?left ; :back ?back BIND (?back - ?left AS ?days) FILTER (?days > 'P1D'^^xsd:dayTimeDuration) }",
            "SELECT ?s { ?s :away ?time FILTER (?time = 'P2D'^^xsd:dayTimeDuration) }",
            "SELECT ?s { ?s :left ?left FILTER (func:year-from-date(?left) = 2020) }",
            "SELECT ?s { ?s :left ?left FILTER (STRLEN(STR(?left)) = 0) } function rq:strlen(?text) { 0 }",
        ):
            with self.subTest(query):
                self.assertNotRegex(self.ask(query, 1, 1)[0], "FILTER|BIND| AS ")

    def test_the_endpoint_is_never_sent_a_service(self) -> None:
        service = f"SERVICE <{self.endpoint.url}> {{ ?s :name 'ship 1' }}"
        for request in (f"ASK {{ ?s a :Ketch FILTER EXISTS {{ {service} }} }}", f"INSERT {{ ?s :is :found }} WHERE {{ {service} }}"):
            with self.subTest(request):
                self.assert_fails("noNet", "-f", "noNet", *self.store, "-i", "ldscript", "-e", PROLOGUE + request)
                self.assertNotIn("SERVICE", "".join(each.text for each in self.endpoint.log))


class OtherLanguages(WithEndpoint):
    def test_a_versa_traversal_is_one_join(self) -> None:
        for query in (":s1 - :captain -> * - :home -> * - :in -> *", "type(:Ketch) - :port -> * - :in -> *", ":s1 - :twin -> * - :name -> *",
                      "[:s1, :s2] - :captain -> * - :name -> *", "(:p0 <- :home - *) - :name -> *"):
            with self.subTest(query):
                self.ask(query, 1, None, "versa")

    def test_a_selector_path_is_one_join(self) -> None:
        for path in ("x:s1\nx:captain/x:home/x:in", "x:s1\nx:next/x:next[type=x:Ketch]/x:port[type=x:Port]", "x:s0\nx:port/!x:home/x:name"):
            with self.subTest(path):
                self.ask(path, 1, 1, "selector")

    def test_a_sorted_step_keeps_its_order(self) -> None:
        query = SELECTOR_PROLOGUE + "x:Ketch\n!rdf:type(~x:length)/x:next/x:name"
        self.assertEqual(self.rows(*self.store, "-i", "selector", "-e", query), [f"ship {n}" for n in range(5, 0, -1)])

    def test_a_selector_still_refuses_a_literal_on_its_way(self) -> None:
        selector = [*self.store, "-i", "selector", "-e"]
        self.assert_fails('no step can be taken from the literal "unknown"', *selector, SELECTOR_PROLOGUE + "x:s2\nx:next/x:captain/x:name")
        self.assert_fails("it is a literal", *selector, SELECTOR_PROLOGUE + "x:s3\nx:captain[type=x:Person]")


class Updates(WithEndpoint):
    def update(self, text: str, requests: int) -> str:
        """Gives the last text that was sent."""
        arguments = ["-i", "ldscript", "-e", PROLOGUE + text + TWICE]
        self.rows(*self.store, *arguments)
        self.assertEqual([request.is_update for request in self.endpoint.log], [False] * (requests - 1) + [True])
        self.assert_holds(self.output(run([ROQET_EXT, "-q", "-r", "nquads", "-D", self.data, *arguments])), "--store", self.endpoint.store())
        return self.endpoint.log[-1].text

    def test_a_standard_update_is_sent_whole(self) -> None:
        self.update("""DELETE { ?s :length ?n } INSERT { ?s :length ?m } WHERE { ?s a :Ketch ; :length ?n BIND (?n + 1 AS ?m) } ;
                       DELETE WHERE { ?c :home ?port } ; INSERT DATA { :s9 :captain [ :name "\\" } ; DROP ALL #" ] GRAPH :log { :a :b :c } } ;
                       WITH :log DELETE { ?s :saw ?o } WHERE { ?s :saw ?o FILTER (?o != :seal) } ;
                       INSERT { ?s :heard ?o } USING :rumours WHERE { ?s :saw ?o } ; MOVE :rumours TO :legends ; DELETE DATA { :p0 a :Port }""", 1)

    def test_a_file_is_loaded_here_and_sent_with_what_comes_before(self) -> None:
        new = self.file("new.nt", "<urn:x:a> <urn:x:b> <urn:x:c> .")
        self.assertNotIn("LOAD", self.update(f"DROP ALL ; LOAD <{new.as_uri()}>", 1))

    def test_one_with_a_function_is_sent_as_data(self) -> None:
        sent = self.update("DELETE { ?s :length ?n } INSERT { ?s :length ?m } WHERE { ?s a :Ketch ; :length ?n BIND (:twice(?n) AS ?m) }", 2)
        self.assertNotIn("?", sent)

    def test_a_script_sees_its_own_changes(self) -> None:
        count = "let (SELECT (COUNT(*) AS ?n) { ?s a :Ketch }) { ?n }"
        query = f"{PROLOGUE} SELECT (:count() AS ?before) (:add() AS ?after) {{}} function :count() {{ {count} }}"
        query += " function :add() { query(INSERT DATA { :new a :Ketch }) ; :count() }"
        self.assertEqual(self.rows(*self.store, "-i", "ldscript", "-e", query), ["5,6"])
