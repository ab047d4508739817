"""SHACL on the command line: its status and formats, what shapes cannot reach, and large or tangled input."""

import gzip
import random
from pathlib import Path

from harness.product import ROOT, ROQET_EXT, Outcome, module_path, run
from harness.scenario import Scenario
from harness.server import serving
from harness.terms import TURTLE_PROLOGUE

LOANS, SHAPES, LONG_LOANS = (ROOT / "examples/shacl" / name for name in ("loans.ttl", "shapes.ttl", "long-loans.ttl"))
TEMPLATES = "http://ns.inria.fr/sparql-template/"
XT = "PREFIX xt: <http://ns.inria.fr/sparql-extension/> "


class Validating(Scenario):
    def turtle(self, name: str, text: str) -> Path:
        return self.file(name, TURTLE_PROLOGUE + text)

    def validate(self, *arguments: str | Path, stdin: bytes = b"") -> Outcome:
        return run([ROQET_EXT, "-q", "-i", "shacl", *arguments], stdin=stdin)

    def culprits(self, shapes: str, data: str, *flags: str) -> list[str]:
        """The local name of each result's focus node."""
        rows = self.rows("-i", "shacl", *flags, self.turtle("shapes.ttl", shapes), self.turtle("data.ttl", data))
        return sorted(row.partition(",")[0].rpartition("/")[2] for row in rows)


class CommandLine(Validating):
    def test_the_status_is_0_whenever_there_is_a_report(self) -> None:
        shapes = self.file("rules.ttl", SHAPES.read_text() + ":LoanShape sh:rule [] .")
        done = self.validate("-D", LOANS, shapes)
        self.assertIn('#conforms> "false"', self.output(done))
        self.assertIn(b"Warning - rules are not supported", done.stderr)
        self.assertEqual(self.validate("-W0", "-D", LOANS, shapes).stderr, b"")
        self.assertIn(b"there is no data to validate", self.validate(SHAPES).stderr)

    def test_fail_on_violation(self) -> None:
        for flags in ([], ["-r", "turtle"], ["-r", "table"], ["-W0"]):
            with self.subTest(flags):
                done = self.validate("--fail-on-violation", *flags, "-D", LOANS, SHAPES)
                self.assertEqual(done.returncode, 1)
                self.assertIn(b"the data has 2 violations", done.stderr)
                self.assertEqual(done.stdout.count(b"\n"), self.validate(*flags, "-D", LOANS, SHAPES).stdout.count(b"\n"))
        self.assertIn("#Warning>", self.output(self.validate("--fail-on-violation", "-D", LOANS, LONG_LOANS)))
        self.assert_fails("--fail-on-violation needs -i shacl", "--fail-on-violation", "-e", "ASK {}")

    def test_shapes_in_each_syntax(self) -> None:
        expected = self.rows("-i", "shacl", "-D", LOANS, SHAPES)
        self.assertEqual(len(expected), 2)
        for syntax, extension in (("rdfxml", "rdf"), ("jsonld", "jsonld"), ("ntriples", "nt"), ("trig", "trig")):
            text = self.output(run([ROQET_EXT, "--dump", "-r", syntax, SHAPES]))
            saved = {f"s.{extension}": text.encode(), "unnamed": b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode(),
                     f"s.{extension}.gz": gzip.compress(text.encode()), f"wide.{extension}": text.encode("utf-16")}
            for name, content in saved.items():
                with self.subTest(syntax=syntax, name=name):
                    rows = self.rows("-i", "shacl", "-D", LOANS, self.file(name, content))
                    self.assertCountEqual([row.split(",")[:3] for row in rows], [row.split(",")[:3] for row in expected])

    def test_the_first_word_is_the_shapes(self) -> None:
        self.file("folder/loans.ttl", LOANS.read_text())
        self.assertEqual(len(self.rows("-i", "shacl", SHAPES, self.file("unnamed", LOANS.read_text()))), 2)
        self.assertEqual(len(self.rows("-i", "shacl", SHAPES, "-D", self.folder / "folder")), 2)
        self.assertEqual(self.output(self.validate("-", LOANS, stdin=SHAPES.read_bytes())).count("#focusNode>"), 2)

    def test_one_file_as_shapes_and_data_has_the_same_blank_nodes(self) -> None:
        both = self.turtle("both.ttl", ":S sh:targetNode :a , :b ; sh:path :p ; sh:hasValue _:x . :a :p _:x . :b :p [] .")
        self.assertEqual([row.split(",")[0] for row in self.rows("-i", "shacl", both, both)], ["http://example.org/b"])
        copy = self.file("copy.ttl", both.read_text() + ":c :p 1 .")
        self.assertEqual(len(self.rows("-i", "shacl", copy, both, both.as_uri())), 2)

    def test_named_graphs(self) -> None:
        shapes, data = ":S sh:targetSubjectsOf :p ; sh:class :C .", self.turtle("more.trig", ":g { :b :p 1 }")
        self.assertEqual(self.culprits(shapes, ":a :p 1 .", f"-D{data}"), ["a"])
        self.assertEqual(self.culprits(shapes, ":a :p 1 .", f"-D{data}", "--default-graph", "union"), ["a", "b"])

    def test_in_rdfproc(self) -> None:
        rdfproc = ["rdfproc", "-q", "-r", "csv", "-s", "sqlite"]
        self.output(run([*rdfproc, "-n", self.folder / "db", "parse", LOANS.as_uri(), "turtle"], module_path()))
        rows = self.output(run([*rdfproc, self.folder / "db", "query", "shacl-table", "-", SHAPES.read_text()], module_path()))
        self.assertCountEqual(rows.splitlines()[1:], self.rows("-i", "shacl", SHAPES, LOANS))


class Confinement(Validating):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.enterContext(serving())
        self.secret = self.file("secret.ttl", "<urn:a> <urn:b> 'swordfish' .")
        self.server.documents["/secret.ttl"] = ("text/turtle", self.secret.read_bytes())
        self.places = (self.secret.as_uri(), self.server.address + "/secret.ttl")

    def tearDown(self) -> None:
        self.assertEqual(self.server.requests, [])

    def test_queries(self) -> None:
        library = self.file("library.rq", "function <urn:read>(x) { xt:read(x) } function <urn:wipe>() { query(clear all) }")
        for place in self.places:
            for message, rest in (
                ("does not allow FROM", f"FROM <{place}> {{}}"),
                ("does not allow SERVICE", f"{{ FILTER EXISTS {{ SERVICE SILENT <{place}> {{ ?s ?p ?o }} }} }}"),
                ("only the 'ldscript' language", f"{{ FILTER (xt:load(<{place}>)) }}"),
                ("only the 'ldscript' language", f"{{ FILTER (funcall(xt:read, <{place}>)) }}"),
                ("a SHACL constraint may", f"{{ FILTER (<urn:read>(<{place}>)) }}"),
                ("a SHACL constraint may|only the 'ldscript'", f"{{ FILTER (<{TEMPLATES}apply-templates-with>(<{place}>)) }}"),
                ("@import is allowed only", f"{{}} @import <{place}>"),
                ("a SHACL constraint may", f"{{ FILTER (xt:sparql('ASK FROM <{place}> {{ ?s ?p ?o }}')) }}"),
                ("a SHACL constraint may", f"{{ FILTER (xt:sparql('ASK {{ SERVICE <{place}> {{ ?s ?p ?o }} }}')) }}"),
                ("a SHACL constraint may", f"{{ FILTER (<urn:f>()) }} function <urn:f>() {{ query(SELECT * FROM <{place}> {{ ?s ?p ?o }}) }}"),
                ("read-only", "{ FILTER (<urn:wipe>()) }"),
                ("may change no graph", "{ FILTER (xt:insert(xt:graph(), <urn:a>, <urn:b>, 1)) }"),
            ):
                with self.subTest(rest):
                    shapes = self.turtle("shapes.ttl", f':S sh:targetNode 1 ; sh:sparql [ sh:select "{XT} SELECT $this {rest}" ] .')
                    self.assert_fails(message, "-i", "shacl", "--library", library, shapes, LOANS)

    def test_imports_contexts_and_entities(self) -> None:
        for place in self.places:
            with self.subTest(place):
                self.assertEqual(self.culprits(f"<urn:s> owl:imports <{place}> .", ""), [])
                self.assert_fails("may not fetch a JSON-LD context", "-i", "shacl", self.file("s.jsonld", f'{{"@context": "{place}"}}'))
                xml = f"""<!DOCTYPE r:RDF [<!ENTITY e SYSTEM "{place}">]>
                    <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://www.w3.org/ns/shacl#">
                    <NodeShape><targetNode>&e;</targetNode><hasValue>other</hasValue></NodeShape></r:RDF>"""
                done = self.validate(self.file("s.rdf", xml), LOANS)
                self.assertNotIn(b"swordfish", done.stdout + done.stderr)

    def test_the_user_may_name_a_copy_of_a_context(self) -> None:
        context = self.file("context.json", '{"@context": {"@vocab": "http://www.w3.org/ns/shacl#"}}')
        shapes = self.file("s.jsonld", f'{{"@context": "{self.places[1]}", "targetNode": 1, "hasValue": 2}}')
        self.assertEqual(self.rows("-i", "shacl", "--context", f"{self.places[1]}={context}", shapes, LOANS), ["1,,,must be 2,Violation"])


class Size(Validating):
    """Each would overflow a stack or not end in time if it were done in the obvious way."""

    LONG = 200_000

    def chain(self, predicate: str, name: str = "n") -> str:
        return "".join(f":{name}{index} {predicate} :{name}{index + 1} .\n" for index in range(self.LONG))

    def test_recursion_along_a_chain(self) -> None:
        shapes = ":S sh:targetNode :n0 ; sh:property [ sh:path :next ; sh:minCount 1 ; sh:node :S ] ."
        little_stack = ("--max-memory", "200M")
        self.assertEqual(self.culprits(shapes, self.chain(":next"), *little_stack), ["n0"])
        self.assertEqual(self.culprits(shapes, self.chain(":next") + f":n{self.LONG} :next :n0 .", *little_stack), [])
        nested = ":P sh:targetNode :n0 ; sh:path :next ; sh:minCount 1 ; sh:property :P ."
        self.assertEqual(self.culprits(nested, self.chain(":next")), [f"n{self.LONG}"])

    def test_long_lists_and_chains_of_classes_and_shapes(self) -> None:
        members = " ".join(f":n{index}" for index in range(self.LONG))
        self.assertEqual(self.culprits(f":S sh:targetObjectsOf :next ; sh:in ( {members} ) .", self.chain(":next")), [f"n{self.LONG}"])
        classes = self.chain("rdfs:subClassOf", "C") + self.chain("a :C0 ; :next")
        self.assertEqual(self.culprits(f":S sh:targetObjectsOf :next ; sh:class :C{self.LONG} .", classes), [f"n{self.LONG}"])
        shapes = "".join(f":S{index} sh:node :S{index + 1} .\n" for index in range(20_000))
        self.assertEqual(self.culprits(shapes + ":S0 sh:targetNode :a . :S20000 sh:class :C .", ""), ["a"])

    def test_many_ways_to_one_question(self) -> None:
        clique = "".join(f":n{a} :p :n{b} ." for a in range(9) for b in range(9))
        doubled = "".join(f":S{index} sh:and ( :S{index + 1} :S{index + 1} ) ." for index in range(80))
        nested = "".join(f":S{index} sh:path :p ; sh:property :S{index + 1} ." for index in range(80)) + ":S80 sh:path :p ."
        for shapes in (doubled, nested, f":S0 sh:path ( {':p ' * 80}) ; sh:maxCount 9 .", ":S0 sh:property [ sh:path :p ; sh:node :S0 ] ."):
            with self.subTest(shapes[:40]):
                self.assertEqual(self.culprits(shapes + ":S0 sh:targetSubjectsOf :p .", clique), [])
        path = "".join(f"_:p{index} sh:alternativePath ( _:p{index + 1} _:p{index + 1} ) ." for index in range(80))
        shapes = self.turtle("s.ttl", path + "_:p80 sh:inversePath :p . :S a sh:PropertyShape ; sh:path _:p0 .")
        self.assert_fails("more than 100000 steps", "-i", "shacl", shapes)

    def test_limits(self) -> None:
        data = self.turtle("data.ttl", "".join(f":a :p {index} ." for index in range(30_000)))
        pairs = self.turtle("pairs.ttl", ":S sh:targetNode :a ; sh:path :p ; sh:lessThan :p .")
        for name, flag in (("list-size", "--limit=list-size=1000"), ("memory", "--max-memory=50M"), ("query-size", "--limit=query-size=9")):
            with self.subTest(name):
                self.assert_fails(f"'{name}'", "-i", "shacl", flag, pairs, data)
        slow = self.turtle("slow.ttl", ":S sh:targetObjectsOf :p ; sh:path ( [ sh:inversePath :p ] :p ) ; sh:minCount 1 .")
        self.assert_fails("'timeout'", "-i", "shacl", "--timeout", "500ms", slow, data)


class RandomRecursion(Validating):
    """Against the greatest fixed point, found by iteration. Negation is given only data without cycles, where there is just one."""

    NODES, SHAPES = 12, 3

    def check(self, chance: random.Random, negates: bool) -> None:
        nodes, shapes = range(self.NODES), range(self.SHAPES)
        links = {a: {b for b in nodes if chance.random() < 0.2 and (b > a or not negates)} for a in nodes}
        marked = {node for node in nodes if chance.random() < 0.5}
        # Each shape bounds the number of its neighbours that conform to another, and may let a marked node off.
        rules = [(chance.choice(shapes), chance.choice(["all", "Min", "Max"][: 2 + negates]), chance.randint(1, 2), chance.random() < 0.5) for _ in shapes]

        def holds(node: int, shape: int, truths: set[tuple[int, int]]) -> bool:
            other, kind, bound, excuses = rules[shape]
            count = sum((each, other) in truths for each in links[node])
            return (excuses and node in marked) or {"all": count == len(links[node]) > 0, "Min": count >= bound, "Max": count < bound}[kind]

        everything = truths = {(node, shape) for node in nodes for shape in shapes}
        for _ in everything:
            truths = {question for question in everything if holds(*question, truths)}
        text = ""
        for shape, (other, kind, bound, excuses) in enumerate(rules):
            counted = f"sh:qualifiedValueShape :S{other} ; sh:qualified{kind}Count {bound - (kind == 'Max')}"
            rule = f"[ sh:path :p ; {f'sh:node :S{other} ; sh:minCount 1' if kind == 'all' else counted} ]"
            text += f":S{shape} sh:or ( {rule} {'[ sh:class :Marked ]' * excuses} ) ."
            text += "".join(f"[] sh:targetNode :q{node}-{shape} ; sh:path :about ; sh:node :S{shape} ." for node in chance.sample(nodes, self.NODES))
        data = "".join(f":n{a} :p :n{b} ." for a in nodes for b in links[a]) + "".join(f":n{node} a :Marked ." for node in marked)
        data += "".join(f":q{node}-{shape} :about :n{node} ." for node, shape in everything)
        self.assertEqual(self.culprits(text, data), sorted(f"q{node}-{shape}" for node, shape in everything - truths))

    def test_random_shapes_and_graphs(self) -> None:
        for seed in range(120):
            with self.subTest(seed=seed):
                self.check(random.Random(seed), negates=seed % 3 == 0)
