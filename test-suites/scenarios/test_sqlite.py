"""The sqlite store."""

import sqlite3
import threading
from contextlib import closing
from pathlib import Path

from harness.file_stores import LivesInFiles
from harness.persistent_stores import CreatesStores, numbered
from harness.product import run
from harness.scenario import Scenario
from harness.sql_stores import JoinsTransactions, SqlStoreTests, WorksOnKeys


class Sqlite(LivesInFiles, SqlStoreTests, WorksOnKeys, JoinsTransactions, CreatesStores, Scenario):
    kind = "sqlite"

    def connection(self) -> sqlite3.Connection:
        return self.enterContext(closing(sqlite3.connect(self.name, isolation_level=None, check_same_thread=False)))

    def test_a_request_waits_for_another_programs_lock(self) -> None:
        other = self.connection()
        for number, lock in enumerate(["BEGIN IMMEDIATE", "BEGIN EXCLUSIVE", "BEGIN; SELECT * FROM triples"]):
            other.executescript(lock)
            request = f"INSERT DATA {{ <urn:s> <urn:p> {number} }}"
            self.assert_failed(run(self.command("CLEAR ALL", "--timeout", "0.2")), "timeout")
            release = threading.Timer(0.3, other.rollback)
            release.start()
            self.update(request)
            release.join()
        self.assertEqual(len(self.state()), 4)

    def test_a_failed_write_leaves_the_applications_transaction(self) -> None:
        self.connection().execute("CREATE TRIGGER refusal BEFORE INSERT ON literals BEGIN SELECT RAISE(ABORT, 'no literals'); END")
        printed = self.application("""
            transaction("start")
            model.append(statement("urn:elm", "urn:is", "urn:tree"))
            print("no literals" in failure("CLEAR ALL ; INSERT DATA { <urn:s> <urn:p> 1 }"), transaction("commit"))""")
        self.assertEqual(printed, ["True 0"])
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash", "urn:elm"])

    def test_a_blank_node_cannot_name_a_graph(self) -> None:
        self.assert_refused("INSERT DATA { <urn:s> <urn:p> 1 } ; LOAD <" + self.file("blank.nq", "<urn:s> <urn:p> <urn:o> _:g .\n").as_uri() + ">",
                            "blank node")

    def test_a_damaged_store_gives_no_short_answer(self) -> None:
        self.update(numbered("p", 2000))
        query = self.command("SELECT (COUNT(STR(?s)) AS ?n) { ?s ?p ?o }", language="sparql")
        self.connection().execute("DELETE FROM uris WHERE uri = 'urn:s1000'")
        self.assert_failed(run(query), "damaged")
        with open(self.name, "r+b") as file:
            file.truncate(Path(self.name).stat().st_size // 2)
        self.assert_failed(run(query), "malformed")

    def test_a_text_is_fetched_only_if_it_is_needed(self) -> None:
        self.load_people(range(100))
        self.connection().execute("DELETE FROM literals WHERE text = 'name 7'")
        self.assertEqual(self.count("?a <urn:name> ?n . ?b <urn:name> ?n"), 100)
        self.assert_failed(run(self.command("SELECT ?n { <urn:p7> <urn:name> ?n }", language="sparql")), "damaged")

    def test_a_selective_query_reads_little_of_the_file(self) -> None:
        self.create_as_stock_redland()
        self.load_people(range(40000))
        printed = self.application("""
            def bytes_read():
                return int(open("/proc/self/io").read().split()[1])
            for pattern in ("?a <urn:city> ?c ; <urn:name> 'name 7' ; <urn:knows> [ <urn:at> ?b ]", "?s ?p <urn:p9>", "GRAPH ?g { ?s ?p ?o }"):
                before = bytes_read()
                print(count(pattern), bytes_read() - before)""")
        self.assertEqual([line.split()[0] for line in printed], ["2", "2", "0"])
        self.assertLess(max(int(line.split()[1]) for line in printed), Path(self.name).stat().st_size / 20)

    def test_rows_that_repeat_are_one_term_and_one_statement(self) -> None:
        self.create_as_stock_redland()
        self.update("INSERT DATA { <urn:tree> <urn:name> 'tree' }")
        self.connection().executescript("""
            INSERT INTO uris SELECT id + 100, uri FROM uris; INSERT INTO literals SELECT id + 100, text, language, datatype FROM literals;
            INSERT INTO triples SELECT * FROM triples;
            INSERT INTO triples SELECT subjectUri + 100, NULL, predicateUri, objectUri, NULL, objectLiteral + 100, NULL FROM triples""")
        for _ in ("with Redland's indexes", "with ours"):
            self.assertEqual(self.column("SELECT ?n { ?s <urn:is> ?o . ?o <urn:name> ?n }"), ["tree"])
            self.assertEqual(self.count("?s ?p 'tree'"), 1)
            self.load_people(range(2000))
        self.update("DELETE DATA { <urn:ash> <urn:is> <urn:tree> }")
        self.assertNotIn("urn:ash", self.stock("serialize", "ntriples"))

    def test_an_open_result_ignores_rows_whose_ids_are_used_twice(self) -> None:
        self.update(numbered("p", 600))
        printed = self.application("""
            rows = iter(results("SELECT ?o { { ?s <urn:p> ?o } UNION { ?s <urn:is> ?o } }"))
            next(rows)
            transaction("start")
            for name in ("urn:elm", "urn:fir"):
                model.append(statement("urn:ash", "urn:is", name))
            transaction("rollback")
            model.append(statement("urn:ash", "urn:is", "urn:oak"))
            print(*[str(row["o"]) for row in rows][599:])
            del rows""")
        self.assertEqual(printed, ["urn:tree"])

    def test_stock_redland_still_finds_a_triple_by_its_subject(self) -> None:
        plan = self.connection().execute(
            "EXPLAIN QUERY PLAN SELECT 1 FROM triples WHERE subjectUri=1 AND predicateUri=2 AND objectUri=3 AND contextUri=4").fetchall()
        self.assertIn("spindex", str(plan))

    def test_an_unknown_schema_is_left_to_librdf(self) -> None:
        self.connection().execute("ALTER TABLE triples ADD COLUMN added TEXT DEFAULT 'today'")
        self.update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> . GRAPH <urn:g> { <urn:s> <urn:p> 1 } } ; DELETE WHERE { <urn:ash> ?p ?o }")
        self.assertEqual(self.column("SELECT ?s { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"), ["urn:elm", "urn:s"])
        self.assertEqual(self.connection().execute("SELECT added FROM triples").fetchall(), [("today",)] * 2)

    def test_another_programs_database_is_left_alone(self) -> None:
        self.name = self.new_name()
        other = self.connection()
        other.execute("CREATE TABLE accounts (name)")
        self.assert_failed(run(self.command("INSERT DATA { <urn:s> <urn:p> 1 }")), "no such table")
        self.assertEqual(other.execute("SELECT name FROM sqlite_master").fetchall(), [("accounts",)])
