"""What graphs and datasets look like when they are written, and what happens when they cannot be."""

import signal
import subprocess

from harness.datasets import parse_nquads, require_same_dataset
from harness.product import BUILD, ROQET_EXT, environment, run
from harness.scenario import Scenario

QUADS = '<urn:a> <urn:p> "x" .\n<urn:a> <urn:p> "x" <urn:g> .\n_:b <urn:p> "\\u0000y" _:b .\n'
INTO_GRAPHS = "CONSTRUCT { <urn:a> <urn:p> 'x' GRAPH ?g { <urn:a> <urn:p> ?o } } { VALUES (?g ?o) { (<urn:g> 'y') (UNDEF 2) ('h' 3) } }"
ENDLESS = "{ " + " ".join(f"VALUES ?{name} {{ {' '.join(map(str, range(100)))} }}" for name in "abcdef") + " }"
INN = '''@prefix data: <http://example.org/> .
@prefix q: <urn:q:> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

data:inn a data:Inn ;
    data:beds 8, 9.50, "58.44"^^xsd:double ;
    data:owner [
        data:home [ data:town "Wick"@en ] ;
        data:knows _:file1_k
    ] ;
    data:rooms ( 1 ( 2 ) () ) ;
    q:note """two
lines\\r""" .

[] data:knows _:file1_k .
'''


class GraphOutput(Scenario):
    def test_turtle_is_pleasant(self) -> None:
        data = self.file("inn.ttl", "@prefix unused: <urn:unused:> ." + INN.replace("q:", "other:").replace("urn:other:", "urn:q:").replace("file1_", ""))
        self.assertEqual(self.output(run([ROQET_EXT, "-q", "-r", "turtle", "-D", data, "-e", "PREFIX q: <urn:q:> CONSTRUCT WHERE { ?s ?p ?o }"])), INN)

    def test_an_update_keeps_the_named_graphs(self) -> None:
        update = ["-q", "-i", "sparql11-update", "-D", self.file("a.nq", QUADS), "-e", "COPY <urn:g> TO <urn:h>"]
        for syntax in ("nquads", "trig", "jsonld"):
            with self.subTest(syntax):
                written = self.file("written", self.output(run([ROQET_EXT, "-r", syntax, *update])))
                self.assert_holds(QUADS + '<urn:a> <urn:p> "x" <urn:h> .', "-D", written)
        done = run([ROQET_EXT, *update])
        self.assertEqual((done.returncode, done.stdout), (2, b'<urn:a> <urn:p> "x" .\n'))
        self.assertIn(b"the named graphs are left out", done.stderr)

    def test_construct_takes_graph(self) -> None:
        expected = parse_nquads('<urn:a> <urn:p> "x" .\n<urn:a> <urn:p> "y" <urn:g> .')
        application = [BUILD / "test-suites/store-host", "memory", "m", "", "nquads", "sparql", self.file("q.rq", INTO_GRAPHS)]
        for command in ([ROQET_EXT, "-q", "-e", INTO_GRAPHS], application):
            require_same_dataset(expected, parse_nquads(self.output(run(command))))
        self.assert_fails("only trig, nquads and jsonld", "-r", "turtle", "-e", INTO_GRAPHS)
        embedded = f"template {{ st:apply-templates-with(st:trig, query({INTO_GRAPHS})) }} where {{}}"
        self.assert_holds('<urn:a> <urn:p> "x" .\n<urn:a> <urn:p> "y" <urn:g> .',
                          "-D", self.file("embedded.trig", self.output(run([ROQET_EXT, "-q", "-i", "ldscript", "-e", embedded]))))

    def test_dump_writes_a_store(self) -> None:
        quads = QUADS.replace("\\u0000", "").replace("_:b .", "<urn:h> .")
        for store in (f"sqlite:{self.folder}/a.db", f"hashes:a:hash-type='bdb',dir='{self.folder}',contexts='yes'"):
            with self.subTest(store):
                self.output(run([ROQET_EXT, "-q", "--store", store, "-i", "sparql11-update", "-e", f"LOAD <{self.file('a.nq', quads).as_uri()}>"]))
                self.assert_holds(quads, "--store", store)
        self.assert_fails("takes no query", "--dump", "-e", "ASK {}")
        self.assertIn("query verb: ASK", self.output(run([ROQET_EXT, "--dump", "structure", "-e", "ASK {}"])))

    def test_what_no_syntax_holds_is_named(self) -> None:
        data = self.file("a.rdf", '<A xmlns="urn:" xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" r:about="urn:a b"/>')
        for syntax in ("ntriples", "turtle", "jsonld", "rdfxml"):
            with self.subTest(syntax=syntax):
                self.assert_fails(f"cannot be written as {syntax}, since an IRI has a space", "--dump", "-r", syntax, data)

    def test_a_feed_says_what_it_lacks(self) -> None:
        data = self.file("a.ttl", "@prefix r: <http://purl.org/rss/1.0/> . <urn:c> a r:channel ; r:title 'News' . <urn:x> <urn:y> 1 .")
        done = run([ROQET_EXT, "--dump", "-r", "atom", data])
        self.assertIn(b"News", done.stdout)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"this atom is another graph", done.stderr)

    def test_a_full_disk(self) -> None:
        queries = {"ASK {}": ["xml"], "SELECT (1 AS ?x) {}": ["simple", "csv", "turtle"], f"SELECT * {ENDLESS}": ["simple", "json", "ntriples"],
                   "CONSTRUCT { <urn:a> <urn:b> 1 } {}": ["ntriples", "turtle", "jsonld", "rdfxml-abbrev", "dot"],
                   f"CONSTRUCT {{ [] <urn:b> ?f }} {ENDLESS}": ["nquads", "rdfxml"]}
        for query, syntax in ((query, syntax) for query, syntaxes in queries.items() for syntax in syntaxes):
            with self.subTest(query=query[:20], syntax=syntax), open("/dev/full", "wb") as full:
                done = subprocess.run([ROQET_EXT, "-q", "-r", syntax, "-e", query], stdout=full, stderr=subprocess.PIPE, env=environment(), timeout=60)
                self.assertEqual((done.returncode, done.stderr.count(b"No space left on device")), (1, 1), done.stderr)

    def test_a_closed_pipe_ends_the_query(self) -> None:
        rows, graph = f"SELECT * {ENDLESS}", f"CONSTRUCT {{ [] <urn:b> ?f }} {ENDLESS}"
        for query, syntax in ((rows, "simple"), (rows, "csv"), (rows, "table"), (graph, "ntriples"), (graph, "turtle"), (graph, "jsonld")):
            for has_signal in (True, False):
                command = [ROQET_EXT, "-q", "--timeout=60", "-r", syntax, "-e", query]
                with self.subTest(syntax=syntax, has_signal=has_signal):
                    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment(), restore_signals=has_signal) as process:
                        process.stdout.close()
                        said = process.stderr.read()
                    self.assertEqual((process.returncode, b"Broken pipe" in said), (-signal.SIGPIPE, False) if has_signal else (1, True))
