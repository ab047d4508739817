"""roqet-ext's own flags, and those of roqet that must keep working."""

import sqlite3
from contextlib import closing

from harness.product import ROOT, ROQET_EXT, run
from harness.scenario import Scenario

DATA = (ROOT / "examples/voyages.ttl").as_uri()
NAMES = "SELECT ?name { ?ship <http://example.org/name> ?name } ORDER BY ?name LIMIT 2"
COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"


class RoqetFlags(Scenario):
    def test_output_and_status_are_those_of_stock_roqet(self) -> None:
        for flags in ([], ["-c"], ["-n"], ["-d", "sparql"], ["-d", "structure"], ["-f", "noNet"], ["-r", "tsv"], ["-f", "nonsense"]):
            with self.subTest(flags):
                stock, ours = (run([program, "-W0", *flags, "-D", DATA, "-e", NAMES]) for program in ("roqet", ROQET_EXT))
                self.assertEqual((ours.returncode, ours.stdout, ours.stderr.replace(b"roqet-ext --", b"roqet --")), (stock.returncode, stock.stdout, stock.stderr))

    def test_a_warning_gives_status_2(self) -> None:
        query = "SELECT (<urn:unknown>() AS ?x) {}"
        self.assertEqual(run([ROQET_EXT, "-e", query]).returncode, 2)
        self.assertEqual(run([ROQET_EXT, "-W", "0", "-e", query]).returncode, 0)

    def test_a_dry_run_checks_but_does_not_run(self) -> None:
        self.assertEqual(self.rows("-n", "-D", "missing.ttl", "-e", "ASK { ?s <urn:p>+ ?o }"), [])
        self.assert_fails("syntax error", "-n", "-e", "ASK {")

    def test_the_query_may_come_on_standard_input(self) -> None:
        done = run([ROQET_EXT, "-q", "-r", "csv", "-D", DATA, "-", "urn:base"], stdin=NAMES.encode())
        self.assertEqual(self.output(done).split(), ["name", "Beagle", "Golden", "Hind"])

    def test_a_missing_file_is_named(self) -> None:
        self.assert_fails("cannot read the file 'missing.ttl': No such file", "-D", "missing.ttl", "-e", COUNT)
        self.assert_fails("cannot read the file 'missing.rq': No such file", "missing.rq")


class OwnFlags(Scenario):
    def test_explain(self) -> None:
        done = run([ROQET_EXT, "-q", "--explain", "-D", DATA, "-e", NAMES])
        self.assertRegex(done.stderr.decode(), r"(?s)Slice\(.*BGP\(.*top 2 by \?name.*scan \?ship")

    def test_time(self) -> None:
        done = run([ROQET_EXT, "-q", "--time", "-D", DATA, "-e", NAMES])
        self.assertRegex(done.stderr.decode(), r"\Aroqet-ext: load \d+\.\d ms, query \d+\.\d ms\n\Z")

    def test_help_and_version(self) -> None:
        self.assertRegex(self.output(run([ROQET_EXT, "--help"])), "(?s)--sandbox.*ldscript.*versa")
        self.assertRegex(self.output(run([ROQET_EXT, "--version"])), r"roqet-ext \d.* on Rasqal 0\.9\.33")

    def test_a_wrong_value_is_named(self) -> None:
        self.assert_fails("'soon' is not a timeout", "--timeout", "soon", "-e", COUNT)
        self.assert_fails("there is no limit 'depth'", "--limit", "depth=3", "-e", COUNT)
        self.assert_fails("--library needs a value", "--library")


class PersistentStores(Scenario):
    def test_data_is_loaded_once_and_kept(self) -> None:
        for kind in ("sqlite", "hashes"):
            with self.subTest(kind):
                store = ["--store", f"{kind}:{self.folder}/{kind}"]
                self.assert_fails(f"there is no {kind} store", *store, "-e", COUNT)
                self.rows(*store, "-i", "sparql11-update", "-e", f"LOAD <{DATA}>")
                self.rows(*store, "-i", "sparql11-update", "-e", "INSERT DATA { GRAPH <urn:g> { <urn:a> <urn:b> 1 } }")
                self.assertEqual(self.rows(*store, "-e", COUNT), ["30"])
                self.assertEqual(self.rows("--default-graph", "unnamed", *store, "-e", COUNT), ["29"])
                self.assertEqual(self.rows("--store", store[1] + ":new='yes'", "-e", COUNT), ["30"])

    def test_a_new_sqlite_store_finds_terms_without_scanning(self) -> None:
        self.rows("--store", f"sqlite:{self.folder}/db", "-i", "sparql11-update", "-e", "INSERT DATA { [] <urn:b> 1 }")
        with closing(sqlite3.connect(f"{self.folder}/db")) as database:
            for lookup in ("literals WHERE text = '1'", "blanks WHERE blank = 'b'", "triples WHERE subjectBlank = 1"):
                with self.subTest(lookup):
                    self.assertIn("USING INDEX", database.execute(f"EXPLAIN QUERY PLAN SELECT rowid, * FROM {lookup}").fetchone()[3].replace("COVERING ", ""))

    def test_a_file_that_is_no_store_is_left_alone(self) -> None:
        notes = self.file("notes.txt", "These are not triples. " * 100)
        self.assert_fails("not a database", "--store", f"sqlite:{notes}", "-i", "ldscript", "-e", "INSERT DATA { <urn:a> <urn:b> 1 }")
        self.assertEqual(notes.read_text(), "These are not triples. " * 100)

    def test_what_a_store_cannot_hold_is_refused(self) -> None:
        update = ["--store", f"sqlite:{self.folder}/db", "-i", "sparql11-update", "-e"]
        self.assert_fails("zero character", *update, r"INSERT DATA { <urn:a> <urn:b> 1, 'a\u0000b' }")
        self.assert_fails("a blank node cannot name a graph", *update, f"LOAD <{self.file('g.nq', '<urn:a> <urn:b> <urn:c> _:g .').as_uri()}>")
        self.assertEqual(self.rows(*update, COUNT), ["0"])

    def test_an_update_leaves_data_files_alone(self) -> None:
        data = self.file("data.nt", "<urn:a> <urn:b> <urn:c> .\n")
        done = run([ROQET_EXT, "-q", "-i", "sparql11-update", "-r", "ntriples", "-D", data, "-e", "CLEAR ALL"])
        self.assertEqual(self.output(done), "")
        self.assertEqual(data.read_text(), "<urn:a> <urn:b> <urn:c> .\n")
