"""The file store."""

from pathlib import Path

from harness.file_stores import ReplacesFiles
from harness.persistent_stores import CreatesStores, StoreTests, numbered
from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.terms import XSD

ELM = "INSERT DATA { <urn:elm> <urn:is> <urn:tree> }"


class FileStore(ReplacesFiles, StoreTests, CreatesStores, Scenario):
    kind = "file"
    syntax = "ntriples"

    def options(self) -> str:
        return f"format='{self.syntax}'"

    def test_a_file_that_cannot_be_parsed_is_left_alone(self) -> None:
        text = "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> broken .\n<urn:a> <urn:b> <urn:d> .\n"
        Path(self.name).write_text(text)
        for request, language in ((ELM, "sparql11-update"), ("ASK { ?s ?p ?o }", "sparql")):
            self.assert_failed(run(self.command(request, language=language)), "log - line 2")
        self.assertEqual(self.files(), {"log": text.encode()})

    def test_named_graphs_are_never_dropped(self) -> None:
        self.assert_refused("INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } }", "has no contexts")
        self.syntax = "nquads"
        Path(self.name).write_text("<urn:ash> <urn:is> <urn:tree> <urn:g> .\n")
        self.assert_refused(ELM, "named graphs")

    def test_what_the_syntax_cannot_hold_is_refused(self) -> None:
        self.syntax, self.name = "rdfxml", self.new_name()
        self.create()
        for statement in ("<urn:s> <urn:p/> 1", "<urn:s> <urn:p> 'a\\u0001'", "<urn:s> <urn:p> 'a\\u0000b'"):
            self.assert_refused(f"INSERT DATA {{ {statement} }}", "cannot be saved as rdfxml")
        self.syntax = "guess"
        self.assert_failed(run(self.command(ELM)), "format 'guess'")

    def test_an_empty_file_is_an_empty_store(self) -> None:
        self.update("CLEAR ALL")
        self.assertEqual((self.files(), self.state()), ({"log": b""}, []))
        self.syntax = "rdfxml"
        self.update(ELM)
        self.assertEqual(len(self.state()), 1)

    def test_terms_keep_their_spelling(self) -> None:
        Path(self.name).write_text(f'<urn:s> <urn:p> "a"^^<{XSD}string> .\n')
        self.update(ELM)
        self.assertIn(f'"a"^^<{XSD}string>', Path(self.name).read_text())

    def test_turtle_keeps_its_prefixes_and_odd_shapes(self) -> None:
        self.syntax, self.name = "turtle", self.new_name()
        Path(self.name).write_text(f'@prefix u: <urn:> . _:a u:twin _:b . _:b u:twin _:a ; u:size "5"^^<{XSD}decimal> .')
        self.update(ELM)
        self.assertIn('u:size "5"^^xsd:decimal', Path(self.name).read_text())
        self.assertEqual(len(self.state()), 4)

    def test_an_applications_update_is_saved_at_once_or_fails(self) -> None:
        printed = self.application(f"""
            import resource, signal
            model.append(statement("urn:oak", "urn:is", "urn:tree"))
            update("{ELM}")
            pause()
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))
            print("too large" in failure("{numbered('p', 300)}"), count())""", lambda: self.assertEqual(len(self.state()), 3))
        self.assertEqual((printed, len(self.state())), (["True 3"], 3))

    def test_an_application_does_not_undo_another_programs_update(self) -> None:
        printed = self.application("""
            pause()
            print("has changed" in failure("CLEAR ALL"))""", lambda: self.update(ELM))
        self.assertEqual((printed, len(self.state())), (["True"], 2))

    def test_a_uri_store_refuses_updates(self) -> None:
        store = f"uri:{self.file('data.ttl', '<urn:a> <urn:b> <urn:c> .')}"
        self.assert_failed(run([ROQET_EXT, "-q", "--store", store, "-i", "sparql11-update", "-e", ELM]), "read-only|cannot open")
