"""The planner and the stores agree with a naive evaluator. SEEDS=5000 makes a longer run."""

import os
from collections import Counter

from harness.naive import Generator
from harness.product import Job, open_store
from harness.scenario import Scenario
from harness.terms import Table, parse_json_results, parse_term

SEEDS = int(os.environ.get("SEEDS", 200))


class RandomQueries(Scenario):
    def check(self, kind: str, seeds: range) -> None:
        answered = 0
        with open_store(kind) as store:
            for seed in seeds:
                generator = Generator(seed)
                pattern = generator.group(2)
                data = self.file("data.ttl", "".join(" ".join(triple) + " .\n" for triple in generator.triples))
                query = self.file("query.rq", f"SELECT * {pattern.text}")
                with self.subTest(seed=seed, pattern=pattern.text):
                    answer = parse_json_results(self.output(store.run(Job([("sparql", query)], [data]), self.folder)))
                    assert isinstance(answer, Table)
                    expected = (frozenset((name[1:], parse_term(value)) for name, value in row.items()) for row in pattern.solutions)
                    self.assertEqual(Counter(frozenset(row.items()) for row in answer.rows), Counter(expected))
                answered += bool(pattern.solutions)
        self.assertGreater(answered, len(seeds) / 2)

    def test_on_files(self) -> None:
        self.check("files", range(SEEDS))

    def test_on_stores(self) -> None:
        for kind in ("indexed", "mapped", "memory", "trees", "hashes", "sqlite"):
            self.check(kind, range(SEEDS // 5))
