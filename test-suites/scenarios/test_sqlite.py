"""The sqlite store."""

import sqlite3
import threading
from contextlib import closing
from pathlib import Path

from harness.file_stores import LivesInFiles
from harness.persistent_stores import CreatesStores, numbered
from harness.product import run
from harness.scenario import Scenario
from harness.sql_stores import JoinsTransactions, SqlStoreTests


class Sqlite(LivesInFiles, SqlStoreTests, JoinsTransactions, CreatesStores, Scenario):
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
        query = self.command("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", language="sparql")
        self.connection().execute("DELETE FROM uris WHERE uri = 'urn:s1000'")
        self.assert_failed(run(query), "damaged")
        with open(self.name, "r+b") as file:
            file.truncate(Path(self.name).stat().st_size // 2)
        self.assert_failed(run(query), "malformed")

    def test_another_programs_database_is_left_alone(self) -> None:
        self.name = self.new_name()
        other = self.connection()
        other.execute("CREATE TABLE accounts (name)")
        self.assert_failed(run(self.command("INSERT DATA { <urn:s> <urn:p> 1 }")), "no such table")
        self.assertEqual(other.execute("SELECT name FROM sqlite_master").fetchall(), [("accounts",)])
