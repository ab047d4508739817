"""The mysql store: in InnoDB as --store creates it, and in MyISAM as stock Redland does."""

from harness.databases import MariaDb
from harness.persistent_stores import CreatesStores
from harness.product import run
from harness.scenario import Scenario
from harness.sql_stores import RefusesTransactions, ServerStoreTests


class MySqlTests(ServerStoreTests, RefusesTransactions):
    kind = "mysql"

    def statements_table(self) -> str:
        return "Statements" + self.server.sql(f"SELECT ID FROM Models WHERE Name = '{self.name}'").strip()

    def test_a_failed_write_changes_nothing(self) -> None:
        self.update("INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } }")
        table = self.statements_table()
        old_graph = self.server.sql("SELECT ID FROM Resources WHERE URI = 'urn:g'").strip()
        for event, test in (("INSERT", f"NEW.Context NOT IN (0, {old_graph})"), ("DELETE", f"OLD.Context = {old_graph}")):
            self.server.sql(f"DELIMITER //\nCREATE OR REPLACE TRIGGER refusal BEFORE {event} ON {table} FOR EACH ROW "
                            f"IF {test} THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'no graphs'; END IF")
            self.assert_refused("MOVE <urn:g> TO <urn:h>", "no graphs")

    def test_an_iri_that_is_too_long_is_refused(self) -> None:
        self.assert_refused(f"INSERT DATA {{ <urn:s> <urn:p> <urn:{'x' * 70_000}> }}", "too long")


class InnoDb(MySqlTests, CreatesStores, Scenario):
    server = MariaDb("latin1")


class MyIsam(MySqlTests, Scenario):
    server = MariaDb("utf8mb4")

    def create(self) -> None:
        self.stock("add", "urn:ash", "urn:is", "urn:tree", flags=("-n",))

    def test_what_the_tables_character_set_lacks_is_refused(self) -> None:
        self.update("INSERT DATA { <urn:s> <urn:p> 'mangled 😀' }")
        self.server.sql("SET sql_mode = ''; ALTER TABLE Literals CONVERT TO CHARACTER SET latin1; SET GLOBAL sql_mode = ''")
        self.addCleanup(self.server.sql, "ALTER TABLE Literals CONVERT TO CHARACTER SET utf8mb4; SET GLOBAL sql_mode = DEFAULT")
        self.assert_refused("INSERT DATA { <urn:s> <urn:p> '😀' }", "Incorrect string value")
        self.assertEqual(self.column("SELECT ?o { <urn:s> ?p ?o . ?s <urn:p> ?o }"), ["mangled ?"])
        self.update("DELETE WHERE { <urn:s> ?p ?o }")
        self.assertEqual(len(self.state()), 1)

    def test_an_update_that_cannot_be_undone_says_so(self) -> None:
        self.server.sql(f"CREATE TRIGGER no_deletions BEFORE DELETE ON {self.statements_table()} FOR EACH ROW SIGNAL SQLSTATE '45000'")
        self.assert_failed(run(self.command("MOVE DEFAULT TO <urn:g>")), "half done")

    def test_a_name_that_redland_would_not_escape_is_refused(self) -> None:
        self.name = "back\\slash"
        self.assert_failed(run(self.command("CLEAR ALL")), "backslash")
