"""What roqet-ext has for people: its output on a terminal, -o, --bind, and its messages."""

import gzip
import os
import resource
import signal
import stat
import subprocess

from harness.product import PRELOAD, ROOT, ROQET_EXT, environment, run
from harness.scenario import Scenario
from harness.terminal import TerminalScenario

DATA = '@prefix ex: <http://example.org/> . ex:a ex:n 5 ; ex:name "Ann" .'
NAMES = "SELECT ?name { ?s <http://example.org/name> ?name }"
NUMBERS = "{ VALUES ?n { 0 1 2 3 4 5 6 7 8 9 } }"
ENDLESS = "{" + " ".join(NUMBERS.replace("?n", f"?n{digit}") for digit in range(14)) + "}"
FAILS_LATE = ["-i", "ldscript", "-e", "select (if(n < 9000, n, us:loop(n)) as m) { values n { unnest(xt:iota(9000)) } } function us:loop(n) { 1 + us:loop(n) }",
              "--limit", "recursion=50"]


class OnATerminal(TerminalScenario):
    def shown(self, *arguments, status=0, columns=80):
        terminal = self.start(*arguments, columns=columns)
        text = terminal.rest()
        self.assertEqual(terminal.process.returncode, status, text)
        return text

    def test_rows_are_a_table_with_the_querys_prefixes_first(self):
        data = self.file("data.ttl", DATA + '@prefix other: <urn:x:> . other:b ex:n "12"^^<http://www.w3.org/2001/XMLSchema#int> .')
        query = "PREFIX my: <http://example.org/> SELECT * { ?s my:n ?n OPTIONAL { ?s my:name ?name } } ORDER BY ?n"
        self.assertEqual(self.shown(data, "-e", query).splitlines(),
                         ["s       │  n │ name", "────────┼────┼──────", 'my:a    │  5 │ "Ann"', "other:b │ 12 │", "(2 rows)"])

    def test_characters_are_aligned_by_their_width(self):
        two_columns_wide = ["ab", "日", "e\u0301e\u0301", "👍🏽", "👨\u200d👩\u200d👧", "🇫🇷", "❤\ufe0f", "\u1112\u1161\u11ab"]
        values = " ".join(f'"{text}"' for text in two_columns_wide)
        lines = self.shown("-e", f"SELECT ?text (1 AS ?n) {{ VALUES ?text {{ {values} }} }}").splitlines()
        self.assertEqual(lines[2:-1], [f'"{text}" │ 1' for text in two_columns_wide])

    def test_a_wide_cell_is_wrapped_and_whole(self):
        for word in ("0123456789" * 9, "日本語" * 20):
            lines = self.shown("-e", f'SELECT (1 AS ?n) ("{word}" AS ?text) {{}}', columns=30).splitlines()[2:-1]
            self.assertEqual("".join(line[4:] for line in lines), f'"{word}"')
            self.assertLessEqual(max(len(line) + sum(map(line.count, "日本語")) for line in lines), 30)

    def test_too_many_columns_become_lines(self):
        columns = " ".join(f'("value {n}" AS ?column{n})' for n in range(9))
        self.assertEqual(self.shown("-e", f"SELECT {columns} {{}}", columns=30).splitlines()[1:-1], [f'column{n} │ "value {n}"' for n in range(9)])

    def test_control_characters_are_escaped_in_every_result(self):
        data = self.file("data.nt", r'<urn:s> <urn:p> "a\u001B[2J\u007F\u009B\u202E\rz" .')
        for arguments in (["-e", "SELECT ?o { ?s ?p ?o }"], ["--dump"], ["-i", "ldscript", "-e", "TEMPLATE { str(?o) } WHERE { ?s ?p ?o }"],
                          ["-r", "csv", "-e", "SELECT ?o { ?s ?p ?o }"]):
            with self.subTest(arguments):
                self.assertRegex(self.shown(data, *arguments), r"a\\u001B\[2J\\u007F\\u009B\\u202E\\(r|u000D)z")
        self.assertNotRegex(self.shown("-e", "ASK { \x1b[2J \x9b \u202e }", status=1), "[\x1b\x9b\u202e]")

    def test_other_results(self):
        data = self.file("data.ttl", DATA)
        self.assertEqual(self.shown(data, "-e", "ASK { ?s ?p 6 }"), "false\n")
        self.assertEqual(self.shown(data, self.file("change.ru", "DELETE WHERE { ?s ?p 5 }")), '@prefix ex: <http://example.org/> .\n\nex:a ex:name "Ann" .\n')
        self.assertEqual(self.shown("--store", "store", "change.ru"), "")
        self.assertEqual(self.shown("-e", "CONSTRUCT { GRAPH <urn:g> { <urn:s> <urn:p> 1 } } {}"), "<urn:g> {\n    <urn:s> <urn:p> 1 .\n}\n")
        self.assertEqual(self.shown("--dump"), "# no statements\n")
        self.assertIn("returned 1 results", self.shown(data, "-c", "-e", NAMES))
        self.assertIn("query verb: SELECT", self.shown(data, "-d", "structure", "-e", NAMES))
        answer = self.file("answer.srx", self.output(run([ROQET_EXT, "-r", "xml", data, "-e", NAMES])))
        self.assertEqual(self.shown("-t", answer, "-R", "SRX"), 'name\n─────\n"Ann"\n(1 row)\n')

    def test_a_validation_says_its_verdict(self):
        examples = ROOT / "examples/shacl"
        self.assertRegex(self.shown("-i", "shacl", examples / "shapes.ttl", examples / "loans.ttl"), r"(?s)^node .*:loan2 .*The data does not conform.\n$")
        self.assertEqual(self.shown("-i", "shacl", examples / "shapes.ttl", self.file("data.ttl", DATA)), "The data conforms.\n")

    def test_an_endless_result_starts_to_show(self):
        self.start("-e", "SELECT * " + ENDLESS).until(r"n13(.*\n){3000}")
        graph = self.start("-e", "PREFIX ex: <urn:x:> CONSTRUCT { [] ex:p ?n0 } " + ENDLESS)
        self.assertRegex(graph.until(r"ex:p .*\n"), r"^@prefix ex: <urn:x:> .\n\n_:\w+ ex:p ")

    def test_an_error_is_said_once(self):
        self.file("bad.rq", 'SELECT ("日本" AS ?x) { ) }')
        self.assertRegex(self.shown("bad.rq", status=1), r'^roqet-ext: bad.rq: line 1, column 23: .*\n  SELECT \("日本" AS \?x\) { \) }\n {26}\^\n$')
        self.assertRegex(self.shown("-e", "ASK { FILTER <urn:f>() }", status=2), "^roqet-ext: warning: .*unknown function.*\nfalse\n$")


class OutputFile(Scenario):
    def setUp(self):
        super().setUp()
        self.data = self.file("data.ttl", DATA)
        self.old = self.file("out/old.csv", "old")

    def command(self, *arguments):
        return run([ROQET_EXT, *arguments], folder=self.folder)

    def assert_untouched(self):
        self.assertEqual({path.name: path.read_text() for path in self.old.parent.iterdir()}, {"old.csv": "old"})

    def test_the_extension_gives_the_format(self):
        for name, query, start in (("a.CSV", NAMES, "name\n"), ("a.srj", "ASK {}", "{"), ("a.nt", "DESCRIBE <http://example.org/a>", "<http://example.org/a> "),
                                   ("a.html", 'TEMPLATE { "text" } WHERE {}', "text\n"), ("a.md", 'TEMPLATE { "text" } WHERE {}', "text\n")):
            with self.subTest(name):
                done = self.command(self.data, "-i", "ldscript", "-e", query, "-o", name)
                self.assertEqual((done.returncode, done.stdout, done.stderr), (0, b"", b""))
                self.assertEqual((self.folder / name).read_text()[:len(start)], start)
        self.output(self.command(self.data, "-r", "tsv", "-e", NAMES, "-qo", self.old))
        self.assertEqual(self.old.read_text(), '?name\n"Ann"\n')

    def test_a_failure_leaves_the_old_file(self):
        for message, arguments in (("syntax error", ["-e", "ASK {"]), ("csv cannot hold a graph", ["--dump"]), ("recursion", FAILS_LATE),
                                   ("simple cannot hold a boolean", ["-r", "simple", "-e", "ASK {}"]), ("-c prints no result", ["-c", "-e", NAMES]),
                                   ("no result for -o", ["--store", self.folder / "store", "-i", "ldscript", "-e", "CLEAR ALL"])):
            with self.subTest(message):
                self.assert_fails(message, "-o", self.old, *arguments)
                self.assert_untouched()
        for arguments in (["-E", "-r", "simple", *FAILS_LATE], ["-n", "-e", NAMES]):
            self.command("-o", self.old, *arguments)
            self.assert_untouched()
        for message, name in (("tells no format", "new.foo"), ("tells no format", "new"), ("does not compress", "new.csv.gz"), ("No such file", "no/new.csv")):
            self.assert_fails(message, "-o", self.old.parent / name, "-e", NAMES)
        self.assert_untouched()

    def test_so_does_a_write_that_fails(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (4, 4))

        done = subprocess.run([ROQET_EXT, self.data, "-e", NAMES, "-o", self.old], preexec_fn=limit_files, capture_output=True, env=environment())
        self.assertEqual((done.returncode, b"could not be written" in done.stderr), (1, True))
        self.assert_untouched()

    def test_and_a_kill(self):
        query = 'select * ' + ENDLESS[:-1] + 'filter (n0 + n13 < 0 || xt:print("running") || true) }'
        with subprocess.Popen([ROQET_EXT, "-i", "ldscript", "-e", query, "-o", self.old], stderr=subprocess.PIPE, env=environment()) as process:
            lines = [process.stderr.readline() for _ in range(20_000)]
            process.kill()
        self.assertIn(b"running", lines[-1])
        self.assert_untouched()

    def test_a_link_and_the_permissions_stay_and_a_warning_is_no_failure(self):
        self.old.chmod(0o640)
        (self.folder / "link.csv").symlink_to("out/old.csv")
        self.assertEqual(self.command("-e", "SELECT (<urn:f>() AS ?x) {}", "-o", "link.csv").returncode, 2)
        self.assertEqual((self.old.read_text()[:2], stat.S_IMODE(self.old.stat().st_mode), (self.folder / "link.csv").is_symlink()), ("x\n", 0o640, True))

    def test_it_may_be_an_input(self):
        self.output(self.command(self.data, self.file("change.ru", "DELETE WHERE { ?s ?p 5 }"), "-o", self.data))
        self.assert_holds('<http://example.org/a> <http://example.org/name> "Ann" .\n', self.data)

    def test_devices_and_pipes_are_written_in_place(self):
        self.assertEqual(self.output(self.command(self.data, "-e", NAMES, "-o", "/dev/null")), "")
        with self.old.open("a") as appended:
            subprocess.run([ROQET_EXT, self.data, "-r", "tsv", "-e", NAMES, "-o", "/dev/stdout"], stdout=appended, env=environment(), check=True)
        self.assertEqual(self.old.read_text(), 'old?name\n"Ann"\n')
        os.mkfifo(pipe := self.folder / "pipe.tsv")
        with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
            self.output(self.command(self.data, "-e", NAMES, "-o", pipe))
            self.assertEqual(reader.read(), '?name\n"Ann"\n')


class Flags(Scenario):
    def test_bind_takes_terms(self):
        query = ["-e", "PREFIX ex: <urn:x:> SELECT ?a (DATATYPE(?b) AS ?type) (STRLEN(?c) AS ?size) {}"]
        self.assertEqual(self.rows("--bind", "a=ex:one", "--bind=?b='5'^^xsd:byte", "--bind", 'c="""} =\n#"""', *query),
                         ["urn:x:one,http://www.w3.org/2001/XMLSchema#byte,5"])
        self.assertEqual(self.rows(self.file("data.ttl", DATA), "--bind", "o=5", "-e", "SELECT ?p { ?s ?p ?o }"), ["http://example.org/n"])
        for message, binding in (("no variable .z", "z=1"), ("expected a term", "a=Ann"), ("the end of the term", "a=1 } #"), ("not declared", "a=no:x"),
                                 ("NAME=TERM", "a"), ("expected a term", "a=")):
            self.assert_fails(message, "--bind", binding, *query)
        self.assert_fails("given twice", "--bind", "a=1", "--bind", "a=2", *query)
        self.assert_fails("does not work in the language laqrs", "-i", "laqrs", "--bind", "a=1", "-e", "SELECT ?a {}")

    def test_formats_go_by_any_case_and_by_extension(self):
        data = self.file("data.ttl", DATA)
        for name, other, query in (("turtle", "TTL", "--dump"), ("nquads", "nq", "--dump"), ("rdfxml", "rdf", "--dump"),
                                   ("json", "srj", "-eASK{}"), ("csv", "Csv", "-eASK{}")):
            self.assertEqual(self.output(run([ROQET_EXT, data, "-r", other, query])), self.output(run([ROQET_EXT, data, "-r", name, query])))

    def test_the_extension_gives_the_language(self):
        for language, data, name in (("versa", "versa/railway.ttl", "versa/largest.versa"), ("selector", "selector/concerts.ttl", "selector/latest.sel"),
                                     ("tequila", "tequila/library.ttl", "tequila/author.tq"), ("sttl", "voyages.ttl", "sttl/voyages.sttl")):
            files = [ROOT / "examples" / data, ROOT / "examples" / name]
            self.assertEqual(self.output(run([ROQET_EXT, *files])), self.output(run([ROQET_EXT, "-i", language, *files])))
        update = self.file("change.RU.gz", gzip.compress(b"INSERT DATA { <urn:s> <urn:p> <urn:o> }"))
        self.assertEqual(self.output(run([ROQET_EXT, update])), "<urn:s> <urn:p> <urn:o> .\n")
        self.assert_fails("add -i sparql11-update", "-i", "sparql", update)

    def test_shapes_with_a_mistake_get_a_caret(self):
        self.assert_fails(r"line 2, column 17: .*\n  <urn:é> <urn:p> \.\n {18}\^\n", "-i", "shacl", self.file("shapes.ttl", "\n<urn:é> <urn:p> ."))

    def test_mistakes_point_to_its_own_help(self):
        self.assertRegex(run([ROQET_EXT]).stderr.decode(), r"(?s)roqet-ext data.ttl -e .*roqet-ext --help")
        for arguments in (["--no-such-flag"], ["-r", "nothing", "-e", "ASK {}"], ["-q"], ["-e", "ASK {}", "a", "b"], ["-o"], ["--cors", "*", "-e", "ASK {}"],
                          ["--shell", "--dump"], ["--shell", "-o", "a.csv"], ["--shell", "--bind", "a=1"], ["--shell", "--store", "store", "data.ttl"],
                          ["--serve", "0", "--shell"], ["--serve", "0", "--load", "data.ttl"], ["--serve"], ["--store", "store", "--check", "-qo", "a.nt"]):
            with self.subTest(arguments):
                done = run([ROQET_EXT, *arguments], folder=self.folder)
                self.assertEqual(done.returncode, 1)
                self.assertIn("roqet-ext --help", done.stderr.decode())
                self.assertNotIn("roqet -", done.stderr.decode())

    def test_roqet_itself_gains_none_of_this(self):
        for arguments in (["-o", self.folder / "a.csv", "-e", "ASK {}"], ["-r", "CSV", "-e", "ASK {}"]):
            self.assertIn("`roqet --help'", run(["roqet", *arguments], PRELOAD).stderr.decode())
        self.assertEqual(run(["roqet", self.file("change.ru", "CLEAR ALL")], PRELOAD).returncode, 1)
