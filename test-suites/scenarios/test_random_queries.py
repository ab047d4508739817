"""The planner and the stores agree with a naive evaluator. SEEDS=5000 makes a longer run."""

import re
from pathlib import Path

from harness.endpoint import serving_endpoint
from harness.naive import Generator
from harness.naive_summaries import Summaries
from harness.product import ROQET_EXT, Job, Outcome, open_store, run
from harness.random_queries import OWN_FUNCTION, SEEDS, RandomQueryScenario


class RandomQueries(RandomQueryScenario):
    def check_store(self, kind: str, seeds: int) -> None:
        with open_store(kind) as store:
            generators = [*map(Generator, range(seeds)), *map(Summaries, range(seeds // 2))]
            self.check(generators, lambda data, query: store.run(Job([("sparql", query)], [data]), self.folder))

    def test_on_files(self) -> None:
        self.check_store("files", SEEDS)

    def test_on_stores(self) -> None:
        for kind in ("indexed", "mapped", "memory", "trees", "hashes", "sqlite"):
            self.check_store(kind, SEEDS // 5)


class UnderEachTuning(RandomQueryScenario):
    def ask(self, data: Path, query: Path, tuning: str, threads: int = 3) -> Outcome:
        return run([ROQET_EXT, "-q", "-r", "json", "--tuning", tuning, "--threads", str(threads), "-D", data, query])

    def test_plainly(self) -> None:
        for kind in (Generator, Summaries):
            self.check(map(kind, range(SEEDS)), lambda data, query: self.ask(data, query, "off"))

    def test_as_usual(self) -> None:
        self.check(map(Summaries, range(SEEDS)), lambda data, query: self.ask(data, query, "on"))

    def test_with_every_shortcut_and_the_same_order_on_threads(self) -> None:
        def ask(data: Path, query: Path) -> Outcome:
            together = self.ask(data, query, "eager")
            self.assertEqual(together.stdout, self.ask(data, query, "eager", threads=1).stdout)
            return together

        for kind in (Generator, Summaries):
            self.check(map(kind, range(SEEDS)), ask)


class ThroughAnEndpoint(RandomQueryScenario):
    seeds = range(SEEDS // 4)

    def setUp(self) -> None:
        super().setUp()
        self.endpoint = self.enterContext(serving_endpoint())

    def ask(self, data: Path, *arguments: str | Path) -> Outcome:
        self.rows("--store", self.endpoint.store(), "-i", "sparql11-update", "-e", f"DROP ALL ; LOAD <{data.as_uri()}>")
        self.endpoint.log.clear()
        return run([ROQET_EXT, "-q", "-r", "json", *arguments])

    def test_a_standard_query_is_one_request(self) -> None:
        def ask(data: Path, query: Path) -> Outcome:
            done = self.ask(data, "--store", self.endpoint.url, query)
            # VALUES with UNDEF stays here, and so does an inverse path that ends in a literal.
            if not re.search(r"UNDEF|\^.* \d \.", query.read_text()):
                self.assertLessEqual(len(self.endpoint.log), 1)
            return done

        self.check(map(Generator, self.seeds), ask)

    def test_with_functions_that_stay_here(self) -> None:
        self.check((Generator(seed, OWN_FUNCTION) for seed in self.seeds), lambda data, query: self.ask(data, "--store", self.endpoint.url, query))

    def test_when_only_joins_are_sent(self) -> None:
        self.check(map(Generator, self.seeds), lambda data, query: self.ask(data, "--store", f"sparql:{self.endpoint.url}:send='joins'", query))

    def test_when_the_server_declines_filters(self) -> None:
        self.endpoint.refused = "FILTER"
        self.check(map(Generator, self.seeds), lambda data, query: self.ask(data, "--store", self.endpoint.url, query))

    def test_with_groups_in_service(self) -> None:
        self.check((Generator(seed, service=self.endpoint.url) for seed in self.seeds), lambda data, query: self.ask(data, "-D", data, query))
