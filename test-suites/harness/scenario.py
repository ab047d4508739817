"""The base of tests that need more than a query and its answer."""

import tempfile
import unittest
from pathlib import Path

from .datasets import Statement, parse_nquads, require_same_dataset
from .product import ROQET_EXT, Outcome, run


class Scenario(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def output(self, done: Outcome) -> str:
        self.assertEqual(done.returncode, 0, done.stderr.decode(errors="replace"))
        return done.stdout.decode()

    def rows(self, *arguments: str | Path) -> list[str]:
        """The rows that roqet-ext gives, as CSV without the header."""
        return self.output(run([ROQET_EXT, "-q", "-r", "csv", *arguments])).splitlines()[1:]

    def dump(self, *arguments: str | Path) -> set[Statement]:
        return parse_nquads(self.output(run([ROQET_EXT, "--dump", *arguments])))

    def assert_holds(self, nquads: str, *arguments: str | Path) -> None:
        """That the data which the arguments name is this dataset."""
        require_same_dataset(parse_nquads(nquads), self.dump(*arguments))

    def assert_fails(self, message: str, *arguments: str | Path) -> None:
        """`message` is a regular expression."""
        done = run([ROQET_EXT, "-q", *arguments])
        self.assertRegex(done.stderr.decode(errors="replace")[:5000], message)
        self.assertEqual(done.returncode, 1)
