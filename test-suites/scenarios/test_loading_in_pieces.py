"""Large files of N-Triples and N-Quads, which are cut into pieces for several threads."""

import gzip
import re
from pathlib import Path

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.terms import XSD

LINES = 45_000
LATE = 40_000
# Without ORDER BY, rows come in the order of their ids.
EVERYTHING = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
OBJECTS = [
    "<http://example.org/thing/{n}>",
    "_:node{n}",
    "_:a.{n}",
    '"label {n}, på svenska"@sv-SE',
    '"{n}"',
    '""',
    '"a \\"quoted\\" \\u00e9 {n}"',
    f'"0{{n}}"^^<{XSD}integer>',
    '"{n}"^^<urn:type>',
    "<urn:caf\\u00e9:{n}>",
]
BAD_LINES = {
    "<urn:s> <urn:p> oops .": (17, "expected an object"),
    "<urn:s> <urn:p> <relative/name> .": (17, "expected an absolute IRI"),
    '<urn:s> <urn:p> "a"^^<relative> .': (22, "expected an absolute IRI"),
    '<urn:s> <urn:p> "a"@en--ltr .': (20, "base direction"),
    '<urn:s> <urn:p> "a"@1 .': (20, "expected a language tag"),
    '<urn:s> <urn:p> "caf\udce9" .': (21, "invalid UTF-8"),
    '<urn:s> <urn:p> "open .': (17, "has no end"),
    "<urn:s> <urn:p> <urn:o> <urn:g> .": (25, "only N-Quads"),
    "<urn:s> <urn:p> <urn:o> . <urn:t>": (27, "the end of the line"),
    '"s" <urn:p> <urn:o> .': (1, "expected a subject"),
    "<urn:s> _:p <urn:o> .": (9, "expected a predicate"),
}


def lines(count: int = LINES) -> list[str]:
    return [
        f"<http://example.org/thing/{n // 7}> <http://example.org/property{n % 5}> {OBJECTS[n % len(OBJECTS)].format(n=n * 7919 % 9973)} ."
        for n in range(count)
    ]


def encoded(all_lines: list[str], end: str = "\n") -> bytes:
    return end.join(all_lines).encode(errors="surrogateescape")


class LoadingInPieces(Scenario):
    def outcome(self, data: Path, *flags: str) -> tuple[int, bytes, str]:
        """The status, rows and messages, which no number of threads changes."""
        runs = [run([ROQET_EXT, "-q", "-r", "tsv", "--threads", threads, *flags, "-D", data, "-e", EVERYTHING]) for threads in ("1", "4")]
        one, several = ((done.returncode, done.stdout, done.stderr.decode()) for done in runs)
        self.assertEqual(one[2], several[2])
        self.assertTrue(one == several, "the rows depend on the threads")
        return one

    def assert_read_as(self, turtle: bytes, *files: Path) -> None:
        """Turtle is read as one stream of tokens."""
        expected = run([ROQET_EXT, "-q", "-r", "tsv", "-D", self.file("a.trig", turtle), "-e", EVERYTHING])
        self.assertGreater(self.output(expected).count("\n"), LINES // 2)
        for file in files:
            with self.subTest(file.name):
                self.assertTrue(self.outcome(file) == (0, expected.stdout, ""), "the rows are not those of Turtle")

    def test_line_ends_and_compression(self) -> None:
        ends = ["\n", "\r\n", "\r", "\t \n\n  ", " # why not\n"]
        files = [self.file(f"{number}.nt", encoded(lines(), end)) for number, end in enumerate(ends)]
        self.assert_read_as(encoded(lines()), *files, self.file("a.nt.gz", gzip.compress(encoded(lines()), 1)))

    def test_enough_triples_to_sort_side_by_side(self) -> None:
        text = encoded([f"<urn:s{n * 31 % 5003}> <urn:p{n % 7}> <urn:o{n * 17 % 4999}> ." for n in [*range(140_000), *range(500)]])
        data = self.file("a.nt", text)
        self.assertEqual(self.outcome(data)[1].count(b"\n"), 140_001)
        for pattern in ("?s <urn:p3> ?o", "?s ?p <urn:o9>", "?s <urn:p3> <urn:o9>", "<urn:s5002> ?p ?o"):
            with self.subTest(pattern):
                one, several = (self.rows("--threads", threads, "-D", data, "-e", f"SELECT * {{ {pattern} }}") for threads in "14")
                self.assertEqual(one, several)
                self.assertEqual(len(one), len(set(re.findall(re.sub(r"\?.", "<[^>]*>", pattern).encode(), text))))

    def test_graphs(self) -> None:
        named = [(line, ["<urn:g>", "_:g", ""][n // 50 % 3]) for n, line in enumerate(lines())]
        status, rows, _ = self.outcome(self.file("a.nq", encoded([f"{line[:-1]}{graph} ." for line, graph in named])))
        trig = self.file("a.trig", encoded([f"{graph} {{ {line} }}" for line, graph in named]))
        self.assertEqual(status, 0)
        self.assertTrue(sorted(rows.splitlines()) == sorted(self.outcome(trig)[1].splitlines()))

    def test_long_lines(self) -> None:
        for size in (700_000, 5_000_000):
            text = encoded(lines(LATE) + [f'<urn:s> <urn:p> "{"long " * (size // 5)}" .'] + lines())
            self.assert_read_as(text, self.file(f"{size}.nt", text))

    def test_a_string_may_go_on_in_the_next_piece(self) -> None:
        words = "words\n" * 100_000
        plain, long = (encoded(lines(LATE) + [f"<urn:s> <urn:p> {quote}{words}{quote} ."] + lines()) for quote in ('"', '"""'))
        self.assert_read_as(long, self.file("a.nt", plain))

    def test_the_first_error_has_its_place(self) -> None:
        good = lines()
        for number, (bad, (column, message)) in enumerate(BAD_LINES.items()):
            with self.subTest(ascii(bad)):
                text = encoded(good[:LATE] + [bad] + good[LATE:] + ["worse"], ["\n", "\r\n", "\r"][number % 3])
                status, _, errors = self.outcome(self.file("a.nt", text))
                self.assertEqual(status, 1)
                self.assertRegex(errors, rf"\b{LATE + 1}\D+{column}\b.*{message}")

    def test_an_error_comes_before_later_damage(self) -> None:
        for bad, message in ((["oops"], rf"\b{LATE + 1}\b.*expected a subject"), ([], "gzip data is damaged")):
            packed = gzip.compress(encoded(lines(LATE) + bad + lines(3000)), 1)
            self.assertRegex(self.outcome(self.file("a.nt.gz", packed[:-20]))[2], message)

    def test_skipped_lines(self) -> None:
        mixed = lines()
        for number, bad in enumerate(BAD_LINES, 1):
            mixed.insert(4000 * number - 1, bad)
        status, rows, report = self.outcome(self.file("a.nt", encoded(mixed)), "--lenient")
        self.assertEqual((status, rows.count(b"\n")), (0, len(set(lines())) + 1))
        self.assertIn(f"skipped {len(BAD_LINES)} bad lines", report)
        places = [(str(4000 * number), str(column)) for number, (column, _) in enumerate(BAD_LINES.values(), 1)]
        self.assertEqual(re.findall(r"line (\d+), column (\d+)", report), places[:5])

    def test_limits(self) -> None:
        data = self.file("a.nt", encoded(lines(LATE) + [f'<urn:s> <urn:p> "{"1" * 50}"^^<{XSD}integer> .'] + lines()))
        self.assert_fails("'memory' limit", "--threads", "4", "--max-memory", "3M", "-D", data, "-e", "ASK {}")
        self.assertEqual(self.outcome(data, "--max-memory", "64M")[0], 0)
