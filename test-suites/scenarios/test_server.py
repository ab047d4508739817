"""`roqet-ext --serve`: the two protocols, and the stores behind them."""

import gzip
import json
from contextlib import closing
from urllib.parse import quote, unquote, urlencode

from harness.crowd import run_crowd
from harness.datasets import parse_nquads
from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.serving import FORM, Reply, serving
from harness.terms import parse_json_results, parse_xml_results

DATA = """@prefix : <urn:x:> . :tern :wingspan 80 ; :name "Küstenseeschwalbe"@de .
    :sea { :gull :wingspan 140 } :lake { :grebe :wingspan 70 }"""
P = "PREFIX : <urn:x:>\n"
TURTLE = {"Content-Type": "text/turtle"}
LINES = {"Accept": "application/n-triples"}


class Served(Scenario):
    flags = ["--allow-updates"]

    def setUp(self):
        super().setUp()
        self.server = self.enterContext(serving("-D", self.file("birds.trig", DATA), *self.flags))

    def assert_reply(self, reply: Reply, status: int, message: str = ""):
        self.assertEqual(reply.status, status, reply.body)
        self.assertRegex(reply.text, message or "^")


class Queries(Served):
    def test_the_three_ways_to_send_one(self):
        query = P + 'SELECT ?n { ?s :name ?n FILTER (?n != "a+b & é%41") }'
        replies = [
            self.server.send("GET", "/sparql?" + urlencode({"query": query, "format": "unheeded"})),
            self.server.post(query=query),
            self.server.send("POST", "/sparql", query, {"Content-Type": 'Application/SPARQL-Query; charset="UTF-8"'}),
        ]
        for reply in replies:
            self.assertEqual([row["n"].text for row in parse_json_results(reply.body).rows], ["Küstenseeschwalbe"])

    def test_negotiation(self):
        rows, graph = "SELECT * {}", "CONSTRUCT WHERE { ?s ?p ?o }"
        for query, accept, chosen in [
            (rows, "*/*", "application/sparql-results+json"),
            (rows, "text/*", "text/csv"),
            (rows, "*/*, text/tab-separated-values", "text/tab-separated-values"),
            (rows, "application/sparql-results+json;q=0, */*;q=0.1", "application/sparql-results+xml"),
            (rows, "text/csv;q=0.5, APPLICATION/XML ; Q=0.6", "application/sparql-results+xml"),
            (rows, "text/html,application/xml;q=0.9,*/*;q=0.8", "text/html"),
            (graph, "*/*", "text/turtle"),
            (graph, "application/sparql-results+json, application/ld+json;q=.2", "application/ld+json"),
        ]:
            with self.subTest(accept=accept):
                self.assertEqual(self.server.post({"Accept": accept}, query=query).headers.get_content_type(), chosen)
        self.assert_reply(self.server.post({"Accept": "text/csv"}, query=graph), 406, "text/turtle, application/n-triples")
        self.assertIs(parse_xml_results(self.server.post({"Accept": "application/sparql-results+xml"}, query="ASK {}").body), True)

    def test_each_syntax_of_a_graph_can_be_sent_back(self):
        original = self.server.send("GET", "/store?default", headers=LINES).text
        self.assertEqual(len(parse_nquads(original)), 2)
        for name in ("text/turtle", "application/trig", "application/n-quads", "application/ld+json", "application/rdf+xml", "application/rdf+json"):
            with self.subTest(name):
                self.server.send("PUT", "/store/copy", self.server.send("GET", "/store?default", headers={"Accept": name}).body, {"Content-Type": name})
                self.assertEqual(parse_nquads(self.server.send("GET", "/store/copy", headers=LINES).text), parse_nquads(original))
                self.assert_reply(self.server.send("DELETE", "/store/copy"), 204)

    def test_a_large_graph_is_streamed_as_turtle_that_reads_back(self):
        statements = "".join(f"_:b{number} <urn:x:next> _:b{number + 1} .\n" for number in range(12_000))
        statements += '<urn:x:z> <urn:x:z> """a\n\\"b"""@en , 1e0 , "P1D"^^xsd:duration .'
        self.server.send("PUT", "/store/large", "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> ." + statements, TURTLE)
        for name in ("text/turtle", "application/trig"):
            text = self.server.send("GET", "/store/large", headers={"Accept": name}).text
            self.assertRegex(text, r"\n_:\w+ :next _:\w+ .\n")
            self.assertIn(self.server.send("PUT", "/store/copy", text, {"Content-Type": name}).status, (201, 204))
            copy = P + f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{self.server.url}/store/copy> {{ ?a :next/:next ?b }} }}"
            self.assertEqual(self.server.rows(copy), [["11999"]])
            self.assertEqual(self.server.rows(P + "SELECT (COUNT(*) AS ?n) { GRAPH ?g { :z :z ?o } } GROUP BY ?o"), [["2"]] * 3)

    def test_the_protocols_graphs_replace_from(self):
        query = P + "SELECT ?w FROM :sea { ?s :wingspan ?w }"
        self.assertEqual(self.server.rows(query), [["140"]])
        self.assertEqual(self.server.rows(query, default_graph_uri="urn:x:lake"), [["70"]])
        self.assertEqual(self.server.rows(query, default_graph_uri="urn:x:none"), [])
        self.assertEqual(self.server.rows(query, default_graph_uri=""), [["140"]])
        self.assert_reply(self.server.post(query=query, default_graph_uri="urn:x:a> } #"), 400, "absolute IRI")
        self.assert_reply(self.server.post(query=query, using_graph_uri="urn:x:lake"), 400, "default-graph-uri")
        self.assert_reply(self.server.post(query="all()", language="versa", default_graph_uri="urn:x:lake"), 400, "only a SPARQL")

    def test_the_other_languages(self):
        self.assertEqual(self.server.rows(P + "select (us:twice(w) as x) { s :wingspan w } function us:twice(n) { 2 * n }", language="ldscript"), [["160"]])
        self.assertEqual(self.server.rows(P + "all() - :wingspan -> *", language="versa"), [["80"]])
        self.assertEqual(self.server.rows("PREFIX x: <urn:x:>\nSTART x:tern\nx:wingspan", language="selector"), [["80"]])
        text = self.server.post({"Accept": "*/*"}, query=P + 'TEMPLATE { "<b>" ?w } WHERE { ?s :wingspan ?w }', language="sttl")
        self.assertEqual((text.headers.get_content_type(), text.text), ("text/plain", "<b>80"))
        shapes = "@prefix sh: <http://www.w3.org/ns/shacl#> . [] sh:targetNode <urn:x:tern> ; sh:nodeKind sh:Literal ."
        self.assert_reply(self.server.post(query=shapes, language="shacl"), 200, "sh:conforms false")
        self.assert_reply(self.server.post(query="ASK {}", language="laqrs"), 400, "no language 'laqrs'")

    def test_mistakes(self):
        self.assert_reply(self.server.post(query="SELECT *\n{ 'é' ?p }"), 400, r"^line 2, column 10: syntax error.*\n.*\n +\^")
        self.assert_reply(self.server.post(query="ASK { :a ?p ?o }"), 400, "the prefix ':' is not declared")
        self.assert_reply(self.server.send("POST", "/sparql", b"query=ASK{'%FF'}", FORM), 400, "not valid UTF-8")
        self.assert_reply(self.server.send("GET", "/sparql?query=ASK%7B%7D%00x"), 400, "column 6")
        self.assert_reply(self.server.post(), 400, "either 'query' or 'update'")
        self.assert_reply(self.server.post(query="ASK {}", update="CLEAR ALL"), 400, "either")
        self.assert_reply(self.server.send("POST", "/sparql", "ASK {}", {"Content-Type": "text/plain"}), 415)
        self.assert_reply(self.server.send("GET", "/codemirror/../../../../etc/passwd"), 404)
        refused = self.server.send("DELETE", "/sparql")
        self.assertEqual((refused.status, refused.headers["Allow"]), (405, "GET, HEAD, POST"))

    def test_a_warning_is_a_header_that_no_text_breaks_out_of(self):
        reply = self.server.post(query="SELECT (<urn:é,%0d>(1) AS ?x) {}")
        self.assertRegex(unquote(reply.headers["Rasqal-Ext-Warning"]), "^line 1, column 9: .*<urn:é,%0d>")

    def test_explain_gives_the_plan_and_what_was_printed(self):
        reply = self.server.post(query=P + "select * { s :wingspan w filter (xt:print('wide', w)) }", language="ldscript", explain="true")
        self.assert_reply(reply, 200, r"(?s)^algebra 1:.*wide.*plan 1:.*wingspan")
        self.assertNotIn("plan", self.server.post(query="SELECT * { ?s ?p ?o }").text)

    def test_head_has_no_body(self):
        for query in ("select * { values ?n { unnest(xt:iota(100000)) } }", "ASK {}"):
            with closing(self.server.connect()) as connection:
                connection.request("HEAD", "/sparql?" + urlencode({"query": query, "language": "ldscript"}))
                connection.sock.sendall(b"HEAD /about HTTP/1.0\r\n\r\n")
                with connection.sock.makefile("rb") as replies:
                    self.assertRegex(replies.read(), rb"^(HTTP/1.1 200 OK\r\n(.+\r\n)+\r\n){1,2}\Z")


class Updates(Served):
    def count(self):
        return int(self.server.rows("SELECT (COUNT(*) AS ?n) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }")[0][0])

    def test_a_query_never_updates(self):
        for language in ("sparql", "sparql11-update", "ldscript"):
            self.assert_reply(self.server.post(query="CLEAR ALL", language=language), 400, "send this by POST, as 'update'")
        script = "select (query(delete where { ?s ?p ?o }) as x) {}"
        self.assert_reply(self.server.send("GET", "/sparql?" + urlencode({"query": script, "language": "ldscript"})), 403, "cannot change")
        self.assert_reply(self.server.send("GET", "/sparql?update=CLEAR+ALL"), 405)
        self.assert_reply(self.server.post(update="ASK {}"), 400, "no update")
        self.assertEqual(self.count(), 4)
        self.assert_reply(self.server.post(update=script, language="ldscript"), 200)
        self.assertEqual(self.count(), 2)

    def test_one_that_fails_changes_nothing(self):
        self.assert_reply(self.server.post(update=P + "CLEAR DEFAULT ;\nDROP GRAPH :none"), 500, "^line 3, column 1: there is no graph")
        self.assertEqual(self.count(), 4)

    def test_using(self):
        update = P + "INSERT { :all :span ?w } WHERE { ?s :wingspan ?w }"
        self.assert_reply(self.server.post(update=update, using_graph_uri="urn:x:sea"), 204)
        self.assertEqual(self.server.rows(P + "SELECT ?w { :all :span ?w }"), [["140"]])
        self.assert_reply(self.server.post(update=P + "WITH :lake DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }", using_graph_uri="urn:x:sea"), 400, "WITH")

    def test_a_graphs_life(self):
        target = "/store?graph=" + quote("http://example.org/é?a=b")
        self.assert_reply(self.server.send("GET", target), 404, "no graph")
        self.assert_reply(self.server.send("PUT", target, "<a> <b> [] .", TURTLE), 201)
        self.assert_reply(self.server.send("POST", target, gzip.compress(b"<a> <b> [] ."), TURTLE | {"Content-Encoding": "gzip"}), 204)
        self.assertEqual(self.server.send("GET", target, headers=LINES).text.count("<http://example.org/a> <http://example.org/b> _:"), 2)
        self.assert_reply(self.server.send("PUT", target, "", TURTLE), 204)
        self.assert_reply(self.server.send("GET", target), 200, r"^# no statements\n\Z")
        self.assert_reply(self.server.send("DELETE", target), 204)
        self.assert_reply(self.server.send("DELETE", target), 404)
        made = self.server.send("POST", "/store", "<#a> <#b> 1 .", TURTLE)
        self.assert_reply(made, 201)
        self.assertIn(made.headers["Location"] + "#a", self.server.send("GET", made.headers["Location"].removeprefix(self.server.url), headers=LINES).text)

    def test_a_bad_document_leaves_the_graph(self):
        part = '--xx\r\nContent-Disposition: form-data; name="a"\r\nContent-Type: text/turtle\r\n\r\n<a> <b> 1 .\r\n'
        for status, message, body, content_type in [
            (400, "line 2, column", "<a> <b> 1 .\n<a> <b> .", "text/turtle"),
            (400, "named graphs", "<g> { <a> <b> 1 }", "application/trig"),
            (400, "cut short", part, "multipart/form-data; boundary=xx"),
            (400, "line 1", part + part.replace(" 1 ", " ") + "--xx--\r\n", "multipart/form-data; boundary=xx"),
            (415, "text/turtle", "<a> <b> 1 .", "application/x-www-form-urlencoded"),
            (415, "UTF-8", "<a> <b> 1 .", "text/turtle; charset=latin1"),
        ]:
            with self.subTest(message):
                self.assert_reply(self.server.send("PUT", "/store?graph=urn:x:sea", body, {"Content-Type": content_type}), status, message)
        for target in ("/store", "/store?graph=", "/store?graph=relative", "/store?default&graph=urn:x:sea", "/store/a?default"):
            self.assert_reply(self.server.send("DELETE", target), 400)
        self.assertEqual(self.count(), 4)


class Libraries(Scenario):
    def test_every_connection_has_the_library_as_it_was(self):
        library = self.file("twice.rq", "function <urn:x:twice>(?n) { 2 * ?n }")
        with serving("--library", library) as server:
            library.unlink()
            # So much text wears a connection out.
            for _ in range(2):
                self.assertEqual(server.rows("SELECT (<urn:x:twice>(4) AS ?n) {} #" + "-" * 5_000_000), [["8"]])
            self.assertEqual(server.rows("SELECT (<urn:x:twice>(4) AS ?n) {} FUNCTION <urn:x:twice>(?n) { 0 }"), [["0"]])
            self.assertEqual(server.rows("SELECT (<urn:x:twice>(4) AS ?n) {}"), [["8"]])
            description = server.send("GET", "/sparql", headers=LINES).text
            for function in ("urn:x:twice", "http://www.w3.org/2007/rif-builtin-function#upper-case"):
                self.assertIn(f"#extensionFunction> <{function}>", description)
            self.assertNotIn("SPARQL11Update", description)
            self.assertIn("urn:x:twice", [each["iri"] for each in json.loads(server.send("GET", "/about").body)["functions"]])


class Stores(Scenario):
    def names(self):
        return [f"{self.folder}/mapped", f"sqlite:{self.folder}/sqlite", f"hashes:{self.folder}/hashes", f"file:{self.folder}/file.ttl:format='turtle'"]

    def test_updates_last_and_those_of_other_processes_show(self):
        for store in self.names():
            with self.subTest(store):
                with serving("--store", store, "--allow-updates") as server:
                    self.assertIn("an empty one has been made", server.said)
                    self.assertEqual(server.send("POST", "/store?default", "<urn:a> <urn:b> 1 .", TURTLE).status, 204)
                    self.output(run([ROQET_EXT, "-q", "--store", store, "-i", "sparql11-update", "-e", "INSERT DATA { <urn:a> <urn:b> 2 }"]))
                    self.assertEqual(server.post(update="INSERT DATA { <urn:a> <urn:b> 3 }").status, 204)
                    self.assertEqual(server.rows("SELECT (SUM(?o) AS ?n) { ?s ?p ?o }"), [["6"]])
                    server.process.kill()
                    server.process.wait()
                with serving("--store", store) as server:
                    self.assertEqual(server.rows("SELECT (SUM(?o) AS ?n) { ?s ?p ?o }"), [["6"]])

    def test_replacing_the_default_graph_spares_the_named_ones_of_a_union(self):
        self.output(run([ROQET_EXT, "--store", store := self.folder / "store", "--load", self.file("birds.trig", DATA)]))
        with serving("--store", store, "--allow-updates") as server:
            self.assertIn("UnionDefaultGraph", server.send("GET", "/sparql").text)
            self.assertEqual(server.send("PUT", "/store?default", "<urn:x:auk> <urn:x:wingspan> 60 .", TURTLE).status, 204)
            self.assertEqual(server.rows(P + "SELECT ?w { ?s :wingspan ?w } ORDER BY ?w"), [["60"], ["70"], ["140"]])

    def test_our_sparql_store_on_it_and_a_server_on_that(self):
        with serving("--allow-updates") as origin, serving("--store", origin.url + "/sparql", "--allow-updates") as front:
            self.output(run([ROQET_EXT, "--store", origin.url + "/sparql", "--load", self.file("birds.trig", DATA)]))
            self.assertEqual(front.post(update=P + "INSERT DATA { :auk :wingspan 60 }").status, 204)
            self.assertEqual(sorted(front.rows(P + "all() - :wingspan -> *", language="versa")), [["60"], ["80"]])
            self.assertEqual(self.rows("--store", origin.url + "/sparql", "-e", P + "SELECT ?w { GRAPH :sea { ?s ?p ?w } }"), ["140"])

    def test_a_crowd(self):
        for data, clients in (([], 64), (["--store", self.names()[0]], 32)):
            with self.subTest(data), serving("--allow-updates", *data) as server:
                self.assertEqual(len(run_crowd(server, clients, lambda done: done < 25)), 6)

    def test_what_cannot_be_served_is_refused_at_the_start(self):
        data = self.file("a.ttl", "<a> <b> 1 .")
        for message, *flags in [
            ("no mapped store", "--store", self.folder / "none"),
            ("files or --store, not both", "--store", self.folder / "none", "-D", data),
            ("would forget", "--store", "memory:x"),
            ("bad.ttl, line 2", "-D", self.file("bad.ttl", "<a> <b> 1 .\n<a> .")),
            ("bad.rq, line 1", "--library", self.file("bad.rq", "function {")),
        ]:
            with self.subTest(message):
                done = run([ROQET_EXT, "--serve", "0", *flags])
                self.assertEqual(done.returncode, 1)
                self.assertIn(message, done.stderr.decode())
        self.assertFalse((self.folder / "none").exists())
