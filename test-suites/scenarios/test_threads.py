"""Queries that are large enough for threads, indexes and tallies, as the planner chooses them by itself."""

import re
from pathlib import Path

from harness.product import BUILD, ROQET_EXT, run
from harness.scenario import Scenario

ITEMS = 20_000
COSTLY = 'REPLACE(UCASE(?label), "([0-9])([0-9])", "$2$1")'
QUERIES = [
    f"SELECT ?s ({COSTLY} AS ?text) {{ ?s :label ?label }}",
    f"SELECT DISTINCT ?text {{ ?s :label ?label BIND (SUBSTR({COSTLY}, 1, 8) AS ?text) }}",
    f"SELECT ?s {{ ?s :label ?label ; :next ?t OPTIONAL {{ ?t :rare ?r }} }} ORDER BY DESC({COSTLY}) ?t",
    f"SELECT ?kind (SUM(STRLEN({COSTLY})) AS ?n) (MIN(?label) AS ?first) {{ ?s :kind ?kind ; :label ?label ; :next [] }} GROUP BY ?kind",
    f"SELECT (COUNT(*) AS ?n) {{ ?s :label ?label FILTER (CONTAINS({COSTLY}, '12') && NOT EXISTS {{ ?s :next/:rare [] }}) }}",
    "SELECT ?t (COUNT(*) AS ?n) { [] :next ?t } GROUP BY ?t",
    "SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?subjects) { ?s :kind [] OPTIONAL { ?s :next [] } MINUS { ?s :rare [] } }",
    "SELECT (COUNT(*) AS ?n) { ?a :next ?b . ?b :next ?c . ?c :next ?d FILTER EXISTS { ?d :kind :kind3 } }",
    "SELECT ?s ?t { ?s :kind :kind2 ; (:next/:rare)+ ?t }",
]


class Threads(Scenario):
    def setUp(self) -> None:
        super().setUp()
        lines = []
        for n in range(ITEMS):
            lines += [f'<urn:{n}> <urn:label> "item {n * 7919 % 10007}, with a long tail" ; <urn:kind> <urn:kind{n % 7}> .']
            lines += [f"<urn:{n}> <urn:next> <urn:{n * step % ITEMS}> ." for step in (3, 11, 17)[: n % 4]]
            lines += [f"<urn:{n}> <urn:rare> <urn:{n + 1}> ."] * (n % 97 == 0)
        self.store = self.folder / "store"
        self.data = self.file("data.ttl", "\n".join(lines))
        self.output(run([ROQET_EXT, "--store", self.store, "--load", self.data]))

    def ask(self, query: str, *flags: str | Path) -> list[str]:
        return self.rows(*flags, "-e", "PREFIX : <urn:> " + query)

    def threads_started(self, *command: str | Path) -> int:
        trace = self.folder / "trace"
        self.output(run(["strace", "-fqo", trace, "-e", "trace=clone,clone3", *command], {"LSAN_OPTIONS": "detect_leaks=0"}))
        return trace.read_text().count("CLONE_THREAD")

    def test_the_rows_and_their_order_stay_the_same(self) -> None:
        for source in (("-D", self.data), ("--store", self.store)):
            for query in QUERIES:
                with self.subTest(source=source[0], query=query):
                    alone = self.ask(query, *source, "--threads", "1")
                    self.assertTrue(alone)
                    self.assertEqual(self.ask(query, *source, "--threads", "4"), alone)
                    self.assertEqual(sorted(self.ask(query, *source, "--tuning", "off")), sorted(alone))

    def test_who_gets_threads(self) -> None:
        large, small = "PREFIX : <urn:> " + QUERIES[0], "SELECT * { <urn:7> ?p ?o . ?o ?q ?r }"
        command = [ROQET_EXT, "-q", "--store", self.store, "--threads", "3"]
        self.assertGreater(self.threads_started(*command, "-e", large), 0)
        for refused in (["-e", small], ["--threads", "1", "-e", large], ["--tuning", "off", "-e", large], ["-e", large.replace("?s (", "(RAND() AS ?r) (", 1)]):
            self.assertEqual(self.threads_started(*command, *refused), 0, refused)
        host = ["env", f"LD_PRELOAD={BUILD}/lib/librasqal-ext.so", f"RASQAL_EXT_STORE={self.store}"]
        self.assertEqual(self.threads_started(*host, "roqet", "-q", "-e", large), 0)
        self.assertGreater(self.threads_started(*host, "RASQAL_EXT_THREADS=2", "roqet", "-q", "-e", large), 0)

    def test_limits_hold_on_threads(self) -> None:
        flags = ("--store", self.store, "--threads", "4")
        endless = "SELECT (COUNT(*) AS ?n) { ?s <urn:label> ?a . ?t <urn:label> ?b . ?u <urn:label> ?c FILTER (CONCAT(?a, ?b) < ?c) }"
        self.assert_fails("'timeout' limit", *flags, "--tuning", "eager", "--timeout", "200ms", "-e", endless)
        late = f"SELECT (COUNT(?text) AS ?n) {{ ?s <urn:label> ?label BIND (IF(?s = <urn:{ITEMS - 9}>, CONCAT(?label, ?label), {COSTLY}) AS ?text) }}"
        self.assert_fails("'string-size' limit", *flags, "--limit", "string-size=40", "-e", late)

    def test_a_piece_with_very_many_rows(self) -> None:
        query = "SELECT (SUM(STRLEN(?label)) AS ?n) { ?s :rare [] . ?t :label ?label FILTER (?s != ?t) }"
        self.assertEqual(*(self.ask(query, "--store", self.store, "--threads", "4", "--tuning", tuning) for tuning in ("eager", "off")))

    def test_real_rows_beside_estimates(self) -> None:
        query = "SELECT (COUNT(*) AS ?n) { ?s <urn:rare> ?t . ?t <urn:next> ?u FILTER (?u != <urn:3>) }"
        done = run([ROQET_EXT, "-q", "-r", "csv", "--explain", "--time", "--store", self.store, "-e", query])
        rare = range(0, ITEMS, 97)
        joined = sum(len({(n + 1) * step % ITEMS for step in (3, 11, 17)[: (n + 1) % 4]}) for n in rare)
        counts = re.findall(r"^ +(\w+).*\[rows: (\d+), estimated: (\d+)\]", done.stderr.decode(), re.M)
        self.assertEqual([(step, int(rows)) for step, rows, _ in counts],
                         [("aggregate", 1), ("scan", len(rare)), ("scan", joined), ("filter", joined - 1), ("bind", 1)])
        self.assertEqual(int(counts[1][2]), len(rare))
