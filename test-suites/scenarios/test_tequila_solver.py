"""Tequila's solver on large and on random input."""

import random
import tempfile
import unittest
from collections.abc import Callable, Iterator
from functools import reduce
from pathlib import Path
from typing import NamedTuple

from harness.product import ROOT, ROQET_EXT, Outcome, output_of, run
from harness.terms import RDF, parse_ntriples

NODES = ["<urn:a>", "<urn:b>", "<urn:c>"]
VARIABLES = ["?x", "?y", "?z"]

Graph = frozenset[tuple[str, ...]]
Bindings = dict[object, str]  # by cell
Cells = dict[str, object]  # the cell of each variable
Solutions = Iterator[tuple[Bindings, Graph]]


class Pattern(NamedTuple):
    """A text, and its meaning written as plainly as the definition of the language."""

    text: str
    solve: Callable[[Cells, Bindings, Graph], Solutions]


def triplet(*terms: str) -> Pattern:
    def solve(cells, bindings, source):
        for found in source:
            extended = dict(bindings)
            if all((extended.setdefault(cells[term], node) if term in cells else term) == node for term, node in zip(terms, found)):
                yield extended, frozenset([found])

    return Pattern(" ".join(terms) + ".", solve)


def construct(*terms: str) -> Pattern:
    def solve(cells, bindings, _):
        made = tuple(bindings.get(cells[term]) if term in cells else term for term in terms)
        if None not in made:
            yield bindings, frozenset([made])

    return Pattern("construct " + " ".join(f"({term})" for term in terms) + ".", solve)


def unbound(variable: str) -> Pattern:
    def solve(cells, bindings, _):
        if cells[variable] not in bindings:
            yield bindings, frozenset()

    return Pattern(f"filter !bound({variable}).", solve)


def use(name: str, body: Pattern, *arguments: str) -> Pattern:
    def solve(cells, bindings, source):
        own = {variable: object() for variable in VARIABLES}
        own |= {parameter: cells[term] for parameter, term in zip(VARIABLES, arguments) if term in cells}
        values = {own[parameter]: term for parameter, term in zip(VARIABLES, arguments) if term not in cells}
        return body.solve(own, bindings | values, source)

    return Pattern(f"use {name}({', '.join(arguments)})", solve)


def prefixed(keyword: str, inner: Pattern) -> Pattern:
    def solve(cells, bindings, source):
        solutions = list(inner.solve(cells, bindings, source))
        yield from {
            "any": solutions[:1],
            "match": [(extended, frozenset()) for extended, _ in solutions],
            "optional": solutions or [(bindings, frozenset())],
            "get": [(bindings, frozenset().union(*(graph for _, graph in solutions)))],
        }[keyword]

    return Pattern(f"{keyword} {{ {inner.text} }}", solve)


def joined(left: Pattern, keyword: str, right: Pattern) -> Pattern:
    def solve(cells, bindings, source):
        if keyword in ("union", "else"):
            yield from (first := list(left.solve(cells, bindings, source)))
            if keyword == "union" or not first:
                yield from right.solve(cells, bindings, source)
        elif keyword in ("from", "where"):
            for extended, graph in right.solve(cells, bindings, source):
                yield from left.solve(cells, extended, graph if keyword == "from" else source)
        else:
            for extended, graph in left.solve(cells, bindings, source):
                yield from ((last, graph | more) for last, more in right.solve(cells, extended, source))

    return Pattern(f"{{ {left.text} }} {keyword} {{ {right.text} }}", solve)


def random_pattern(chance: random.Random, named: dict[str, Pattern], depth: int, is_ordered: bool = False) -> Pattern:
    """Under `any`, a pattern must be ordered: the order of a triplet's matches is open."""

    def terms(count: int) -> list[str]:
        return chance.choices(VARIABLES + NODES, k=count)

    if depth == 0:
        leaves = [construct(*terms(3)), unbound(chance.choice(VARIABLES))]
        leaves.append(joined(triplet(*terms(3)), "from", construct(*chance.choices(NODES, k=3))))
        if not is_ordered:
            leaves += [triplet(*terms(3)) for _ in range(3)]
            leaves += [use(name, body, *terms(2)) for name, body in named.items()]
        return chance.choice(leaves)
    keyword = chance.choice(["any", "match", "optional", "get", "", "", "union", "union", "else", "from", "where"])
    if keyword in ("any", "match", "optional", "get"):
        return prefixed(keyword, random_pattern(chance, named, depth - 1, is_ordered or keyword == "any"))
    parts = [random_pattern(chance, named, chance.randrange(depth), is_ordered) for _ in range(chance.choice([2, 2, 3]))]
    chain = reduce(lambda left, right: joined(left, keyword, right), parts)
    return chain._replace(text=f" {keyword} ".join(f"{{ {part.text} }}" for part in parts))


def run_tequila(query: str, data: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "query.tq").write_text(query)
        (Path(folder) / "data.nt").write_text(data)
        return run([ROQET_EXT, "-q", "-i", "tequila", "-r", "ntriples", "-D", f"{folder}/data.nt", f"{folder}/query.tq"])


def collection(length: int, end: str = f"<{RDF}nil>") -> str:
    cells = [f"_:c{index}" for index in range(length)] + [end]
    links = (f'{cell} <{RDF}first> "same" .\n{cell} <{RDF}rest> {rest} .\n' for cell, rest in zip(cells, cells[1:]))
    return "<http://example.org/holder> <http://example.org/members> _:c0 .\n" + "".join(links)


class Solver(unittest.TestCase):
    walk = (ROOT / "test-suites/bench/tequila/walk.tq").read_text()

    def test_a_collection_of_100_000_members(self) -> None:
        with_a_solution_at_each_step = self.walk.replace("filter ?cell = rdf:nil.", "")
        with_a_get_at_each_step = self.walk.replace("{ ?cell rdf:first", "get { ?cell rdf:first")
        for query in (self.walk, with_a_solution_at_each_step, with_a_get_at_each_step):
            self.assertEqual(output_of(run_tequila(query, collection(100_000))).count(b"\n"), 200_001)

    def test_a_long_cycle_gives_a_message_and_no_triples(self) -> None:
        done = run_tequila(self.walk, collection(30_000, end="_:c0"))
        self.assertEqual((done.returncode, done.stdout), (1, b""))
        self.assertIn(b"in the pattern :walk, the 'recursion' limit", done.stderr)

    def test_random_patterns_agree_with_a_naive_evaluator(self) -> None:
        for seed in range(30):
            chance = random.Random(seed)
            source = frozenset(tuple(chance.choices(NODES, k=3)) for _ in range(10))
            named: dict[str, Pattern] = {}
            for name in ("<urn:f>", "<urn:g>"):
                named[name] = random_pattern(chance, named, 2)
            patterns = [prefixed("get", random_pattern(chance, named, 5)) for _ in range(40)]
            query = "".join(f"{name}(?x, ?y) {{ {body.text} }}\n" for name, body in named.items()) + "get {\n"
            for number, pattern in enumerate(patterns):
                query += f'get {{ match ?s ?p ?o. construct <urn:{number}> ?p ("" + ?s + " " + ?o). }} from {pattern.text}\n'
            data = "".join(" ".join(terms) + " .\n" for terms in source)
            answer = list(parse_ntriples(output_of(run_tequila(query + "}", data)).decode()))
            for number, pattern in enumerate(patterns):
                ((_, graph),) = pattern.solve({variable: variable for variable in VARIABLES}, {}, source)
                expected = sorted((p[1:-1], f"{s[1:-1]} {o[1:-1]}") for s, p, o in graph)
                found = sorted((p.text, o.text) for case, p, o in answer if case.text == f"urn:{number}")
                self.assertEqual(found, expected, f"seed {seed}: {pattern.text}")
