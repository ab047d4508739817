"""LDScript's imports, and transformations that lie in files."""

import json
from html.parser import HTMLParser

from harness.product import ROOT, ROQET_EXT, run
from harness.scenario import Scenario

IMPORTS = ROOT / "test-suites/data/ldscript/imports"
STTL = ROOT / "test-suites/data/sttl"
ST = "PREFIX st: <http://ns.inria.fr/sparql-template/>"
BOATS = '@prefix : <http://example.org/> . :dory a :Boat ; :name "Dory" . :yawl a :Boat ; :name "Yawl" . :quay :name "Quay" .'


class Imports(Scenario):
    def test_a_name_is_relative_to_the_importing_file_and_circles_end(self) -> None:
        self.file("lib/first.rq", f"@import <{(IMPORTS / 'shapes.rq').as_uri()}>")
        query = self.file("main.rq", "@import <lib/first.rq> <main.rq> select (us:area(2) as x) (us:isEven(7) as y) (us:version() as z) {}")
        self.assertEqual(self.rows("-i", "ldscript", query), ["36,false,shapes"])

    def test_the_importer_and_then_the_later_import_win(self) -> None:
        self.file("a.rq", "function us:f() { 'a' } function us:g() { 'a' } function us:all() { concat(us:f(), us:g(), us:h()) }")
        self.file("b.rq", "\ufefffunction us:f() { 'b' }\r\nfunction us:g() { 'b' }\r\n")
        query = self.file("main.rq", "@import <a.rq>\n@import <b.rq>\nfunction xt:main() { us:all() } function us:g() { 'm' } function us:h() { '!' }")
        self.assertEqual(self.rows("-i", "ldscript", query), ["bm!"])

    def test_a_file_is_read_once_whatever_leads_to_it(self) -> None:
        self.file("a.rq", "@import <again/a.rq> function us:f() { 1 }")
        (self.folder / "again").symlink_to(self.folder)
        self.assertEqual(self.rows("-i", "ldscript", self.file("main.rq", "@import <a.rq> select (us:f() as v) {}")), ["1"])

    def test_messages_name_the_file(self) -> None:
        def importing(name: str) -> list[str]:
            return ["-i", "ldscript", "-e", f"@import <{(IMPORTS / name).as_uri()}> select (us:fail() as v) {{}}"]

        self.assert_fails(r"broken\.rq.*3.*expected an expression", *importing("broken.rq"))
        self.assert_fails(r"dangling\.rq.*2.*absent\.rq.*No such file", *importing("dangling.rq"))
        traced = run([ROQET_EXT, "-q", "--trace-errors", *importing("shapes.rq")])
        self.assertRegex(traced.stderr.decode(), r"line 6 of file:.*nested/units\.rq")

    def test_an_import_needs_the_right_to_read_a_local_file(self) -> None:
        query = f"@import <{(IMPORTS / 'shapes.rq').as_uri()}> ask {{}}"
        self.assert_fails("the sandbox allows no local files", "--sandbox", "-i", "ldscript", "-e", query)
        self.assert_fails("only local files can be imported", "-f", "noNet", "-i", "ldscript", "-e", "@import <http://127.0.0.1:1/a.rq> ask {}")


class Transformations(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.data = self.file("boats.ttl", BOATS)

    def arguments(self, expression: str) -> list[str]:
        return ["-D", str(self.data), "-i", "ldscript", "-e", f"base <{STTL.as_uri()}/> prefix : <http://example.org/> template {{ {expression} }} where {{}}"]

    def text(self, expression: str) -> str:
        return self.output(run([ROQET_EXT, "-q", *self.arguments(expression)])).removesuffix("\n")

    def test_a_folder_is_its_rq_files_by_name(self) -> None:
        for expression, text in {
            "st:apply-templates-with(<folder>, :dory)": "boat DORY",
            "st:apply-templates-with(<folder/>, :quay)": "named :quay",
            "st:apply-templates-with-all(<folder>, :dory)": "boat DORY\nnamed :dory",
            "st:apply-templates-with(<folder#count>)": "3",
            "st:call-template-with(<folder>, :pair, 1, 2)": "1&2",
            "st:apply-templates-with(<folder/3-named.rq>, :dory)": "named :dory",
            "st:apply-templates-with-graph(<folder>, query(construct { :a :name 1 } where {}))": "named :a",
            "xt:focus(query(construct { :a :name 1 } where {}), st:atw(<folder>))": "named :a",
            "st:format(<pattern.html>, 1)": "<p>1</p>",
        }.items():
            with self.subTest(expression):
                self.assertEqual(self.text(expression), text)

    def test_a_called_transformation_has_a_copy_of_the_table_and_its_own_indentation(self) -> None:
        self.assertEqual(self.text("st:set(:unit, 'm') st:ctw(<folder>, :unit) st:get(:unit)"), "mmftftm")
        self.assertEqual(self.text("ibox { st:ctw(<folder>, :lines) st:nl() 'c' }"), "a\nb\n  c")

    def test_the_xml_form(self) -> None:
        self.assertEqual(self.text("st:atw(<rules.rul>)"), "<Dory> | <Yawl>")
        self.assertEqual(self.output(run([ROQET_EXT, "-q", "-D", self.data, "-i", "sttl", STTL / "rules.rul"])), "<Dory> | <Yawl>\n")

    def test_a_mistake_ends_the_query_and_names_its_place(self) -> None:
        self.assert_fails(r"broken\.rul.*4.*'h:' is not declared", *self.arguments("coalesce(st:atw(<broken.rul>), '')"))
        self.assert_fails(r"absent\.rq.*No such file", *self.arguments("coalesce(st:atw(<absent.rq>), '')"))
        self.assert_fails(r"holds no \.rq file", *self.arguments(f"st:atw(<{self.folder.as_uri()}>)"))
        self.assert_fails("no element 'rule'", "-i", "sttl", "-e", "<html/>")
        self.assert_fails("has no template st:none", *self.arguments("st:atw(<folder#none>)"))

    def test_a_file_needs_the_right_to_read_it(self) -> None:
        folder = (STTL / "folder").as_uri()
        for call in (f"st:atw(<{folder}>)", f"st:ctw(<{folder}>, st:count)", f"st:format(<{(STTL / 'pattern.html').as_uri()}>, 1)"):
            with self.subTest(call):
                self.assert_fails("only the 'ldscript' language", "-e", f"{ST} SELECT ({call} AS ?v) {{}}")
                self.assert_fails("the sandbox allows no local files", "--sandbox", "-i", "sttl", "-e", f"template {{ {call} }} where {{}}")
        self.assert_fails("only from local files", "-i", "sttl", "-e", "template { st:atw(<http://127.0.0.1:1/t.rq>) } where {}")

    def test_a_library_does_not_lend_what_it_has_loaded(self) -> None:
        folder = (STTL / "folder").as_uri()
        library = self.file("library.rq", f"function <urn:count>() {{ st:atw(<{folder}#count>) }}")
        arguments = ["-D", self.data, "--library", library, "-e"]
        self.assertEqual(self.rows(*arguments, "SELECT (<urn:count>() AS ?v) {}"), ["3"])
        self.assert_fails("only the 'ldscript' language", *arguments, f"{ST} SELECT (<urn:count>() AS ?v) (st:atw(<{folder}>) AS ?w) {{}}")

    def test_a_long_chain_is_followed_up_to_the_limit_on_recursion(self) -> None:
        chain = self.file("chain.nt", "".join(f"<urn:n{i}> <urn:next> <urn:n{i + 1}> .\n" for i in range(10_000)))
        walk = "template st:start { st:apply-templates(<urn:n0>) } where {} template { st:apply-templates(?next) } where { ?in <urn:next> ?next }"
        self.assertEqual(self.rows("-D", chain, "-i", "sttl", "-e", walk), ["<urn:n10000>"])
        self.assert_fails("'recursion' limit", "--limit", "recursion=100", "-D", chain, "-i", "sttl", "-e", walk)

    def test_a_walk_of_all_paths_obeys_the_timeout(self) -> None:
        clique = self.file("clique.nt", "".join(f"<urn:n{i}> <urn:next> <urn:n{j}> .\n" for i in range(20) for j in range(20)))
        walk = "template { substr(st:concat(st:apply-templates(?next)), 1, 1) } where { ?in <urn:next> ?next }"
        self.assert_fails("'timeout' limit", "--limit", "timeout=200", "-D", clique, "-i", "sttl", "-e", walk)


class Examples(Scenario):
    NAME = "<script>alert('R&D')</script> \"\\"

    def made_by(self, example: str) -> str:
        data = self.file("odd.ttl", f"""@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
            [] :name {json.dumps(self.NAME)} ; :homePort <http://example.org/a'b&c> ; :left "1700-01-01"^^xsd:date ; :returned "1702-01-01"^^xsd:date .""")
        return self.output(run([ROQET_EXT, "-q", "-D", data, "-i", "sttl", ROOT / "examples/sttl" / example]))

    def test_data_stays_text_on_the_web_page(self) -> None:
        elements: list[tuple[str, list[tuple[str, str | None]]]] = []
        texts: list[str] = []

        class Reader(HTMLParser):
            def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
                elements.append((tag, attrs))

            def handle_data(self, data: str) -> None:
                texts.append(data)

        Reader().feed(self.made_by("voyages.sttl"))
        self.assertEqual([tag for tag, _ in elements], ["meta", "title", "ol", "li", "a"])
        self.assertEqual(elements[-1][1], [("href", "http://example.org/a'b&c")])
        self.assertIn(f"{self.NAME} left a'b&c in 1700", "".join(texts))

    def test_data_stays_text_in_json(self) -> None:
        self.assertEqual(json.loads(self.made_by("voyages-json.sttl")), [{"ship": self.NAME, "years": 2.0}])
