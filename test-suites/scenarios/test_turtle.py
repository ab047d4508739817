"""Reading Turtle, TriG, N-Triples and N-Quads."""

import re

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.terms import RDF, XSD

PREFIX = "@prefix : <urn:> .\n"
COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
CHUNK = 64 * 1024

OBJECTS = {
    "42.": f'"42"^^<{XSD}integer>',
    "-.5e+3 .": f'"-.5e+3"^^<{XSD}double>',
    "1.e3.": f'"1.e3"^^<{XSD}double>',
    "true.": f'"true"^^<{XSD}boolean>',
    '"""a"\\n""" .': '"a\\"\\n"',
    "'''a\r\n''b''' .": "\"a\\r\\n''b\"",
    '"\\u0000a\\u0000" .': '"\\u0000a\\u0000"',
    '"\\uD83D\\uDE00" .': '"\\U0001F600"',
    '"a" # why not\n @en-GB .': '"a"@en-gb',
    '"a" ^^ :t.': '"a"^^<urn:t>',
    ":a..b\\.%41:c.": "<urn:a..b.%41:c>",
    "<urn:x/../y> .": "<urn:x/../y>",
    "() .": f"<{RDF}nil>",
    # No specification allows these, but Raptor reads them.
    '"a\\.b\\/" .': '"a.b/"',
    '"a"@en_US .': '"a"@en-us',
}
MISTAKES = {
    ":a :b": (6, "expected an object, but found the end of the file"),
    ':é :b "c"': (10, "expected '.', ';' or ','"),
    ":a town:b :c .": (4, "the prefix 'town:' is not declared"),
    ":a :b <urn:c d> .": (13, "an IRI cannot hold a space"),
    ':a :b "c\\qd" .': (9, "no such escape"),
    ':a :b "\\uD800" .': (8, "half a surrogate pair"),
    ':a :b "\\U00110000" .': (8, "beyond Unicode"),
    ':a :b """c\nd': (7, "the string has no end"),
    ":a :b [ :c 1. ] .": (13, "expected ';', ',' or ']'"),
    ":a :b :c :g .": (10, "expected '.'"),
    "<urn:a> <urn:b> <urn:c> <urn:g> .": (25, "-F nquads"),
    "<< :a :b :c >> :d :e .": (1, "RDF 1.2"),
    ":a :b :c {| :d :e |} .": (10, "RDF 1.2"),
    ':a :b "c"@en--ltr .': (10, "RDF 1.2"),
    'VERSION "1.2"': (1, "RDF 1.2"),
    "{ :a :b :c } => { :d :e :f } .": (1, "Notation3"),
    ":a :says { :b :c :d } .": (10, "formula of Notation3"),
    "@forAll :x .": (1, "Notation3"),
}


class Turtle(Scenario):
    def test_objects(self) -> None:
        for text, term in OBJECTS.items():
            with self.subTest(text):
                self.assert_holds(f"<urn:s> <urn:p> {term} .", self.file("a.ttl", f"{PREFIX}:s :p {text}"))

    def test_a_token_may_lie_across_chunks(self) -> None:
        for text, term in OBJECTS.items():
            with self.subTest(text):
                statement = f":s :p {text}".encode()
                starts = (CHUNK * (offset + 1) - offset for offset in range(len(statement) + 40))
                content = PREFIX.encode()
                for start in starts:
                    content = content.ljust(start) + statement
                self.assert_holds(f"<urn:s> <urn:p> {term} .", self.file("a.ttl", content))

    def test_long_tokens_and_the_place_after_them(self) -> None:
        text = f"{PREFIX}#{'c' * 3 * CHUNK}\r\n:a :b '{'é' * 5 * CHUNK}', :c{'.' * 2 * CHUNK}d"
        lengths = self.rows("-D", self.file("a.ttl", text + " ."), "-e", "SELECT (STRLEN(STR(?o)) AS ?n) { ?s ?p ?o } ORDER BY ?n")
        self.assertEqual(lengths, [str(2 * CHUNK + 6), str(5 * CHUNK)])
        self.assert_fails(f"line 3, column {7 * CHUNK + 15}: expected", "--dump", self.file("a.ttl", text + " oops"))

    def test_mistakes_have_a_cause_and_a_place(self) -> None:
        for text, (column, cause) in MISTAKES.items():
            with self.subTest(text):
                self.assert_fails(rf"bad\.ttl - line 2, column {column}: .*{re.escape(cause)}", "--dump", self.file("bad.ttl", PREFIX + text))

    def test_a_first_iri_with_a_space_is_no_xml(self) -> None:
        self.assert_fails("line 1, column 7: an IRI cannot hold a space", "--dump", self.file("a.ttl", "<urn:a b> <urn:p> 1 ."))

    def test_labels_keep_their_case(self) -> None:
        self.assert_holds("_:x <urn:p> _:y .\n_:y <urn:p> _:z .", self.file("a.ttl", PREFIX + "_:b1 :p _:B1 . _:B1 :p [] ."))

    def test_iris_resolve_as_in_a_query(self) -> None:
        for base in ("http://example.org", "http://example.org/a//b//c?q#f", "urn:x:y/z"):
            for reference in ("wick", "../up", "?r", "#g", "", "//host", "./a/./b/..", "base"):
                with self.subTest(base=base, reference=reference):
                    data = self.file("a.ttl", f"BASE <{base}> <{reference}> <urn:p> 1 .")
                    self.assertEqual(self.rows("-D", data, "-e", f"BASE <{base}> SELECT ?o {{ <{reference}> ?p ?o }}"), ["1"])

    def test_graphs(self) -> None:
        text = PREFIX + ":g # the log\n{ :a :b :c } GRAPH _:g { :a :b _:g . } [] { [ :b :d ] } { :a :b :e } :old = { :a :b :f }"
        expected = """<urn:a> <urn:b> <urn:c> <urn:g> .\n<urn:a> <urn:b> _:g _:g .\n_:x <urn:b> <urn:d> _:y .
                      <urn:a> <urn:b> <urn:e> .\n<urn:a> <urn:b> <urn:f> <urn:old> ."""
        for name in ("a.trig", "a.ttl", "a.txt"):
            with self.subTest(name):
                self.assert_holds(expected, "-D", self.file(name, text))
        self.assert_fails("-F trig", "--dump", "-F", "turtle", "-D", self.file("a.ttl", text))

    def test_lines(self) -> None:
        text = "<urn:a|{b}> <urn:p> _:a.b.\n_:a.b <urn:p> \"it\\'s\" <urn:g>.# it's\n"
        expected = "<urn:a|{b}> <urn:p> _:x .\n_:x <urn:p> \"it's\" <urn:g> ."
        for name in ("a.nq", "a"):
            with self.subTest(name):
                self.assert_holds(expected, "-D", self.file(name, text))
        self.assert_holds('<urn:a> <urn:b> "two\\n<b>lines" .', self.file("joined.nt", '<urn:a> <urn:b> "two\n<b>lines" .'))
        self.assert_fails("line 1, column 17: the string has no end", "--dump", self.file("open.nt", '<urn:a> <urn:b> "a .\n<urn:a> <urn:b> c" .'))
        self.assert_fails("line 1, column 20: expected '.'", "--dump", self.file("cut.nt", '<urn:a> <urn:b> "3"'))

    def test_lenient_skips_bad_lines_and_says_where(self) -> None:
        bad = [b"oops", b'<urn:a> <urn:b> "open', b"<urn:a b> <urn:b> <urn:c> .", b'<urn:a> <urn:b> "\xff" .', b"<urn:a> <urn:b>",
               b"<urn:a> <urn:b> <urn:c> . more", b"<a> <urn:b> <urn:c> .", b'<urn:a> <urn:b> """', b"\0" * 3 * CHUNK]
        content = b"".join(b'<urn:a> <urn:b> "%d" .\n%s\n' % each for each in enumerate(bad))
        for name in ("a.nt", "a.nq", "dump"):
            with self.subTest(name):
                data = self.file(name, content)
                done = run([ROQET_EXT, "-q", "--lenient", "-r", "csv", "-D", data, "-e", COUNT])
                self.assertEqual(self.output(done).split(), ["n", "9"])
                self.assertIn(f"{name}: skipped 9 bad lines", done.stderr.decode())
                self.assertEqual(re.findall(r"line (\d+), column", done.stderr.decode()), ["2", "4", "6", "8", "10"])
                self.assert_fails("line 2, column 1", "-D", data, "-e", COUNT)
        self.assert_fails("line 2, column 1", "--lenient", "--dump", self.file("a.ttl", content))

    def test_limits(self) -> None:
        for opening, closing in (("[ :p ", "]"), ("( ", ")")):
            with self.subTest(opening):
                data = self.file("deep.ttl", f"{PREFIX}:s :p {opening * 100_000} 1 {closing * 100_000} .")
                self.assert_fails("'nesting' limit", "-D", data, "-e", COUNT)
                self.assertIn(self.rows("--limit", "nesting=0", "-D", data, "-e", COUNT), (["100001"], ["200001"]))

    def test_the_text_is_not_held(self) -> None:
        data = self.file("a.ttl", PREFIX + ":a :b :c .".ljust(1000) * 20_000)
        self.assertEqual(self.rows("--max-memory", "4M", "-D", data, "-e", COUNT), ["1"])
        self.assert_fails("'memory' limit", "--max-memory", "4M", "--dump", self.file("b.ttl", f"{PREFIX}:a :b '{'c' * 20_000_000}' ."))
