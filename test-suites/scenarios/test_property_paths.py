"""Property paths with nested loops, against a model and at a size that only a linear walk gets through."""

import random
from collections import Counter

from harness.scenario import Scenario

NODES = range(7)
Pairs = Counter[tuple[int, int]]


def joined(first: Pairs, second: Pairs) -> Pairs:
    pairs: Pairs = Counter()
    for (start, middle), ways in first.items():
        pairs.update({(start, end): ways * more for (other, end), more in second.items() if other == middle})
    return pairs


def random_path(chance: random.Random, links: dict[str, Pairs], depth: int) -> tuple[str, Pairs]:
    """Its text, and the number of ways between each two nodes."""
    if depth == 0:
        name = chance.choice("pq!")
        return ("!:p", links["q"]) if name == "!" else (f":{name}", links[name])
    text, pairs = random_path(chance, links, depth - 1)
    operator = chance.choice("//||^*+?")
    if operator in "/|":
        other_text, other = random_path(chance, links, chance.randrange(depth))
        return f"({text}{operator}{other_text})", joined(pairs, other) if operator == "/" else pairs + other
    if operator == "^":
        return f"(^{text})", Counter({(end, start): ways for (start, end), ways in pairs.items()})
    reached = set(pairs)
    for _ in NODES if operator != "?" else ():
        reached |= set(joined(Counter(reached), pairs))
    return f"({text}{operator})", Counter(reached | {(node, node) for node in NODES if operator != "+"})


class PropertyPaths(Scenario):
    def ask(self, turtle: str, query: str) -> list[str]:
        return self.rows("-i", "ldscript", "-D", self.file("a.ttl", f"@prefix : <urn:> . {turtle}"), self.file("q.rq", f"PREFIX : <urn:> {query}"))

    def test_random_paths(self) -> None:
        for seed in range(10):
            chance = random.Random(seed)
            links = {name: Counter({(node, chance.choice(NODES)) for node in NODES if name == "p" or chance.random() < 0.6}) for name in "pq"}
            turtle = " ".join(f":{start} :{name} :{end} ." for name in links for start, end in links[name])
            paths = [random_path(chance, links, 4) for _ in range(30)]
            branches = " UNION ".join(f"{{ ?s {text} ?o BIND ({number} AS ?n) }}" for number, (text, _) in enumerate(paths))
            expected = sorted(f"{n},urn:{start},urn:{end}" for n, (_, pairs) in enumerate(paths) for start, end in pairs.elements())
            every = " ".join(f":{node}" for node in NODES)
            for known in ("", f"VALUES ?s {{ {every} }}", f"VALUES ?o {{ {every} }}", f"VALUES ?o {{ {every} }} VALUES ?s {{ {every} }}"):
                with self.subTest(seed=seed, known=known):
                    self.assertEqual(sorted(self.ask(turtle, f"SELECT ?n ?s ?o {{ {known} {{ {branches} }} }}")), expected)

    def test_nested_loops_on_a_long_chain(self) -> None:
        length = 100_000
        chain = " ".join(f":{node} :p :{node + 1} ." for node in range(length))
        for path in ("(:p*/:p*)*", "(:p+|:q)*", "((:p?/:q*)+/(:p|^:p)*)?"):
            with self.subTest(path):
                self.assertEqual(self.ask(chain, f"SELECT (COUNT(*) AS ?n) {{ :0 {path} ?o }}"), [str(length + 1)])

    def test_a_trail_has_the_fewest_triples(self) -> None:
        turtle = ":a :p :b . :b :p :c . :c :p :d . :a :q :e . :e :q :d ."
        self.assertEqual(self.ask(turtle, "SELECT (xt:size(?t) AS ?n) { :a (:p+|:q)* :: ?t :d }"), ["2"])

    def test_each_graph_has_its_own_steps(self) -> None:
        data = self.file("a.trig", "@prefix : <urn:> . :g { :a :p :b . :b :p :c } :h { :a :p :b . :b :p :d }")
        rows = self.rows("-D", data, "-e", "SELECT ?g ?o { GRAPH ?g { <urn:a> <urn:p>+ ?o } } ORDER BY ?g ?o")
        self.assertEqual(rows, ["urn:g,urn:b", "urn:g,urn:c", "urn:h,urn:b", "urn:h,urn:d"])

    def test_a_path_sees_changes_and_may_run_inside_itself(self) -> None:
        query = """SELECT (us:grow() AS ?sizes) {}
            function us:below(?x) { xt:size(query(SELECT ?x ?y { ?x :p+ ?y FILTER (us:below(?y) >= 0) })) }
            function us:grow() { let (?before = us:below(:a)) { query(INSERT DATA { :c :p :d }) ; 10 * ?before + us:below(:a) } }"""
        self.assertEqual(self.ask(":a :p :b . :b :p :c .", query), ["23"])
