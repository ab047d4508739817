"""roqet-ext --shell, on a terminal and with a script."""

import re
import signal
import stat
import subprocess
import termios

from harness.product import ROOT, ROQET_EXT, environment, run
from harness.terminal import TerminalScenario

VOYAGES = ROOT / "examples/voyages.ttl"
PROMPT = r"\[\?2004h[\r\w.-]+> "
UP = "\x1b[A"
LAST_SHIP = "SELECT ?name {\n\t?ship :name ?name\n}\n\nORDER BY DESC(?name)\nLIMIT 1\n"


class OnATerminal(TerminalScenario):
    def open(self, *arguments, **variables):
        self.terminal = self.start("--shell", *arguments, **variables)
        return self.terminal.until(PROMPT)

    def enter(self, keys, prompts=1):
        """What is printed in answer, with the next prompt."""
        self.terminal.type(keys)
        for _ in range(prompts):
            shown = self.terminal.until(r"\[\?2004l") and self.terminal.until(PROMPT)
        return re.sub(r"\x1b\[\?2004h|\r", "", shown)

    def leave(self):
        self.terminal.type("\x04")
        self.terminal.rest()
        self.assertEqual(self.terminal.process.returncode, 0)

    def test_a_conversation(self):
        self.assertIn(".help", self.open(VOYAGES))
        self.assertEqual(self.enter('strlen("日本é")\r'), "3\nldscript> ")
        self.assertEqual(self.enter("function us:twice(x) {\r"), "........> ")
        self.assertEqual(self.enter("2 * x }\r"), "ldscript> ")
        self.assertEqual(self.enter("select (us:twice(21) as n) ?port { :spray :homePort ?port }\r"),
                         " n │ port\n───┼────────\n42 │ :boston\n(1 row)\nldscript> ")
        self.assertRegex(self.enter("1 + ) 2\r"), r"^error: line 1, column 5: .*\n  1 \+ \) 2\n      \^\nldscript> $")
        self.assertEqual(self.enter("insert data { :a :b 1 }\r").count("stay in memory"), 1)
        self.assertEqual(self.enter("insert data { :a :b 2 }\r"), "ldscript> ")
        self.assertEqual(self.enter(".language sparql\r"), "sparql> ")
        self.assertEqual(self.enter("ASK { :a :b 1, 2 }\r"), "true\nsparql> ")
        self.leave()

    def test_a_paste_runs_as_one(self):
        self.open(VOYAGES, "-r", "tsv")
        for start, line_end, end in (("\x1b[200~", "\r", "\x1b[201~"), ("", "\r", ""), ("", "\r\n", "")):
            with self.subTest(start=start, line_end=line_end):
                self.assertEqual(self.enter(start + LAST_SHIP.replace("\n", line_end) + end, prompts=6), '?name\n"Étoile"\nldscript> ')

    def test_a_mistake_ends_a_paste(self):
        self.open(VOYAGES)
        self.assertIn("is not run", self.enter("\x1b[200~ASK { ) }\rDELETE WHERE { ?s ?p ?o }\r\x1b[201~", prompts=2))
        self.assertEqual(self.enter("ASK { ?s ?p ?o }\r"), "true\nldscript> ")

    def test_a_complete_line_can_be_continued(self):
        self.open()
        self.assertEqual(self.enter("1 \\\r"), "........> ")
        self.assertEqual(self.enter("+ 2\r"), "3\nldscript> ")
        self.assertEqual(self.enter("select n (count(*) as m) { values n { 7 7 } }\r"), "........> ")
        self.assertIn("7 │ 2", self.enter("group by n\r"))
        self.assertEqual(self.enter("4\x1b\r+ 5\r"), "9\nldscript> ")

    def test_ctrl_c_keeps_the_prompt(self):
        self.open(VOYAGES)
        self.assertEqual(self.enter("select * {\r"), "........> ")
        self.terminal.type("?s")
        self.terminal.until(r"\?s")
        self.assertEqual(self.enter("\x03"), "^C\nldscript> ")
        self.terminal.type('let (x = xt:print(concat("be", "gun"))) { for (i in xt:iota(99999)) { for (j in xt:iota(99999)) { i + j } } }\r')
        self.terminal.until("begun")
        self.terminal.type("\x03")
        self.assertIn("cancelled", self.terminal.until(PROMPT))
        self.assertEqual(self.enter("ask { :spray ?p ?o }\r"), "true\nldscript> ")

    def test_completion(self):
        self.open(VOYAGES)
        self.file("more data.ttl", "<urn:s> <http://example.org/hull> 1 .")
        for typed, added in (("sele", "ct"), ("CONS", "TRUCT"), ("STRLE", "N("), ("xt:iot", "a("), ("foa", "f:"), ("{ ?s :home", "Port"),
                             ("<http://example.org/ret", "urned>"), (".lang", "uage "), (".language ver", "sa"), (".load mor", "e data.ttl")):
            with self.subTest(typed):
                self.terminal.type("\x15" + typed + "\t")
                self.terminal.until(re.escape(added))
        self.assertEqual(self.enter("\r"), "Read 1 statement.\nldscript> ")
        self.terminal.type(":h\t")
        self.terminal.until(":homePort +:hull")

    def test_two_prompts_share_a_private_history(self):
        self.open()
        first = self.terminal
        self.open()
        self.enter('concat("a\\n",\r')
        self.enter('"b")\r')
        self.leave()
        self.terminal = first
        self.enter("6 * 7\r")
        self.leave()
        self.assertEqual(stat.S_IMODE((self.folder / "state/rasqal-ext/history").stat().st_mode), 0o600)
        self.open()
        self.assertEqual(self.enter(UP + UP + "\r"), '"a\\nb"\nldscript> ')
        self.assertEqual(self.enter(UP + UP + "\r"), "42\nldscript> ")

    def test_it_does_without_a_history_file(self):
        self.assertIn("history is not saved", self.open(XDG_STATE_HOME="", HOME=str(self.file("no folder", ""))))
        self.assertEqual(self.enter("6 * 7\r") + self.enter(UP + "\r"), "42\nldscript> " * 2)

    def test_a_signal_gives_the_terminal_back(self):
        self.open()
        self.terminal.process.terminate()
        self.terminal.rest()
        self.assertEqual(self.terminal.process.returncode, -signal.SIGTERM)
        self.assertTrue(termios.tcgetattr(self.terminal.screen)[3] & termios.ECHO)


class WithAScript(TerminalScenario):
    def script(self, text, *arguments, status=0):
        done = run([ROQET_EXT, "--shell", *arguments], stdin=text.encode(), folder=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout.decode(), done.stderr.decode()

    def test_lines_are_gathered_into_requests(self):
        text = "# ships\n" + LAST_SHIP + "ASK {};\nSELECT ?n { VALUES ?n { 2 1 } } ORDER BY ?n\n\nabs(-3)\n-4\nstrlen('''}\n''')\nASK { }\n.format csv\nASK {}"
        self.assertEqual(self.script(text, VOYAGES, "-r", "TSV"),
                         ('?name\n"Étoile"\n?boolean\ntrue\n?n\n1\n2\n3\n-4\n2\n?boolean\ntrue\nboolean\r\ntrue\r\n', ""))

    def test_a_failure_gives_status_1_and_the_rest_runs(self):
        printed, said = self.script("ASK {}\nASK { )\n  ?s ?p ?o\n}\n.nothing\n6 * 7\nASK {", status=1)
        self.assertEqual((printed, len(re.findall("(?m)^error: ", said))), ("true\n42\n", 3))

    def test_an_expression_reads_the_data_or_says_why_it_has_no_value(self):
        printed, said = self.script("exists { :beagle :name ?name }\nlet (select ?name { :spray :name ?name }) { name }\n1 / 0\nnothing", VOYAGES, status=1)
        self.assertEqual((printed, said), ('true\n"Spray"\n', "error: division by zero\nerror: a variable is unbound\n"))

    def test_a_later_line_may_mend_a_text_but_does_not_run_without_it(self):
        self.assertEqual(self.script("SELECT ?n (COUNT(*) AS ?m) { VALUES ?n { 7 7 } }\nGROUP BY ?n", "-r", "tsv")[0], "?n\t?m\n7\t2\n")
        self.assertEqual(self.script("WITH no:graph\nDELETE { ?s ?p ?o }\nWHERE { ?s ?p ?o }\nASK { ?s ?p ?o }", VOYAGES, status=1)[0], "true\n")

    def test_prefixes_and_functions_last(self):
        text = "PREFIX x: <urn:x:>\nfunction x:f(n) { n + 1 }\nx:f(1)\nfunction x:f(n) { n + 2 }\n"
        text += ".language sparql\nASK { FILTER (x:f(1) = 3) }\n.prefixes\n.quit\nASK {}"
        self.assertRegex(self.script(text)[0], r"(?s)^2\ntrue\nPREFIX x: +<urn:x:>\n.*>\n$")

    def test_a_definition_is_described_by_its_prefixed_name(self):
        self.assertIn("x:f, with 2 arguments", self.script("PREFIX x: <urn:x:>\nfunction x:f(m, n) { m }\n.function x:f")[0])

    def test_each_language_reads_its_files_as_the_command_does(self):
        for language, data, name in (("versa", "versa/railway.ttl", "versa/largest.versa"), ("selector", "selector/concerts.ttl", "selector/latest.sel"),
                                     ("sttl", "voyages.ttl", "sttl/places.sttl"), ("shacl", "shacl/loans.ttl", "shacl/shapes.ttl"),
                                     ("sparql", "voyages.ttl", "voyages.rq")):
            with self.subTest(language):
                flags, query = ["-i", language, "-r", "tsv", "-D", ROOT / "examples" / data], ROOT / "examples" / name
                self.assertEqual(self.script(query.read_text(), *flags)[0], self.output(run([ROQET_EXT, *flags, query])))

    def test_commands(self):
        printed, said = self.script(f".load {VOYAGES}\n.explain on\n.time on\nASK {{ :spray :name ?name }}\n.function strlen\n.function iota\n.help\n")
        self.assertRegex(printed, r"(?si)^true\n.*strlen, with 1 argument\n.*xt:iota\n.*\.quit")
        self.assertRegex(said, r"(?s)^Read 29 statements.*plan.*time: [\d.]+ ms\n$")
        for line in (".language cobol", ".format pdf", ".load missing.ttl", ".time maybe", ".function nothing-like-it"):
            self.assertIn("error: ", self.script(line, status=1)[1])

    def test_updates_of_a_store_are_saved(self):
        self.assertNotIn("memory", self.script("INSERT DATA { <urn:s> <urn:p> <urn:o> }", "--store", self.folder / "store")[1])
        self.assert_holds("<urn:s> <urn:p> <urn:o> .\n", "--store", self.folder / "store")

    def test_an_empty_line_asks_for_the_answer(self):
        with subprocess.Popen([ROQET_EXT, "--shell"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, env=environment()) as process:
            process.stdin.write(b"ASK {}\n\n")
            self.assertEqual(process.stdout.readline(), b"true\n")
