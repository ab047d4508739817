"""SERVICE sends the local bindings along, and still gives the standard's answers."""

import re

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.server import serving

PREFIX = "PREFIX : <urn:x:> "


class Bindings(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.enterContext(serving())
        self.remote("".join(f'<urn:x:{n}> <urn:x:size> {n} ; <urn:x:code> "c{n}" .\n' for n in range(5000)))
        self.service = f"SERVICE <{self.server.address}/sparql>"
        self.silent = f"SERVICE SILENT <{self.server.address}/sparql>"

    def remote(self, turtle: str) -> None:
        self.server.endpoints["/sparql"] = [self.file("remote.ttl", turtle)]

    def ask(self, local: str, query: str) -> tuple[list[str], list[int]]:
        """The rows, and how many came in each reply."""
        done = run([ROQET_EXT, "-q", "--explain", "-r", "csv", "-D", self.file("local.ttl", local), "-e", PREFIX + query])
        return self.output(done).splitlines()[1:], [int(count) for count in re.findall(rb"received (\d+) row", done.stderr)]

    @staticmethod
    def wanted(numbers: range) -> str:
        return "".join(f"<urn:x:{n}> <urn:x:wanted> true .\n" for n in numbers)

    def test_only_the_rows_that_join_are_fetched(self) -> None:
        for pattern in ("?s :wanted true . {0}", "{0} ?s :wanted true", "?s :wanted true OPTIONAL {{ {0} }}",
                        "?s :wanted true {{ {0} }} UNION {{ ?s :none ?n }}"):
            with self.subTest(pattern):
                rows, moved = self.ask(self.wanted(range(50)), f"SELECT ?n {{ {pattern.format(self.service + ' { ?s :size ?n }')} }}")
                self.assertCountEqual(rows, map(str, range(50)))
                self.assertEqual(moved, [50])

    def test_many_rows_go_in_batches(self) -> None:
        rows, moved = self.ask(self.wanted(range(1200)), f"SELECT (SUM(?n) AS ?sum) {{ ?s :wanted true {self.service} {{ ?s :size ?n }} }}")
        self.assertEqual(rows, [str(sum(range(1200)))])
        self.assertEqual(moved, [500, 500, 200])

    def test_a_small_answer_is_fetched_whole_for_many_rows(self) -> None:
        rows, moved = self.ask(self.wanted(range(20000)), f"SELECT (COUNT(*) AS ?n) {{ ?s :wanted true {self.service} {{ ?s :size ?size }} }}")
        self.assertEqual(rows, ["5000"])
        self.assertEqual(moved, [1, 5000])

    def test_optional_keeps_the_rows_without_a_partner(self) -> None:
        rows, _ = self.ask(self.wanted(range(4999, 5001)), f"SELECT ?s ?n {{ ?s :wanted true OPTIONAL {{ {self.service} {{ ?s :size ?n }} }} }}")
        self.assertCountEqual(rows, ["urn:x:4999,4999", "urn:x:5000,"])

    def test_an_unbound_variable_joins_with_every_solution(self) -> None:
        rows, _ = self.ask("", f"SELECT (COUNT(*) AS ?n) {{ VALUES ?s {{ :1 UNDEF :1 }} {self.service} {{ ?s :size ?size }} }}")
        self.assertEqual(rows, ["5002"])

    def test_a_variable_that_the_service_may_leave_unbound_is_not_sent(self) -> None:
        rows, _ = self.ask("", f"SELECT ?x {{ VALUES ?x {{ 7 }} {self.service} {{ :1 :size 1 OPTIONAL {{ :1 :size ?x }} }} }}")
        self.assertEqual(rows, [])
        self.assertNotIn("VALUES", self.server.queries[0])

    def test_the_services_filters_do_not_see_the_bindings(self) -> None:
        rows, _ = self.ask("", f"SELECT ?s {{ VALUES ?s {{ :1 }} {self.service} {{ OPTIONAL {{ ?s :size 2 }} ?s :code ?code }} }}")
        self.assertEqual(rows, [])

    def test_text_stays_text(self) -> None:
        texts = r'"c7", "\" } } #", "\\u0022) }", "line\nbreak"'
        self.remote(f"<urn:x:a> <urn:x:code> {texts}, 'other' .")
        rows, moved = self.ask(f"<urn:x:b> <urn:x:has> {texts} .", f"SELECT (COUNT(*) AS ?n) {{ :b :has ?code {self.service} {{ ?s :code ?code }} }}")
        self.assertEqual((rows, moved), (["4"], [4]))

    def test_equal_numbers_go_in_separate_batches(self) -> None:
        rows, moved = self.ask("", f"SELECT ?s {{ VALUES ?n {{ 1 01 2 }} {self.service} {{ ?s :size ?n }} }}")
        self.assertCountEqual(rows, ["urn:x:1", "urn:x:2"])
        self.assertEqual(len(moved), 2)

    def test_a_local_blank_node_is_not_sent(self) -> None:
        rows, moved = self.ask(self.wanted(range(1)) + "[] <urn:x:wanted> true .", f"SELECT ?n {{ ?s :wanted true {self.service} {{ ?s :size ?n }} }}")
        self.assertEqual((rows, moved), (["0"], [1]))
        self.assertNotIn("_:", self.server.queries[0])

    def test_a_blank_node_of_the_service_is_one_node_in_all_rows(self) -> None:
        self.remote("".join(f"<urn:x:{n}> <urn:x:in> _:box .\n" for n in range(600)))
        rows, _ = self.ask(self.wanted(range(600)), f"SELECT (COUNT(DISTINCT ?box) AS ?n) {{ ?s :wanted true {self.service} {{ ?s :in ?box }} }}")
        self.assertEqual(rows, ["1"])

    def test_a_server_without_values_is_asked_for_everything(self) -> None:
        self.server.refuses = lambda query: 400 if "VALUES" in query else 0
        rows, moved = self.ask(self.wanted(range(2)), f"SELECT ?n {{ ?s :wanted true {self.silent} {{ ?s :size ?n }} }}")
        self.assertCountEqual(rows, ["0", "1"])
        self.assertEqual(moved, [5000])

    def test_a_silent_failure_of_one_batch_counts_for_all_rows(self) -> None:
        self.server.refuses = lambda _: 403 if len(self.server.queries) > 1 else 0
        rows, _ = self.ask(self.wanted(range(1200)), f"SELECT (COUNT(*) AS ?rows) (COUNT(?n) AS ?sizes) {{ ?s :wanted true {self.silent} {{ ?s :size ?n }} }}")
        self.assertEqual(rows, ["1200,0"])

    def test_each_endpoint_gets_its_own_rows(self) -> None:
        self.server.endpoints["/other"] = [self.file("other.ttl", "<urn:x:1> <urn:x:size> -1 . <urn:x:2> <urn:x:size> -2 .")]
        address = self.server.address
        rows, moved = self.ask("", f"SELECT ?n {{ VALUES (?at ?s) {{ (<{address}/sparql> :1) (<{address}/other> :2) }} SERVICE ?at {{ ?s :size ?n }} }}")
        self.assertEqual((rows, moved), (["1", "-2"], [1, 1]))

    def test_explain_shows_no_password(self) -> None:
        query = f"ASK {{ {self.service.replace('//', '//ada:secret@')} {{ ?s ?p 1 }} }}"
        explained = run([ROQET_EXT, "-q", "--explain", "-e", query]).stderr.decode()
        self.assertIn(f"sent to {self.server.address}", explained)
        self.assertNotIn("secret", explained)

    def test_a_runaway_meets_the_limit(self) -> None:
        function = f"function :size(?s) {{ let (SELECT ?s ?n {{ {self.service} {{ ?s :size ?n }} }}) {{ ?n }} }}"
        query = f"{PREFIX} SELECT (:size(?s) AS ?n) {{ VALUES ?s {{ :1 :2 :1 :3 }} }} {function}"
        self.assertEqual(self.rows("--limit", "requests=3", "-e", query), ["1", "2", "1", "3"])
        self.assert_fails("the 'requests' limit of 2", "--limit", "requests=2", "-e", query)
