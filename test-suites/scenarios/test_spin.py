"""The queries of the query files give their answers after xt:spin and st:spin too."""

from dataclasses import replace

from harness.product import ROOT, ROQET_EXT, Store, run
from harness.scenario import Scenario
from harness.terms import Table, parse_json_results
from run_queries import check, read_cases

WRITE_AGAIN = "SELECT (st:apply-templates-with(st:spin, xt:spin(xt:read(<{}>))) AS ?text) {{}}"


class RoundTrip(Scenario):
    def check_file(self, name: str) -> None:
        checked = 0
        for case in read_cases(ROOT / "test-suites/queries" / name):
            if case.sections.keys() & {"error", "stderr", "expressions"}:
                continue
            with self.subTest(case.name):
                request = self.file("query.rq", case.sections.get("prologue", "") + case.sections["query"])
                query = WRITE_AGAIN.format(request.as_uri())
                done = run([ROQET_EXT, "-q", "-i", "ldscript", "-r", "json", "-e", query])
                if b"not supported" in done.stderr:  # SPIN has no negated property sets
                    continue
                answer = parse_json_results(self.output(done).encode())
                assert isinstance(answer, Table)
                sections = case.sections | {"prologue": "", "query": answer.rows[0]["text"].text}
                check(replace(case, sections=sections), Store("files"), self.folder)
                checked += 1
        self.assertGreater(checked, 0)

    def test_patterns(self) -> None:
        self.check_file("sparql-patterns.test")

    def test_paths(self) -> None:
        self.check_file("sparql-paths.test")

    def test_aggregates(self) -> None:
        self.check_file("sparql-aggregates.test")
