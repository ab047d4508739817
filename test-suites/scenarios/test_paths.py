"""How roqet finds the files and the query that its command line names."""

from pathlib import Path

from harness.product import PRELOAD, ROQET_EXT, run
from harness.scenario import Scenario

OBJECTS = "SELECT ?o { ?s ?p ?o } ORDER BY ?o"
GRAPHS = "SELECT ?g { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g"


class Paths(Scenario):
    def data(self, name: str) -> Path:
        return self.file(name, f'<urn:s> <urn:p> "{Path(name).name}" .')

    def rows_in(self, folder: Path, *arguments: str | Path, stdin: bytes = b"") -> list[str]:
        return self.output(run([ROQET_EXT, "-q", "-r", "csv", *arguments], stdin=stdin, folder=folder)).splitlines()[1:]

    def test_a_path_is_a_path(self) -> None:
        self.data("draft")
        for name in ("draft#2.nt", "draft?.nt", "100%41.nt", "a:b.nt", "{a|b}.nt"):
            with self.subTest(name):
                self.data(name)
                self.assertEqual(self.rows_in(self.folder, "-D", name, "-e", OBJECTS), [name])

    def test_dots_in_a_path(self) -> None:
        top, inner = self.data("a.nt"), self.data("one/two/a.nt")
        (self.folder / "link").symlink_to(self.data("one/two/three/b.nt").parent)
        for path, file in (("./one/../a.nt", top), ("link/../a.nt", inner)):
            with self.subTest(path):
                self.assertEqual(self.rows_in(self.folder, "-G", path, "-e", GRAPHS), [file.as_uri()])

    def test_everything_loads_in_an_odd_folder(self) -> None:
        for name in ("C#", "what?", "a b%20", "caf\udce9"):
            with self.subTest(name):
                folder = self.data(f"{name}/a.nt").parent
                self.file(f"{name}/library.rq", "function <urn:f>(?x) { ?x }")
                text = "SELECT (<urn:f>(?o) AS ?x) FROM <a.nt> { ?s ?p ?o }"
                self.file(f"{name}/q.rq", text)
                for query in (["q.rq"], ["-e", text], ["-"]):
                    self.assertEqual(self.rows_in(folder, "--library", "library.rq", *query, stdin=text.encode()), ["a.nt"])
                store = ["--store", "file:a.nt:format='ntriples'"]
                self.rows_in(folder, *store, "-i", "sparql11-update", "-e", "INSERT DATA { <urn:s> <urn:p> 'b' }")
                self.assertEqual(self.rows_in(folder, *store, "-e", OBJECTS), ["a.nt", "b"])

    def test_a_query_on_standard_input(self) -> None:
        self.assertEqual(self.rows_in(self.folder, "-", self.data("a.nt"), stdin=OBJECTS.encode("utf-16")), ["a.nt"])
        self.assertEqual(self.rows_in(self.folder, "-", "http://example.org/", stdin=b"SELECT (<a> AS ?x) {}"), ["http://example.org/a"])
        self.assert_fails("both the query and data", "-D", "-", "-")

    def test_a_folder(self) -> None:
        files = [self.data(f"data/{name}") for name in ("a.ttl", "deeper/b.NT", "deeper/c.owl")]
        for other in ("README.md", "package.json", ".hidden.ttl", ".git/d.ttl"):
            self.file(f"data/{other}", "not RDF")
        (self.folder / "data/deeper/circle").symlink_to("..")
        self.assertEqual(self.rows("-D", self.folder / "data", "-e", OBJECTS), [file.name for file in files])
        self.assertEqual(self.rows("-G", f"{self.folder}/data/", "-e", GRAPHS), [file.as_uri() for file in files])
        self.assert_fails("holds no file", "-D", self.file("other/notes.txt", "").parent, "-e", OBJECTS)

    def test_further_words_are_data(self) -> None:
        a, b, c = (self.data(name) for name in ("a.ttl", "b.nt", "part-3"))
        query = self.file("q.rq", OBJECTS)
        for words in (["-D", a, b, c, "-e", OBJECTS], [query, a, b, c], ["-D", a, b, query, c, "http://example.org/base.ttl"]):
            with self.subTest(words):
                self.assertEqual(self.rows(*words), ["a.ttl", "b.nt", "part-3"])
        self.assertEqual(self.rows("-G", a, b, "-e", GRAPHS, c), [a.as_uri(), b.as_uri()])
        self.assertEqual(self.output(run(["roqet", "-q", "-r", "csv", query, a], PRELOAD)).split(), ["o", "a.ttl"])
        self.assert_fails("missing.ttl.*No such file", query, self.folder / "missing.ttl")

    def test_other_words_are_still_the_base(self) -> None:
        query = self.file("q.rq", "SELECT ?x { BIND (<x> AS ?x) FILTER NOT EXISTS { ?s ?p ?o } }")
        for base in (self.data("a.ttl").as_uri(), query, f"{self.folder}/"):
            with self.subTest(base):
                self.assertRegex(self.rows(query, base)[0], f"^(file://)?{self.folder}/x$")

    def test_the_default_graph_of_files(self) -> None:
        data = self.file("a.nq", '<urn:s> <urn:p> "x" <urn:g> .\n<urn:s> <urn:p> "x" <urn:h> .')
        self.assertEqual(self.rows("--default-graph=union", "-D", data, "-G", self.data("b.nt"), "-e", OBJECTS), ["b.nt", "x"])
        hinted = [["-e", OBJECTS], ["-e", "ASK { <urn:s> <urn:p>+ ?o }"], ["-e", "DESCRIBE <urn:s>"], ["-i", "versa", "-e", "all()"]]
        silent = [["-e", GRAPHS], ["-e", "SELECT * FROM <urn:g> { ?s ?p ?o }"], ["-e", "ASK {}"], [self.data("b.nt"), "-e", OBJECTS], ["--dump"]]
        for arguments in hinted + silent:
            with self.subTest(arguments):
                done = run([ROQET_EXT, "-q", "-D", data, *arguments])
                self.output(done)
                self.assertEqual(done.stderr.count(b"--default-graph union"), 1 if arguments in hinted else 0)
