"""Comparing the product's answers to random queries with the naive evaluator's."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from .naive import Generator
from .product import Outcome
from .scenario import Scenario
from .terms import Table, parse_json_results, parse_term

SEEDS = int(os.environ.get("SEEDS", 200))
# No endpoint can evaluate it, so a plan must be split around it.
OWN_FUNCTION = "<urn:same>({})"
DEFINITION = "function <urn:same>(?value) { ?value }"


class RandomQueryScenario(Scenario):
    def check(self, generators: Iterable[Generator], ask: Callable[[Path, Path], Outcome]) -> None:
        """`ask` gets the data and the query, and answers in JSON."""
        answered = []
        for generator in generators:
            pattern = generator.query()
            data = self.file("data.ttl", "".join(" ".join(triple) + " .\n" for triple in generator.triples))
            query = self.file("query.rq", f"SELECT * {pattern.text} {DEFINITION}")
            with self.subTest(seed=generator.seed, pattern=pattern.text):
                answer = parse_json_results(self.output(ask(data, query)))
                assert isinstance(answer, Table)
                expected = (frozenset((name[1:], parse_term(value)) for name, value in row.items()) for row in pattern.solutions)
                self.assertEqual(Counter(frozenset(row.items()) for row in answer.rows), Counter(expected))
            answered.append(bool(pattern.solutions))
        self.assertGreater(sum(answered), len(answered) / 2)
