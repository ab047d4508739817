"""--load, --check, --backup, and --store with a bare path."""

import gzip
import os
import pty
import subprocess
from concurrent.futures import ThreadPoolExecutor

from harness.product import ROQET_EXT, environment, run
from harness.scenario import Scenario

QUADS = '_:a <urn:p> "é"@fr .\n_:a <urn:p> <urn:o> <urn:g> .\n'


class StoreTasks(Scenario):
    def task(self, *arguments: object, stdin: bytes = b"") -> str:
        done = run([ROQET_EXT, *map(str, arguments)], stdin=stdin, folder=self.folder)
        self.assertEqual(done.stderr, b"")
        return self.output(done)

    def test_any_store_is_loaded_checked_and_backed_up(self) -> None:
        self.file("odd #1.nq.gz", gzip.compress(QUADS.encode()))
        self.file("folder/one.ttl", "[] <urn:p> <urn:one> .")
        named = self.file("named.ttl", "<urn:s> <urn:p> <urn:o> .")
        expected = QUADS + f"_:b <urn:p> <urn:one> .\n<urn:s> <urn:p> <urn:input> .\n<urn:s> <urn:p> <urn:o> <{named.as_uri()}> .\n"
        for kind in ("mapped", "sqlite", "hashes"):
            with self.subTest(kind):
                store = ["--store", f"{kind}:{self.folder}/{kind}"]
                self.assertEqual(self.task("--load", "odd #1.nq.gz", *store, "folder", "-G", named, "-", stdin=b"<urn:s> <urn:p> <urn:input> ."), "")
                self.assertEqual(self.task(*store, "--check", "--backup", f"{kind}-copy/"), "the store is whole, and holds 5 statements\n")
                self.assert_holds(expected, *store)
                self.assert_holds(expected, "--store", self.folder / f"{kind}-copy")
                self.assert_fails("holds a store already", *store, "--backup", self.folder / f"{kind}-copy")
                self.assert_fails("holds other files", *store, "--backup", self.folder / "folder")

    def test_a_load_is_saved_whole_or_not_at_all(self) -> None:
        good = self.file("good.nq", QUADS)
        for kind in ("mapped", "sqlite"):
            store = ["--store", f"{kind}:{self.folder}/{kind}"]
            self.assert_fails("bad.nt.*line 2", *store, "--load", good, self.file("bad.nt", "<urn:a> <urn:b> <urn:c> .\n<urn:a> ."))
            self.assert_fails("missing.*No such file", *store, "--load", good, self.folder / "missing")
            self.assert_fails("sandbox", *store, "--sandbox", "--load", good)
            self.assert_holds("", *store)

    def test_a_path_is_a_sqlite_file_or_a_mapped_folder(self) -> None:
        data = self.file("data.nq", QUADS)
        self.task("--store", "sqlite:old", "--load", data)
        self.task("--store", "./new:1", "--load", data)
        self.assertTrue((self.folder / "new:1/data.mdb").exists())
        for name in ("old", "new:1"):
            self.assert_holds(QUADS, "--store", self.folder / name)
        self.assert_fails("there is no mapped store", "--store", self.folder / "typo", "-e", "ASK {}")
        self.assertFalse((self.folder / "typo").exists())

    def test_a_check_finds_a_sqlite_index_that_disagrees_with_its_table(self) -> None:
        self.task("--store", "sqlite:db", "--load", self.file("data.nq", QUADS))
        self.file("db", (self.folder / "db").read_bytes().replace(b"urn:o", b"urn:x", 1))
        self.assert_fails("damaged.*index", "--store", self.folder / "db", "--check")

    def test_mistakes_are_named(self) -> None:
        store = ["--store", self.folder / "store"]
        self.assert_fails("--load needs --store", "--load", "data.ttl")
        self.assert_fails("--load needs a file", *store, "--load")
        self.assert_fails("--check takes no file", *store, "--check", "data.ttl")
        self.assert_fails("--check takes no query", *store, "--check", "-e", "ASK {}")
        self.assert_fails("--backup needs a value", *store, "--backup")

    def test_a_backup_is_one_state_of_a_store_in_use(self) -> None:
        self.task("--store", "store", "--load", self.file("data.nt", "".join(f"<urn:s{number}> <urn:round> \"\" .\n" for number in range(2000))))
        step = "DELETE { ?s ?p ?o } INSERT { ?s ?p ?next } WHERE { ?s ?p ?o BIND (CONCAT(?o, 'x') AS ?next) }"
        with ThreadPoolExecutor(1) as pool:
            updates = [pool.submit(self.rows, "--store", self.folder / "store", "-i", "sparql11-update", "-e", step) for _ in range(15)]
            for number in range(6):
                self.task("--store", "store", "--backup", number)
                self.assertIn("holds 2000", self.task("--store", number, "--check"))
                self.assertEqual(self.rows("--store", self.folder / str(number), "-e", "SELECT (COUNT(DISTINCT ?o) AS ?n) { ?s ?p ?o }"), ["1"])
            for update in updates:
                update.result()

    def test_a_terminal_shows_progress(self) -> None:
        data = self.file("large.nt", f'<urn:s> <urn:p> "{"x" * 1000}" .\n' * 10_000)
        for action in (["--load", data], ["-i", "sparql11-update", "-e", f"LOAD <{data.as_uri()}>"]):
            screen, terminal = pty.openpty()
            subprocess.run([ROQET_EXT, "-q", "--store", self.folder / "store", *action], stderr=terminal, env=environment(), check=True)
            self.assertRegex(os.read(screen, 10_000).decode(), r"loading large.nt: 8 MB of 9 MB \(8\d%\)")
            os.close(screen)
            os.close(terminal)
