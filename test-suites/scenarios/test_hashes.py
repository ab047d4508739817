"""The hashes store in Berkeley DB's files."""

from pathlib import Path

from harness.file_stores import ReplacesFiles
from harness.persistent_stores import CreatesStores, HoldsGraphs, StoreTests, numbered
from harness.product import run
from harness.scenario import Scenario

INDEXES = ["sp2o", "po2s", "so2p", "contexts"]
PAGE = 4096


class Hashes(ReplacesFiles, StoreTests, HoldsGraphs, CreatesStores, Scenario):
    kind = "hashes"

    def applications_options(self) -> str:
        return "hash-type='bdb',contexts='yes',dir='/'"

    def index(self, name: str) -> Path:
        return Path(f"{self.name}-{name}.db")

    def test_a_damaged_index_is_refused_by_name(self) -> None:
        self.update("INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } }")
        older = {name: self.index(name).read_bytes() for name in INDEXES}
        self.update(f"{numbered('p', 1000)} ; MOVE DEFAULT TO <urn:g>")
        for name in INDEXES:
            whole = self.index(name).read_bytes()
            middle = len(whole) // PAGE // 2 * PAGE
            damaged = {"missing": None, "empty": b"", "cut at a page": whole[:middle], "cut in a page": whole[:-100], "other": b"notes " * 2000,
                       "zeroed": whole[:middle] + bytes(4 * PAGE) + whole[middle + 4 * PAGE:], "older": older[name]}
            for damage, content in damaged.items():
                with self.subTest(name=name, damage=damage):
                    self.index(name).unlink() if content is None else self.index(name).write_bytes(content)
                    before = self.files()
                    for text, language in (("ASK { <urn:s1> ?p ?o }", "sparql"), ("CLEAR ALL", "sparql11-update")):
                        self.assert_failed(run(self.command(text, language=language)), f"damaged: '.*log-{name}.db'")
                    self.assertEqual(self.files(), before)
            self.index(name).write_bytes(whole)
        self.assertEqual(len(self.state()), 1001)

    def test_an_update_keeps_every_index_whatever_the_options(self) -> None:
        self.name = self.new_name()
        self.output(run(self.command("INSERT DATA { GRAPH <urn:g> { <urn:ash> <urn:is> 1 } }", options="index-predicates='yes'")))
        self.output(run(self.command("DELETE WHERE { ?s ?p 1 } ; INSERT DATA { <urn:elm> <urn:is> 2 }", options="contexts='no'")))
        found = self.output(run(self.command("SELECT ?s { ?s <urn:is> ?o }", language="sparql", options="index-predicates='yes'")))
        self.assertEqual(("urn:ash" in found, "urn:elm" in found), (False, True))
        self.assertEqual(self.column("SELECT ?g { GRAPH ?g {} }"), [])

    def test_a_store_without_contexts_stays_so(self) -> None:
        self.name = self.new_name()
        self.output(run(self.command("INSERT DATA { <urn:ash> <urn:is> <urn:tree> }", options="contexts='no'")))
        self.assert_refused("INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } }", "has no contexts")
        self.assertFalse(self.index("contexts").exists())

    def test_what_redland_cannot_encode_is_refused(self) -> None:
        self.assert_refused(f"INSERT DATA {{ <urn:s> <urn:p> <urn:{'x' * 70_000}> }}", "too long")
        self.assert_refused(f"INSERT DATA {{ <urn:s> <urn:p> 'a'@en{'-abcdefgh' * 30} }}", "too long")
        self.assert_failed(run(self.command("CLEAR ALL", options="write='no'")), "write='no'")

    def test_an_applications_update_is_saved_at_once_or_fails(self) -> None:
        printed = self.application(f"""
            import resource, signal
            update("INSERT DATA {{ <urn:elm> <urn:is> <urn:tree> }}")
            pause()
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))
            print("too large" in failure("{numbered('p', 300)}"), count())""", lambda: self.assertEqual(len(self.state()), 2))
        self.assertEqual(printed, ["True 2"])
