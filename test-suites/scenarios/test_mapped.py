"""The mapped store as users meet it: what holds of every store, its format, and what it refuses."""

import os
import shutil
import subprocess
from pathlib import Path

from harness.datasets import to_nquads
from harness.file_stores import LivesInFiles
from harness.persistent_stores import CreatesStores, HoldsGraphs, StoreTests, numbered
from harness.product import ROOT, ROQET_EXT, environment, module_path, run
from harness.scenario import Scenario
from harness.sql_stores import JoinsTransactions

SAMPLES = ROOT / "test-suites/data/mapped"
INSERT = ["-i", "sparql11-update", "-e", "INSERT DATA { <urn:a> <urn:b> 1 }"]
COUNT = ["-e", "SELECT (COUNT(STR(?o)) AS ?n) { ?s ?p ?o }"]


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "lock.mdb"}


class Mapped(LivesInFiles, StoreTests, HoldsGraphs, JoinsTransactions, CreatesStores, Scenario):
    kind = "mapped"

    def stock(self, *arguments: str, flags: tuple[str, ...] = ()) -> str:
        """rdfproc, which needs the module here."""
        command = ["rdfproc", "-q", *flags, "-s", "mapped", self.name, *arguments]
        return self.output(run(command, module_path() | {"LSAN_OPTIONS": "detect_leaks=0"}))

    def files(self) -> dict[str, bytes]:
        """A failed update may have written to free pages, but takes no more room."""
        return {name: bytes(len(content)) for name, content in contents(Path(self.name)).items()}

    def test_a_read_only_store_answers_queries_and_refuses_updates(self) -> None:
        folder, before = Path(self.name), contents(Path(self.name))
        as_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
        self.addCleanup(folder.chmod, 0o755)
        for path in (folder / "data.mdb", folder / "lock.mdb", folder):
            path.chmod(0o555)
            self.assert_failed(run([*as_user, *self.command("CLEAR ALL")]), "Permission denied")
            self.assertIn("urn:ash", self.output(run([*as_user, *self.command("SELECT * { ?s ?p ?o }", language="ldscript")])))
        self.assertEqual(contents(folder), before)

    def test_a_writer_waits_for_as_long_as_its_timeout_allows_and_a_reader_not_at_all(self) -> None:
        with self.paused("INSERT { <urn:elm> <urn:is> <urn:tree> } WHERE { PAUSE }"):
            second = subprocess.Popen(self.command("DELETE WHERE { <urn:elm> ?p ?o }", "--timeout", "100"), stdout=subprocess.DEVNULL, env=environment())
            self.assertEqual(self.dump("--store", self.name), self.dump(self.file("ash.nt", "<urn:ash> <urn:is> <urn:tree> .")))
            self.assertRaises(subprocess.TimeoutExpired, second.wait, 11)
        self.assertEqual(second.wait(), 0)
        self.assertEqual(len(self.state()), 1)

    def test_rdfproc(self) -> None:
        data = self.file("data.ttl", "<urn:a> <urn:b> 1, 2 .").as_uri()
        self.stock("parse", data, "turtle", flags=("-n",))
        self.stock("parse-stream", data, "turtle", "urn:base", "urn:g", flags=("-c", "-T"))
        self.stock("add", "urn:a", "urn:b", "urn:c", "urn:h")
        self.stock("remove-context", "urn:g")
        self.assertIn("urn:h", self.stock("contexts"))
        self.assertEqual(self.stock("targets", "urn:a", "urn:b").count("Matched"), 3)
        self.assertEqual(len(self.state()), 3)

    def test_parsing_into_a_model_waits_for_the_disk_once(self) -> None:
        data = self.file("data.ttl", f"<urn:a> <urn:b> {', '.join(map(str, range(50)))} .").as_uri()
        tracer = ["strace", "-fqq", "-o", self.folder / "trace", "--trace=fdatasync"]
        self.output(run([*tracer, "rdfproc", "-q", "-s", "mapped", self.name, "parse", data, "turtle"], module_path() | {"LSAN_OPTIONS": "detect_leaks=0"}))
        self.assertEqual((self.folder / "trace").read_text().count("fdatasync"), 1)
        self.assertEqual(len(self.state()), 51)

    def test_loads_keep_their_place_among_the_operations(self) -> None:
        one, two = (self.file(f"{number}.ttl", f"<urn:s> <urn:p> {number}, [] .").as_uri() for number in (1, 2))
        self.update(f"LOAD <{one}> ; DELETE WHERE {{ ?s ?p ?o }} ; LOAD SILENT <{self.file('bad.ttl', '<urn:s> <urn:p> 3 . <').as_uri()}> ;"
                    f"INSERT DATA {{ <urn:s> <urn:p> 2 }} ; LOAD <{two}> ; LOAD <{two}> INTO GRAPH <urn:g> ; LOAD <{one}> INTO GRAPH <urn:g>")
        self.assertEqual(self.column("SELECT ?o { ?s ?p ?o FILTER isLiteral(?o) }"), ["2"])
        self.assertEqual(self.column("SELECT (COUNT(*) AS ?n) { GRAPH <urn:g> { ?s ?p ?o } }"), ["4"])
        self.assert_refused(f"LOAD <{one}> ; LOAD <{self.folder.as_uri()}/bad.ttl>", "line 1")


class Format(Scenario):
    def test_a_store_of_format_1_opens_whole_and_takes_updates(self) -> None:
        """The sample was made once, by loading these statements and more, and deleting the rest. Never make it anew."""
        store = shutil.copytree(SAMPLES / "format-1", self.folder / "store")
        many = "".join(f'<urn:many> <urn:p> "{number}" .\n' for number in range(600)) + f'<urn:long> <urn:p> "{"x" * 5000}" .\n'
        expected = self.file("expected.nq", (SAMPLES / "format-1.nq").read_text() + many)
        self.assert_holds(expected.read_text(), "--store", store)
        values = "SELECT ?o (DATATYPE(?o) AS ?type) (?o + ?o AS ?sum) (TZ(?o) AS ?zone) { <urn:s> <urn:p> ?o }"
        for question in (values, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"):
            answers = (sorted(self.rows("--default-graph", "union", *data, "-e", question)) for data in (["--store", store], ["-D", expected]))
            self.assertEqual(*answers)
        ground = to_nquads(each for each in self.dump(expected) if all(term.kind != "bnode" for term in each))
        self.rows("--store", store, "-i", "sparql11-update", "-e", f"DELETE DATA {{ {ground} }} ; {numbered('new', 100)}")
        self.assertIn("holds 104 statements", self.output(run([ROQET_EXT, "--store", store, "--check"])))


class Refusals(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.store = self.folder / "store"
        self.rows("--store", self.store, "-i", "sparql11-update", self.file("fill.ru", numbered("p", 3000)))

    def assert_untouched(self, message: str) -> None:
        before = contents(self.store)
        for action in (COUNT, INSERT, ["--check"], ["--backup", self.folder / "copy"]):
            self.assert_fails(f"{self.store}.*{message}", "--store", self.store, *action)
        done = run(["rdfproc", "-n", "-s", "mapped", self.store, "add", "urn:a", "urn:b", "urn:c"], module_path() | {"LSAN_OPTIONS": "detect_leaks=0"})
        self.assertRegex(done.stderr.decode(), message)
        self.assertEqual(contents(self.store), before)

    def test_a_truncated_store(self) -> None:
        size = (self.store / "data.mdb").stat().st_size
        for length in (size - 1, size // 2, 8192, 100, 0):
            os.truncate(self.store / "data.mdb", length)
            self.assert_untouched("truncated")
        (self.store / "data.mdb").unlink()
        self.assert_untouched("data.mdb is missing")

    def test_a_file_that_lacks_only_free_pages_is_whole(self) -> None:
        """LMDB itself leaves such files."""
        for number in range(5):
            self.rows("--store", self.store, "-i", "sparql11-update", "-e", f"CLEAR ALL ; INSERT DATA {{ <urn:s> <urn:p> {number} }}")
        os.truncate(self.store / "data.mdb", (self.store / "data.mdb").stat().st_size - 4096)
        self.rows("--store", self.store, *INSERT)
        self.assertEqual(self.rows("--store", self.store, *COUNT), ["2"])

    def test_a_newer_format(self) -> None:
        (self.store / "rasqal-ext-format").write_text("mapped 2\n")
        self.assert_untouched("format 2, which needs a newer")

    def test_a_folder_of_something_else(self) -> None:
        (self.store / "rasqal-ext-format").unlink()
        (self.store / "lock.mdb").unlink()
        self.assert_untouched("not a mapped store")
        self.assertEqual([path.name for path in self.store.iterdir()], ["data.mdb"])
        self.assert_fails("neither a sqlite file nor a mapped folder", "--store", self.file("data.ttl", "<urn:a> <urn:b> 1 ."), *INSERT)
        self.assert_fails("it is no folder", "--store", f"mapped:{self.folder}/data.ttl", *INSERT)

    def test_a_changed_byte_is_noticed(self) -> None:
        data = self.store / "data.mdb"
        data.write_bytes(data.read_bytes().replace(b"urn:o1500", b"urn:O1500"))
        for action in (COUNT, ["--check"], ["--backup", self.folder / "copy"]):
            self.assert_fails("damaged.*checksum", "--store", self.store, *action)
        self.assert_fails("there is no mapped store", "--store", self.folder / "copy", *COUNT)
