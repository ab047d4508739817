"""A dataset that is written in any syntax and read again is the same, or the writer says what it left out."""

import os
import random
import re
import subprocess
from collections.abc import Iterator

from harness.datasets import Statement, parse_nquads, require_same_dataset, to_nquads
from harness.product import ROQET_EXT, Outcome, run
from harness.scenario import Scenario
from harness.terms import RDF, XSD, Term, literal, parse_json_results

SEEDS = range(int(os.environ.get("ROUND_TRIP_SEEDS", "10")))
EXTENSIONS = {"ntriples": "nt", "nquads": "nq", "turtle": "ttl", "trig": "trig", "jsonld": "jsonld",
              "rdfxml": "rdf", "rdfxml-abbrev": "rdf", "json": "rj", "json-triples": "rj"}
FOR_DATASETS = ("nquads", "trig", "jsonld")
PROLOGUE = """PREFIX : <http://example.org/> PREFIX deep: <http://example.org/a/> PREFIX urn: <http://example.org/u#>
PREFIX xsd: <urn:not-xsd:> PREFIX ns0: <urn:x:> PREFIX é.t-: <http://example.org/é> PREFIX true: <http://example.org/t/>"""
EVERYTHING = PROLOGUE + " CONSTRUCT { ?s ?p ?o GRAPH ?g { ?a ?b ?c } } { { ?s ?p ?o } UNION { GRAPH ?g { ?a ?b ?c } } }"


def iris(text: str) -> list[Term]:
    return [Term("uri", re.sub("^:", "http://example.org/", each).replace("rdf:", RDF)) for each in text.split()]


FIRST, REST, NIL, TYPE = iris("rdf:first rdf:rest rdf:nil rdf:type")
# Every syntax can hold these.
PREDICATES = iris(":p :q :a/b :u#v :été urn:x:p rdf:type rdf:first rdf:rest rdf:_1 rdf:_3 rdf:value :t/a")
RESOURCES = iris("""
    :a :b : :a/ :a. :-a :1 :a%20b :a:b :a?b=c&d :a#b :a# :é :·a :a,b(c) :u#x :t/x urn:x:a tag:a,2020:b mailto:a@b
    file:///a/b http://example.org https://[::1]:8080/ rdf:nil rdf:List rdf:Description rdf:type rdf:Seq""")
TEXTS = ["", " ", "a", " a  b ", "a\nb", "\n", "a\r\nb\r", "\t", '"', '""', '"""', 'a"\n"', '"\\n', "\\", "'''", "<&>]]>", "é\u2028\u0085",
         "true", "1", "@id", "_:a", RDF + "nil", "e\u0301"]
FORMS = {"integer": ["1", "+1", "007", "-0", "1" * 30, "9007199254740993", "n/a", " 1", "1.0"],
         "decimal": ["5120", "1.0", "1.", ".5", "-1.50", "1e3"],
         "double": ["58.44", "1", "1e3", "1.E-3", "INF", "-INF", "NaN", "1.0E0", "e"],
         "float": ["1.5", "1e3"], "boolean": ["true", "1", "0", "TRUE"], "int": ["1"], "token": ["a b"], "date": ["2024-02-30", "2024-02-29Z"]}
LITERALS = [literal(text, *kind) for text in TEXTS for kind in ((), ("urn:x:type",), ("", "en-gb")) if text or not kind]
LITERALS += [literal(form, XSD + name) for name, forms in FORMS.items() for form in forms] + [literal('{"b": 1,"a":2}', RDF + "JSON")]
# Some cannot hold these.
AWKWARD_PREDICATES = iris(": :1 :p/ urn:1 rdf:li rdf:about rdf:Description rdf:nil :a/../p")
AWKWARD_RESOURCES = iris(":a/../b :a/./ :a? :a?#b :a#b#c :a|b :{a} :a\\b :😀 x:/../a file:/a")
AWKWARD_LITERALS = [literal(text) for text in ("\0", "\0a", "a\0b", "\x01\x08\x0c\x1f\x7f", "😀", "\ufffe", "\ufeffa")]
AWKWARD_LITERALS += [literal(text, RDF + "XMLLiteral") for text in ("<a/>", "<a></a>", "<a", "a &amp; b", "")]
AWKWARD_LITERALS += [literal("a", "", "abcdefghijk"), literal("", "", "en"), literal("", "urn:x:type"), literal("a", "urn:x:a|b")]


def odd_graph(chance: random.Random, is_awkward: bool) -> Iterator[Statement]:
    blanks = [Term("bnode", f"{chance.choice(['b', 'B', 'a.', 'x_', '', 'é-'])}{number}") for number in range(chance.choice([3, 12, 40]))]
    resources = RESOURCES + AWKWARD_RESOURCES * is_awkward
    predicates = PREDICATES + AWKWARD_PREDICATES * is_awkward

    def resource() -> Term:
        return chance.choice(chance.choice([blanks, resources]))

    def term() -> Term:
        return chance.choice([resource(), resource(), NIL, chance.choice(LITERALS), chance.choice(AWKWARD_LITERALS if is_awkward else LITERALS)])

    for _ in range(chance.choice([5, 20, 40])):
        yield resource(), chance.choice(predicates), term()
    for _ in range(chance.randrange(6)):
        cells = [Term("bnode", f"c{chance.randrange(10**9)}") for _ in range(chance.randrange(1, 5))]
        blanks.append(chance.choice(cells))
        for _ in range(chance.choice([0, 1, 1, 1, 2])):
            yield chance.choice([resource(), blanks[-2]]), chance.choice([FIRST, chance.choice(predicates)]), cells[0]
        for cell, rest in zip(cells, [*cells[1:], chance.choice([NIL] * 6 + [cells[0], term()])]):
            yield from [(cell, FIRST, term()), (cell, REST, rest)]
            if chance.random() < 0.08:
                yield cell, chance.choice([TYPE, FIRST, REST]), term()


def odd_dataset(seed: int, has_names: bool, is_awkward: bool) -> set[Statement]:
    chance = random.Random(seed)
    names = [(), (), (RESOURCES[0],), (NIL,), (Term("bnode", "b1"),)] if has_names else [()]
    statements = set()
    for triple in odd_graph(chance, is_awkward):
        if not statements or chance.random() < 0.1:
            name = chance.choice(names)
        statements.add(triple + name)
    return statements


class RoundTrip(Scenario):
    def write(self, statements: set[Statement], syntax: str) -> Outcome:
        data = self.file("data.nq", to_nquads(sorted(statements)))
        return run([ROQET_EXT, "-q", "--default-graph=unnamed", "-r", syntax, "-D", data, "-e", EVERYTHING])

    def read(self, text: str | bytes, syntax: str) -> set[Statement]:
        return self.dump(self.file(f"written.{EXTENSIONS[syntax]}", text))

    def test_every_syntax_holds_odd_graphs(self) -> None:
        for seed, syntax in ((seed, syntax) for seed in SEEDS for syntax in EXTENSIONS):
            with self.subTest(seed=seed, syntax=syntax):
                statements = odd_dataset(seed, syntax in FOR_DATASETS, False)
                require_same_dataset(statements, self.read(self.output(self.write(statements, syntax)), syntax))

    def test_what_a_syntax_cannot_hold_is_counted(self) -> None:
        for seed, syntax in ((seed, syntax) for seed in SEEDS for syntax in EXTENSIONS):
            with self.subTest(seed=seed, syntax=syntax):
                statements = odd_dataset(seed, seed % 2 == 0, True)
                done = self.write(statements, syntax)
                back = self.read(done.stdout, syntax)
                if done.returncode == 0 or syntax in ("nquads", "trig"):
                    require_same_dataset(statements, back)
                    continue
                count = re.search(rf"(\d+|a) statements? cannot be written as {syntax}.* since .*: ", done.stderr.decode())[1]
                self.assertEqual(len(statements) - len(back), 1 if count == "a" else int(count))
                self.assertLessEqual({each for each in back if all(term.kind != "bnode" for term in each)}, statements)

    def test_xt_turtle(self) -> None:
        for seed in SEEDS:
            with self.subTest(seed=seed):
                statements = odd_dataset(seed, False, True)
                query = PROLOGUE + " select (xt:turtle(xt:graph()) as ?text) {}"
                done = run([ROQET_EXT, "-q", "-i", "ldscript", "-r", "json", "-D", self.file("data.nt", to_nquads(statements)), "-e", query])
                require_same_dataset(statements, self.read(parse_json_results(self.output(done)).rows[0]["text"].text, "turtle"))

    def test_another_program_reads_the_same(self) -> None:
        for seed, syntax in ((seed, syntax) for seed in SEEDS for syntax in ("turtle", "trig")):
            with self.subTest(seed=seed, syntax=syntax):
                statements = odd_dataset(seed, syntax == "trig", False)
                text = self.output(self.write(statements, syntax)).encode()
                read = subprocess.run(["serdi", "-i", syntax, "-o", "nquads", "-", "urn:base"], input=text, capture_output=True, check=True)
                require_same_dataset(statements, parse_nquads(read.stdout.decode()))

    def test_long_lists_and_chains(self) -> None:
        cells = [Term("bnode", f"c{number}") for number in range(10_000)]
        links = list(zip(cells, [*cells[1:], NIL]))
        as_list = {(cell, REST, rest) for cell, rest in links} | {(cell, FIRST, literal(cell.text)) for cell in cells}
        chain = {(cell, PREDICATES[0] if predicate == REST else predicate, value) for cell, predicate, value in as_list}
        for statements, syntax in ((each, syntax) for each in (as_list, chain) for syntax in ("turtle", "jsonld", "rdfxml-abbrev")):
            with self.subTest(syntax):
                whole = statements | {(RESOURCES[0], PREDICATES[1], cells[0])}
                require_same_dataset(whole, self.read(self.output(self.write(whole, syntax)), syntax))
