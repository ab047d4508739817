"""The same questions in each of the programs that can load the plugin."""

from harness.product import BUILD, ROOT, module_path, run
from harness.scenario import Scenario

DATA = ROOT / "examples/voyages.ttl"
QUERY = ROOT / "examples/voyages.rq"
ANSWER = ["ship,days", "ÉTOILE,813", "GOLDEN HIND,1018", "VICTORIA,1082", "BEAGLE,1741"]
PRELOAD = {"LD_PRELOAD": str(BUILD / "lib/librasqal-ext.so")}
OTHER_LANGUAGES = {
    "ldscript": "select (xt:size(xt:iota(3)) as n) {}",
    "versa": "length([1, 2, 3])",
}
PYTHON_HOST = """
import RDF, sys
model = RDF.Model(RDF.Storage(storage_name=sys.argv[1], name="ships", options_string=""))
RDF.Parser(name="turtle").parse_into_model(model, sys.argv[2])
print("ship,days")
for row in RDF.Query(open(sys.argv[3]).read(), query_language="sparql").execute(model):
    print(row["ship"], row["days"].literal_value["string"], sep=",")
"""


class Hosts(Scenario):
    def rdfproc(self, *arguments: str, store: str = "sqlite") -> str:
        return self.output(run(["rdfproc", "-q", "-r", "csv", "-s", store, *arguments], module_path()))

    def test_preloaded_into_roqet(self) -> None:
        done = run(["roqet", "-q", "-r", "csv", "-D", DATA.as_uri(), QUERY.as_uri()], PRELOAD)
        self.assertEqual(self.output(done).splitlines(), ANSWER)

    def test_module_in_rdfproc(self) -> None:
        store = str(self.folder / "ships.db")
        self.rdfproc("-n", store, "add", "urn:a", "urn:b", "urn:c")
        self.rdfproc(store, "query", "sparql11-update", "-", f"LOAD <{DATA.as_uri()}>")
        self.assertEqual(self.rdfproc(store, "query", "sparql", "-", QUERY.read_text()).splitlines(), ANSWER)
        for language, query in OTHER_LANGUAGES.items():
            with self.subTest(language):
                self.assertEqual(float(self.rdfproc(store, "query", language, "-", query).split()[1]), 3)

    def test_a_selector_and_a_tequila_graph_in_rdfproc(self) -> None:
        store = str(self.folder / "ships.db")
        self.rdfproc("-n", store, "add", "urn:a", "urn:b", "urn:c")
        self.assertEqual(self.rdfproc(store, "query", "selector", "-", "PREFIX u: <urn:>\nSTART u:a\nu:b").split()[1:], ["urn:c"])
        command = ["rdfproc", "-q", "-r", "ntriples", "-s", "sqlite", store, "query", "tequila", "-", "get { ?s ?p ?o. }"]
        self.assertEqual(self.output(run(command, module_path())), "<urn:a> <urn:b> <urn:c> .\n")

    def test_module_in_python(self) -> None:
        for storage in ("indexed", "memory", "trees"):
            with self.subTest(storage):
                # Debian's own Python has the RDF module.
                command = ["/usr/bin/python3", "-X", "utf8", "-c", PYTHON_HOST, storage, DATA.as_uri(), QUERY]
                done = run(command, module_path() | {"LSAN_OPTIONS": "detect_leaks=0"})
                self.assertEqual(self.output(done).splitlines(), ANSWER)

    def test_linked_into_a_c_program(self) -> None:
        load = self.file("load.ru", f"LOAD <{DATA.as_uri()}>")
        done = run([BUILD / "test-suites/store-host", "memory", "ships", "", "csv", "sparql11-update", load, "sparql", QUERY])
        self.assertEqual(self.output(done).splitlines(), ANSWER)

    def test_another_version_of_rasqal_is_left_alone(self) -> None:
        preload = {"LD_PRELOAD": f"{BUILD}/test-suites/libother-rasqal.so:{PRELOAD['LD_PRELOAD']}"}
        listing = run([BUILD / "test-suites/store-host", "memory", "ships", "", "csv", "sparql", QUERY], preload)
        self.assertIn("this is Rasqal 0.9.99", listing.stderr.decode())
        self.assertEqual(listing.returncode, 1)
        done = run(["roqet", "-h"], preload)
        self.assertIn("rasqal-ext is not loaded", done.stderr.decode())
        self.assertNotIn("ldscript", self.output(done))
