"""The same questions in each of the programs that can load the plugin."""

from harness.hosts import PYTHON, require_host
from harness.product import BUILD, PRELOAD, ROOT, module_path, run
from harness.scenario import Scenario

DATA = ROOT / "examples/voyages.ttl"
QUERY = ROOT / "examples/voyages.rq"
ANSWER = ["ship,days", "ÉTOILE,813", "GOLDEN HIND,1018", "VICTORIA,1082", "BEAGLE,1741"]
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

    def test_a_transformation_in_rdfproc(self) -> None:
        store = str(self.folder / "ships.db")
        self.rdfproc("-n", store, "add", "urn:a", "urn:b", "urn:c")
        self.assertEqual(self.rdfproc(store, "query", "sttl", "-", "template { ?s '~' ?o } where { ?s ?p ?o }").split(), ["out", "<urn:a>~<urn:c>"])

    def test_module_in_python(self) -> None:
        require_host("python3-librdf")
        for storage in ("indexed", "memory", "trees"):
            with self.subTest(storage):
                command = [PYTHON, "-X", "utf8", "-c", PYTHON_HOST, storage, DATA.as_uri(), QUERY]
                done = run(command, module_path() | {"LSAN_OPTIONS": "detect_leaks=0"})
                self.assertEqual(self.output(done).splitlines(), ANSWER)

    def test_linked_into_a_c_program(self) -> None:
        load = self.file("load.ru", f"LOAD <{DATA.as_uri()}>")
        done = run([BUILD / "test-suites/store-host", "memory", "ships", "", "csv", "sparql11-update", load, "sparql", QUERY])
        self.assertEqual(self.output(done).splitlines(), ANSWER)

    def test_one_process_can_go_without_it(self) -> None:
        product = "SELECT (65536 * 65536 AS ?n) {}"
        for command, plugin in ((["rdfproc", "-q", "-r", "csv", "-s", "memory", "x", "query", "sparql", "-", product], module_path()),
                                (["roqet", "-q", "-r", "csv", "-e", product], PRELOAD)):
            with self.subTest(command[0]):
                stock, disabled = run(command), run(command, plugin | {"RASQAL_EXT_DISABLE": "1"})
                self.assertEqual((disabled.stdout, disabled.stderr), (stock.stdout, stock.stderr))
                self.assertNotIn(b"4294967296", stock.stdout)
                self.assertIn(b"4294967296", run(command, plugin | {"RASQAL_EXT_DISABLE": "0"}).stdout)

    def test_only_roqet_ext_refuses_what_stock_accepts(self) -> None:
        query = ["-D", DATA.as_uri(), "-e", r'SELECT ?name { ?s ?p ?name FILTER REGEX(?name, "Spr\.?ay") }']
        lax = run(["roqet", "-q", "-W", "50", "-r", "csv", *query], PRELOAD)
        self.assertEqual(lax.stdout.split(), [b"name", b"Spray"])
        self.assertRegex(lax.stderr.decode(), "Warning.*stock Rasqal runs this query.*escape")
        self.assert_fails("escape", *query)
        self.assertEqual(run(["roqet", "-q", *query], PRELOAD | {"RASQAL_EXT_STRICT": "1"}).returncode, 1)

    def test_another_version_of_rasqal_is_left_alone(self) -> None:
        preload = {"LD_PRELOAD": f"{BUILD}/test-suites/libother-rasqal.so:{PRELOAD['LD_PRELOAD']}"}
        listing = run([BUILD / "test-suites/store-host", "memory", "ships", "", "csv", "sparql", QUERY], preload)
        self.assertIn("this is Rasqal 0.9.99", listing.stderr.decode())
        self.assertEqual(listing.returncode, 1)
        done = run(["roqet", "-h"], preload)
        self.assertIn("rasqal-ext is not loaded", done.stderr.decode())
        self.assertNotIn("ldscript", self.output(done))
