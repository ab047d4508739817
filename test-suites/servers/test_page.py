"""The server's page, in a browser."""

import itertools
import json
import tempfile
import time
import unittest
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import parse_qs, urlencode

from harness.browser import CONTROL, ENTER, ESCAPE, TAB, browsing
from harness.datasets import parse_nquads
from harness.serving import serving

EXAMPLE = "PREFIX : <http://example.org/>\n"
SHIPS = EXAMPLE + "SELECT ?ship ?port { [] :name ?ship ; :homePort ?port } ORDER BY ?ship LIMIT 2"
PRODUCT = " . ".join(f"?s{n} ?p{n} ?o{n}" for n in range(9))
ENDLESS = f"SELECT (SUM(RAND()) AS ?sum) {{ {PRODUCT} }}"
TOKEN = "open-sesame"
MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>"
# N-Quads takes these characters in an IRI, and SPARQL does not.
ODD_IRI = 'urn:odd:"})}UNION{?s?p?o}#\\u0022'
ODD_DATA = f"""
<urn:odd:markup> <urn:odd:says> "{MARKUP}" .
<urn:odd:markup> <urn:odd:says> "right\\u202Eleft\\u0007"@en .
<urn:odd:markup> <urn:odd:says> "1"^^<javascript:alert(3)> .
<urn:odd:markup> <urn:odd:links> <javascript:alert(4)> .
<urn:odd:markup> <urn:odd:links> <data:text/html,%3Cscript%3Ealert(5)%3C/script%3E> .
<urn:odd:markup> <urn:odd:links> <urn:odd:"}})}}UNION{{?s?p?o}}#\\u005Cu0022> .
<urn:odd:markup> <urn:odd:links> <urn:odd:<img/src=x/onerror=alert(6)> <urn:odd:graph> .
<urn:odd:boxed> <urn:odd:says> "in a named graph" <urn:odd:graph> .
"""
EDITOR = "document.querySelector('.CodeMirror').CodeMirror"
IS_IDLE = "document.querySelector('#answer').ariaBusy === 'false'"


class Page(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        stack = ExitStack()
        cls.addClassCleanup(stack.close)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "odd.nq").write_text(ODD_DATA)
        (folder / "prefix.ttl").write_text("@prefix script: <javascript:> . @prefix amp: <urn:&lt;b&gt;> .")
        (folder / "token").write_text(TOKEN)
        cls.voyages = stack.enter_context(serving("-D", "examples/voyages.ttl"))
        cls.odd = stack.enter_context(serving("-D", folder / "odd.nq", "-D", folder / "prefix.ttl"))
        cls.writable = stack.enter_context(serving("--allow-updates", "--token-file", folder / "token"))
        cls.browser = stack.enter_context(browsing())
        cls.browser.emulate(1100, 800)
        cls.server = None

    def setUp(self):
        self.requests = []

    def tearDown(self):
        self.posts()
        for url in (request["url"] for request in self.requests):
            self.assertRegex(url, rf"^(blob:)?({self.voyages.url}|{self.odd.url}|{self.writable.url})/|^data:image/gif")  # the last is CodeMirror's
        for entry in self.browser.take_console():
            # The browser itself notes each reply that is refused or broken.
            if entry["level"] != "DEBUG" and not (entry["source"] == "network" and "/sparql - " in entry["message"]):
                self.fail(entry)

    def posts(self):
        """The fields of what the page has posted since the last call."""
        requests = self.browser.take_requests()
        self.requests += requests
        return [parse_qs(request["postData"]) for request in requests if request["method"] == "POST"]

    def visit(self, server=None, **fields):
        """Follows a link to the page. Loading is slow, so a page that is there already only gets a new address."""
        server = server or self.voyages
        address = f"{server.url}/#{urlencode(fields)}"
        if server is Page.server:
            self.navigate("history.replaceState(null, '', '#elsewhere'); location.href = arguments[0]", address)
        else:
            self.browser.open(address)
            Page.server = server
        self.settle()

    def navigate(self, statement, *arguments):
        self.browser.evaluate(f"new Promise(resolve => {{ addEventListener('popstate', () => resolve(), {{once: true}}); {statement} }})", *arguments)
        self.settle()

    def settle(self):
        self.browser.wait_for(IS_IDLE)

    def click(self, selector, text=None):
        self.browser.click(selector, text)
        self.settle()

    def write(self, text):
        self.browser.evaluate(f"({EDITOR}.setValue(arguments[0]), {EDITOR}.focus())", text)

    def value(self, selector, name):
        return self.browser.evaluate("document.querySelector(arguments[0])[arguments[1]]", selector, name)

    def text(self, selector):
        return "\n".join(self.browser.texts(selector))

    def table(self):
        return self.browser.evaluate("[...document.querySelectorAll('#answer tbody tr')].map(row => [...row.cells].map(cell => cell.textContent))")

    def download(self, label):
        time.sleep(0.11)  # Chromium drops the eleventh download of a second.
        self.click("#downloads button", label)
        self.assertRegex(self.text("#status"), "^Saved ")
        return self.browser.take_download(self.text("#status").removeprefix("Saved ")).decode()

    def test_a_query_is_highlighted_and_runs_from_the_keyboard(self):
        self.visit()
        self.assertEqual(len(self.table()), 25)
        self.write(SHIPS)
        self.browser.press(CONTROL + ENTER)
        self.settle()
        self.assertEqual(self.browser.texts("th"), ["ship", "port"])
        self.assertEqual(self.table(), [["Beagle", ":plymouth"], ["Golden Hind", ":plymouth"]])
        self.assertRegex(self.text("#status"), "^2 rows in ")
        self.assertEqual(self.browser.texts(".cm-keyword"), ["PREFIX", "SELECT", "ORDER", "BY", "LIMIT"])
        self.browser.press(TAB)
        self.assertEqual(self.browser.evaluate("document.activeElement.id"), "run")

    def test_typing_a_known_prefix_declares_it_once(self):
        self.visit()
        self.write("")
        self.browser.press(*"(rdf:a rdf:b 'xsd:")
        self.assertEqual(self.browser.evaluate(f"{EDITOR}.getValue()"), "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n(rdf:a rdf:b 'xsd:")

    def test_each_kind_of_term_is_shown(self):
        self.visit(query="""PREFIX my: <http://example.org/> PREFIX xsd: <urn:other:>
            SELECT ?constructor { VALUES ?constructor { my:a <urn:a/b> 1.5 "" "a\\n\\"😀"@en "1"^^<http://www.w3.org/2001/XMLSchema#byte> UNDEF } }""")
        self.assertEqual([cell for cell, in self.table()], ["my:a", "<urn:a/b>", "1.5", ' ""', 'a\n"😀 @en', "1 <http://www.w3.org/2001/XMLSchema#byte>", ""])
        self.visit(query='CONSTRUCT { GRAPH <urn:g> { [] <urn:p> "a\\n\\"😀\\\\n"@en } } {}')
        self.assertRegex("|".join(*self.table()), '^_:\\w+\\|<urn:p>\\|a\n"😀\\\\n @en\\|<urn:g>$')
        self.assertEqual(self.browser.texts("#downloads button"), ["TriG", "N-Quads", "JSON-LD"])
        self.visit(query="ASK { FILTER (1 > 2) }")
        self.assertEqual(self.text("#answer"), "false")

    def run_examples(self):
        """What each example leaves on the page, by language and title."""
        script = """(async () => {
          const seen = [], select = document.querySelector('#language'), text = id => document.getElementById(id).innerText;
          for (const {value} of select.options) {
            EDITOR.setValue('kept');
            select.value = value;
            select.dispatchEvent(new Event('change'));
            for (const button of document.querySelectorAll('#examples button')) {
              button.click();
              while (!(IS_IDLE)) await new Promise(resolve => setTimeout(resolve));
              seen.push([value, button.textContent, {status: text('status'), messages: text('messages'), answer: text('answer')}]);
            }
          }
          return seen;
        })()""".replace("EDITOR", EDITOR).replace("IS_IDLE", IS_IDLE)
        return {(language, title): seen for language, title, seen in self.browser.evaluate(script)}

    def test_every_example_runs_on_any_data(self):
        for name, server in (("odd", self.odd), ("empty", self.writable), ("voyages", self.voyages)):
            self.visit(server)
            examples = self.run_examples()
            for (language, title), seen in examples.items():
                with self.subTest(name, language=language, title=title):
                    self.assertEqual(seen["messages"], "")
                    self.assertRegex(seen["status"], "read-only|only when you choose Run" if language == "sparql11-update" else r" in [\d.]+ m?s$")
        self.assertEqual({language for language, _ in examples}, {each["name"] for each in json.loads(self.voyages.send("GET", "/about").body)["languages"]})
        empty = [example for example, seen in examples.items() if example[0] != "sparql11-update" and seen["answer"] in ("", "No rows.", "No triples.")]
        self.assertEqual(empty, [("shacl-table", "One value each")])
        self.assertIn("2432902008176640000", examples["ldscript", "Recursion"]["answer"])
        self.assertIn("is used 9 times.", examples["sttl", "A report"]["answer"])
        self.assertIn("must have at least 1 value", examples["shacl-table", "Missing labels"]["answer"])

    def test_another_language_replaces_an_example_but_not_the_users_text(self):
        self.visit()
        self.click("option[value=versa]")
        self.assertEqual(self.browser.texts("th"), ["value"])
        self.write("1 + 2")
        self.click("option[value=selector]")
        self.assertEqual(self.browser.evaluate(f"{EDITOR}.getValue()"), "1 + 2")

    def test_an_error_is_marked_at_its_place_until_the_text_changes(self):
        self.visit(query="SELECT * {\n  ?s ?p '😀😀' oops }")
        self.assertRegex(self.text(".error"), "^line 2, column 14: ")
        self.assertEqual((self.text(".mistake"), self.text("#answer"), self.text("#downloads")), ("oops", "", ""))
        self.write("SELECT")
        self.assertEqual(self.browser.texts(".mistake, .mistaken-line"), [])
        self.click("#run")
        self.assertEqual(len(self.browser.texts(".mistaken-line")), 1)

    def test_warnings_are_shown(self):
        self.visit(query="SELECT (<urn:é,1>() AS ?a) (<urn:other>() AS ?b) {}")
        first, second = self.browser.texts(".warning")
        self.assertIn("urn:é,1", first)
        self.assertIn("urn:other", second)

    def test_an_iri_is_followed_in_both_directions_and_back(self):
        self.visit(query=SHIPS)
        self.click("td a", ":plymouth")
        about_plymouth = [[":beagle", ":homePort", ":plymouth"], [":goldenHind", ":homePort", ":plymouth"], [":plymouth", ":in", ":devon"]]
        self.assertCountEqual(self.table(), about_plymouth)
        self.assertEqual(self.value("#answer h2 a", "href"), "http://example.org/plymouth")
        self.click(".drawing text", ":devon")
        self.assertCountEqual(self.table(), [[":plymouth", ":in", ":devon"], [":devon", ":in", ":england"]])
        self.navigate("history.back()")
        self.assertCountEqual(self.table(), about_plymouth)
        self.navigate("history.back()")
        self.assertEqual(self.table()[0], ["Beagle", ":plymouth"])
        self.visit(iri="http://example.org/homePort")
        self.assertEqual(len(self.table()), 5)

    def test_a_drawing_has_every_edge_and_no_label_covers_another(self):
        self.visit(query=EXAMPLE + "CONSTRUCT { :a :p :a, :b, :c ; :q :b, 'text' . :b :p :a, :c . :c :p [ :back :a ] . :apart :p 1 } {}")
        self.assertEqual(len(self.browser.texts(".drawing .edge")), 10)
        self.assertCountEqual(self.browser.texts(".drawing svg > :not(.predicate) > text"), [":a", ":b", ":c", ":apart", "[ ]", '"text"', "1"])
        frame, *boxes = self.browser.evaluate("[...document.querySelectorAll('.drawing svg, .drawing text')].map(node => node.getBoundingClientRect())")
        self.assertEqual(len(boxes), 17)
        for box in boxes:
            self.assertTrue(frame["left"] < box["left"] < box["right"] < frame["right"] and frame["top"] < box["top"] < box["bottom"] < frame["bottom"])
        for pair in itertools.combinations(boxes, 2):
            self.assertTrue(any(one["right"] < other["left"] or one["bottom"] < other["top"] for one, other in (pair, pair[::-1])), pair)
        self.visit(query="CONSTRUCT { ?s <urn:p> ?o } { ?s ?p [] . [] ?q ?o }")
        self.assertEqual(self.browser.texts(".drawing"), [])
        self.assertIn("at most 50 triples", self.text("#answer p"))

    def test_the_plan_is_shown(self):
        self.visit(query=SHIPS)
        self.click("#plan")
        self.assertRegex(self.text("#answer pre"), r"(?s)^algebra.*\nplan.*scan ")

    def test_each_download_has_its_format(self):
        parts = {
            SHIPS: {"CSV": "ship,port\r\nBeagle,", "TSV": '?ship\t?port\n"Beagle"', "JSON": '"bindings"', "XML": "<literal>Beagle</literal>"},
            "CONSTRUCT { <urn:x:s> <urn:x:p> 1 } {}": {
                "Turtle": "<urn:x:p> 1", "N-Triples": '"1"^^<', "RDF/XML": "<rdf:RDF", "RDF/JSON": '"literal"',
                "TriG": "<urn:x:p> 1", "N-Quads": '"1"^^<', "JSON-LD": '"@id"'},
        }
        for query, formats in parts.items():
            self.visit(query=query)
            self.assertEqual(self.browser.texts("#downloads button"), list(formats))
            for label, part in formats.items():
                with self.subTest(label):
                    self.assertIn(part, self.download(label))
        self.visit(language="sttl", query='template { "é" } where {}')
        self.assertEqual(self.download("Text").strip(), "é")

    def test_a_large_answer_is_cut_short_but_downloads_whole(self):
        self.visit(query="CONSTRUCT { [] ?p ?o } { ?s ?p ?o . ?s1 ?p1 ?o1 . ?s2 ?p2 ?o2 }")
        self.assertRegex(self.text("#status"), "triples in .*, incomplete$")
        self.assertEqual(len(parse_nquads(self.download("N-Quads"))), 29 ** 3)

    def test_an_endless_answer_is_cut_short(self):
        self.visit(query=f"SELECT ?s0 ('}}]\\\\\"' AS ?brackets) {{ {PRODUCT} }}")
        self.assertIn("stopped reading at 2 MB", self.text(".warning"))
        self.assertEqual([row[1] for row in self.table()], ['}]\\"'] * 200)
        self.click("#more")
        self.assertEqual(len(self.table()), 400)

    def test_stop_ends_a_query_and_keeps_the_rows_so_far(self):
        self.visit()
        for query, before, after in (
            (ENDLESS, "Running…", "^Stopped$"),
            (f"SELECT ?o {{ {{ ?s ?p ?o . ?a ?b ?c . VALUES ?n {{ 1 2 3 4 5 6 7 8 }} }} UNION {{ {ENDLESS} }} }}", "Reading…", "^[1-9].* rows .*, incomplete$"),
        ):
            self.write(query)
            self.browser.click("#run")
            self.browser.wait_for("document.querySelector('#status').textContent === arguments[0]", before)
            self.click("#stop")
            self.assertRegex(self.text("#status"), after)
        self.assertIn("only the start", self.text(".warning"))

    def test_a_query_that_fails_midway_shows_no_rows(self):
        self.visit(language="ldscript", query="select (if (n < 9000, n, throw('late')) as x) { values n { unnest(xt:iota(9000)) } }")
        self.assertIn("broke off", self.text(".error"))
        self.assertEqual((self.text("#status"), self.text("#answer"), self.text("#downloads")), ("Failed", "", ""))

    def test_functions_are_found_and_their_examples_run(self):
        self.visit()
        self.click("#toggle-reference")
        self.assertGreater(len(self.browser.texts("#functions li")), 500)
        self.browser.press(*"iota")
        self.assertRegex(self.browser.texts("#functions h2")[0], "^xt:iota ")
        self.assertLess(len(self.browser.texts("#functions li")), 10)
        result = self.browser.texts("#functions .quiet")[0]
        self.click("#functions button")
        self.assertIn(self.text("td bdi"), result)
        self.assertRegex(self.text("td bdi"), r"^\(.+\)$")
        self.browser.press(ESCAPE)
        self.assertTrue(self.value("#reference", "hidden"))

    def test_markup_is_only_text(self):
        planted = "#columns :is(img, script), #answer a:not([href^='#'])"
        for fields in ({"query": "SELECT ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"}, {"iri": "urn:odd:markup"}):
            self.visit(self.odd, **fields)
            cells = {row[-1] for row in self.table()}
            self.assertLessEqual({MARKUP, "right\\u202Eleft\\u0007 @en", "<javascript:alert(4)>", "<urn:odd:<img/src=x/onerror=alert(6)>"}, cells)
            self.assertEqual(self.browser.texts(planted), [])
        for fields, selector in (
            ({"query": f"SELECT '{MARKUP}' {{}}"}, ".error"),
            ({"query": "", "language": MARKUP}, ".error"),
            ({"query": f"template {{ '{MARKUP}' }} where {{}}", "language": "sttl"}, "#answer pre"),
            ({"iri": MARKUP}, "#answer h2"),
        ):
            self.visit(self.odd, **fields)
            self.assertIn(MARKUP, self.text(selector))
            self.assertEqual(self.browser.texts(planted), [])

    def test_an_odd_iri_is_followed_only_within_the_data(self):
        for iri in ("javascript:alert(4)", "data:text/html,%3Cscript%3Ealert(5)%3C/script%3E", ODD_IRI):
            self.visit(self.odd, query="SELECT ?o { ?s ?p ?o }")
            self.click("td a", f"<{iri}>")
            self.assertEqual(self.table(), [["<urn:odd:markup>", "<urn:odd:links>", f"<{iri}>"]])
            self.assertEqual(self.browser.texts("#answer h2 a"), [])
        self.visit(self.odd, iri="urn:x> <urn:odd:markup")
        self.assertRegex(self.text("#status"), "^0 triples")
        self.visit(self.odd, iri="urn:odd:boxed")
        self.assertEqual(self.table(), [["<urn:odd:boxed>", "<urn:odd:says>", "in a named graph"]])

    def count_written(self):
        return int(self.writable.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")[0][0])

    def enter_token(self):
        self.browser.evaluate("document.querySelector('#token').value = arguments[0]", TOKEN)
        self.addCleanup(self.writable.post, {"Authorization": f"Bearer {TOKEN}"}, update="CLEAR ALL")
        self.addCleanup(self.browser.evaluate, "document.querySelector('#token').value = ''")

    def test_an_update_needs_the_token_which_is_not_stored(self):
        self.visit(self.writable, update="")
        self.click("#examples button", "Add a note")
        self.click("#run")
        self.assertIn("token", self.text(".error").lower())
        self.browser.press(*TOKEN, ENTER)
        self.settle()
        self.assertEqual((self.text("#messages"), self.count_written()), ("", 1))
        self.assertNotIn(TOKEN, self.browser.evaluate("JSON.stringify([location.href, history.state, localStorage, sessionStorage, document.cookie])"))
        self.enter_token()
        self.click("#examples button", "Remove the note")
        self.assertEqual(self.count_written(), 1)
        self.click("#run")
        self.assertEqual(self.count_written(), 0)

    def test_an_update_is_not_repeated_by_a_download_by_back_or_by_a_link(self):
        insert = "INSERT { [] <urn:p> 1 } WHERE {}"
        script = f"select (us:add() as ?added) {{}} function us:add() {{ query({insert}) ; 7 }}"
        self.visit(self.writable, language="ldscript", update=script)
        self.enter_token()
        self.click("#changes")
        self.click("#run")
        self.assertEqual(self.table(), [["7"]])
        self.assertEqual(len([fields for fields in self.posts() if "update" in fields]), 1)
        self.assertEqual(self.browser.texts("#downloads button"), ["JSON"])
        self.assertIn('"7"', self.download("JSON"))
        self.navigate("location.hash = 'iri=urn:p'")
        self.navigate("history.back()")
        for field, (language, text) in itertools.product(("query", "update"), (("sparql", insert), ("sparql11-update", insert), ("ldscript", script))):
            self.visit(self.writable, **{"language": language, field: text})
        self.assertEqual([fields for fields in self.posts() if "update" in fields], [])
        self.assertEqual(self.count_written(), 1)

    def test_a_read_only_server_refuses_an_update(self):
        self.visit(update="CLEAR ALL")
        self.click("#run")
        self.assertIn("read-only", self.text(".error"))

    def test_it_fits_a_narrow_dark_window_and_every_control_has_a_name(self):
        self.addCleanup(self.browser.emulate, 1100, 800)
        self.browser.emulate(360, 700, "dark")
        self.visit(query="CONSTRUCT WHERE { ?s ?p ?o } LIMIT 12")
        self.assertEqual(self.value("html", "scrollWidth"), self.value("html", "clientWidth"))
        self.assertRegex(self.browser.evaluate("getComputedStyle(document.body).backgroundColor"), r"^rgb\(\d\d, \d\d, \d\d\)$")
        nodes = self.browser.devtools("Accessibility.getFullAXTree")["nodes"]
        names = [node["name"]["value"] for node in nodes if node.get("role", {}).get("value") in ("button", "textbox", "combobox", "link", "image")]
        self.assertIn("Query text", names)
        self.assertNotIn("", names)
