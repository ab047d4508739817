"""Queries that would run away, and end with a message instead."""

from harness.scenario import Scenario

DEEP = 100_000
NESTED = {
    "sparql": [
        "ASK " + "{" * DEEP + "}" * DEEP,
        "ASK { FILTER " + "(" * DEEP + "1" + ")" * DEEP + "}",
        "ASK { ?s " + "(" * DEEP + "<urn:p>" + ")" * DEEP + " ?o }",
        "ASK { ?s ?p " + "[ ?p " * DEEP + "1" + "]" * DEEP + "}",
    ],
    "ldscript": ["select (" + "xt:list(" * DEEP + ")" * DEEP + " as x) {}", "select (@" + "(" * DEEP + ")" * DEEP + " as x) {}"],
    "versa": ["[" * DEEP + "]" * DEEP, "(" * DEEP + "1" + ")" * DEEP],
    "selector": ["PREFIX u: <urn:>\nSTART <urn:a>\n" + "u:p(" * DEEP + "u:p" + ")" * DEEP],
    "sttl": ["template {" + "box {" * DEEP + "}" * DEEP + "} where {}", "template {" + "try {" * DEEP + "} where {}"],
    "tequila": ["get " + "{" * DEEP + "}" * DEEP, "get { filter " + "(" * DEEP + "1" + ")" * DEEP + ". }"],
}
ENDLESS = "select (us:spin(200) as x) {} function us:spin(n) { if (n = 0, 0, us:spin(n - 1) + us:spin(n - 1)) }"
HUGE_JOIN = "values ?a { unnest(xt:iota(100000)) } values ?b { unnest(xt:iota(100000)) }"


class Limits(Scenario):
    def assert_refused(self, message: str, expression: str, *flags: str) -> None:
        self.assert_fails(message, *flags, "-i", "ldscript", self.file("query.rq", f"select ({expression} as value) {{}}"))

    def test_nesting(self) -> None:
        for language, queries in NESTED.items():
            for query in queries:
                with self.subTest(language=language, query=query[:40]):
                    self.assert_fails("nesting", "-i", language, self.file("deep", query))

    def test_nesting_of_json_and_xml(self) -> None:
        self.assert_refused("nesting", f"xt:json('{'[' * DEEP}{']' * DEEP}')")
        xml = self.file("xml.rq", f"select (safe(xt:xml('{'<a>' * DEEP}{'</a>' * DEEP}')) as x) {{}}")
        self.assertEqual(self.rows("-i", "ldscript", xml), ["false"])

    def test_long_flat_queries_are_not_nested(self) -> None:
        terms = 20_000
        for pattern, answer in (
            ("BIND (" + " + ".join(["1"] * terms) + " AS ?n)", terms),
            ("{ SELECT (COUNT(*) AS ?n) {" + " UNION ".join(["{}"] * terms) + "} }", terms),
            ("BIND (1 AS ?n) FILTER (" + " || ".join(["?n = 0"] * terms) + " || true)", 1),
        ):
            with self.subTest(pattern[:40]):
                self.assertEqual(self.rows(self.file("long.rq", f"SELECT ?n {{ {pattern} }}")), [str(answer)])

    def test_query_size(self) -> None:
        for language, queries in NESTED.items():
            with self.subTest(language):
                self.assert_fails("query-size", "--limit", "query-size=1k", "-i", language, self.file("long", queries[0]))

    def test_sizes_of_values(self) -> None:
        forty_times = "let (x = {}) {{ for (i in xt:iota(40)) {{ set(x = {}) }} ; x }}"
        self.assert_refused("list-size", "xt:iota(10000000000)")
        self.assert_refused("digits", forty_times.format(3, "x * x"))
        self.assert_refused("string-size", forty_times.format("'ab'", "concat(x, x)"))
        self.assert_refused("list-size", forty_times.format("xt:list(1)", "xt:append(x, x)"), "--limit", "list-size=1m")

    def test_an_exponential_regular_expression(self) -> None:
        self.assert_refused("regex-steps", f"regex('{'a' * 60}!', '^(a|aa)+$')")

    def test_a_limit_is_adjustable_and_cannot_be_trapped(self) -> None:
        self.assert_refused("digits", "coalesce(100000000000000000000 * 100000000000000000000, 0)", "--limit", "digits=30")

    def test_timeout(self) -> None:
        for query in (ENDLESS, f"select (count(*) as n) {{ {HUGE_JOIN} }}"):
            with self.subTest(query):
                self.assert_fails("timeout", "--timeout", "100ms", "-i", "ldscript", "-e", query)

    def test_max_memory(self) -> None:
        for query in (f"select * {{ {HUGE_JOIN} }} order by b", "select (xt:iota(40000000) as x) {}"):
            with self.subTest(query):
                self.assert_fails("memory", "--max-memory", "50M", "-i", "ldscript", "-e", query)

    def test_memory_that_is_given_back_does_not_count(self) -> None:
        wide_call = "function us:wide(k, b, c, d, e, f, g, h, i, j) { xt:xml(concat('<a>', str(k), '</a>')) ; k }"
        query = f"select (sum(us:wide(n, n, n, n, n, n, n, n, n, n)) as s) {{ values n {{ unnest(xt:iota(100000)) }} }} {wide_call}"
        self.assertEqual(self.rows("--max-memory", "14M", "-i", "ldscript", "-e", query), ["5000050000"])

    def test_xml_trees_count_as_memory(self) -> None:
        query = f"select (xt:size(maplist(function(n) {{ xt:xml('<a>{'<b/>' * 1000}</a>') }}, xt:iota(2000))) as s) {{}}"
        self.assert_fails("memory", "--max-memory", "50M", "-i", "ldscript", "-e", query)
