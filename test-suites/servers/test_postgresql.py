"""The postgresql store."""

from harness.databases import PostgreSql
from harness.persistent_stores import CreatesStores
from harness.product import run
from harness.scenario import Scenario
from harness.sql_stores import JoinsTransactions, ServerStoreTests


class PostgreSqlStore(ServerStoreTests, JoinsTransactions, CreatesStores, Scenario):
    kind = "postgresql"
    server = PostgreSql()

    def statements_table(self) -> str:
        return "Statements" + self.server.sql(f"SELECT ID FROM Models WHERE Name = '{self.name}'").strip()

    def test_a_failed_write_changes_nothing(self) -> None:
        self.server.sql(f"ALTER TABLE {self.statements_table()} ADD CONSTRAINT no_graphs CHECK (Context = 0)")
        self.assert_refused("INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } }", "no_graphs")
        printed = self.application("""
            transaction("start")
            update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> }")
            print("no_graphs" in failure("MOVE DEFAULT TO <urn:g>"), transaction("commit"))""")
        self.assertEqual(printed, ["True 0"])
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash", "urn:elm"])

    def test_a_damaged_store_gives_no_short_answer(self) -> None:
        self.server.sql(f"INSERT INTO {self.statements_table()} VALUES (1, 2, 3, 0)")
        self.assert_failed(run(self.command("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", language="sparql")), "damaged")

    def test_a_name_that_redland_would_not_escape_is_refused(self) -> None:
        self.name = "it's"
        self.assert_failed(run(self.command("CLEAR ALL")), "apostrophe")
