"""The postgresql store."""

from harness.databases import PostgreSql
from harness.persistent_stores import CreatesStores
from harness.product import run
from harness.relay import relaying
from harness.scenario import Scenario
from harness.sql_stores import JoinsTransactions, ServerStoreTests, WorksOnKeys


class PostgreSqlStore(ServerStoreTests, WorksOnKeys, JoinsTransactions, CreatesStores, Scenario):
    kind = "postgresql"
    server = PostgreSql()

    def statements_table(self) -> str:
        return "Statements" + self.server.sql(f"SELECT ID FROM Models WHERE Name = '{self.name}'").strip()

    def tearDown(self) -> None:
        # The models share this table, and one odd literal in it keeps all their joins from the server.
        self.server.sql("DELETE FROM Literals")

    def bytes_for(self, query: str) -> int:
        """What a request exchanges with the server."""
        with relaying(self.server.port) as relay:
            self.output(run(self.command(query, language="sparql", options=self.server.options(relay.port))))
        return relay.bytes

    def test_a_join_is_done_by_the_server(self) -> None:
        self.load_people(range(10000))
        cycle = "?a <urn:knows> ?b . ?b <urn:knows> ?a"
        self.assertIn("one join in the store", self.plan(cycle))
        self.assertEqual(self.count(cycle), 0)
        self.assertLess(self.bytes_for(f"SELECT * {{ {cycle} }}"), self.bytes_for("SELECT * { ?a <urn:knows> ?b }") / 4)
        self.assertEqual(self.count("?a <urn:knows> ?b . ?b <urn:knows> ?c . ?a <urn:knows> ?c"), 9999)

    def test_a_limit_and_a_timeout_end_a_join(self) -> None:
        self.load_people(range(10000))
        crowds = "?a <urn:city> ?c . ?b <urn:city> ?c . ?d <urn:city> ?c"
        self.assertEqual(len(self.select(f"SELECT * {{ {crowds} }} LIMIT 5")), 5)
        self.assert_failed(run(self.command(f"SELECT (COUNT(*) AS ?n) {{ {crowds} }}", "--timeout", "0.5", language="sparql")), "timeout")

    def test_a_join_gives_each_solution_once(self) -> None:
        chain = "<urn:a> <urn:p> <urn:b> . <urn:b> <urn:q> 1"
        self.update(f"INSERT DATA {{ {chain} GRAPH <urn:g> {{ {chain} }} GRAPH <urn:h> {{ <urn:b> <urn:q> 1, 2 }} }}")
        self.server.sql(f"INSERT INTO {self.statements_table()} SELECT * FROM {self.statements_table()}")
        join = "?a <urn:p> ?b . ?b <urn:q> ?n"
        self.assertEqual([self.count(pattern) for pattern in (join, f"GRAPH ?g {{ {join} }}", f"GRAPH <urn:h> {{ {join} }}")], [1, 1, 0])
        in_union = self.output(run(self.command(f"SELECT ?n {{ {join} }}", "-r", "csv", language="sparql")))
        self.assertEqual(sorted(in_union.split()), ["1", "2", "n"])

    def test_a_join_sees_the_requests_own_changes(self) -> None:
        self.update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> . <urn:tree> <urn:is> <urn:plant> } ; DELETE WHERE { <urn:ash> ?p ?o } ;"
                    "INSERT { ?a <urn:isOf> ?c } WHERE { ?a <urn:is> ?b . ?b <urn:is> ?c }")
        self.assertEqual(self.column("SELECT ?a { ?a <urn:isOf> ?c }"), ["urn:elm"])

    def test_a_join_for_each_of_many_rows(self) -> None:
        self.load_people(range(100))
        self.assertEqual(self.count("?a <urn:name> ?n FILTER EXISTS { ?a <urn:knows> ?b . ?b <urn:city> <urn:c0> }"), 18)
        self.assertEqual(self.count("?a <urn:name> ?n OPTIONAL { ?a <urn:knows> ?b . ?b <urn:name> ?m }"), 198)

    def test_a_joined_literal_keeps_its_spelling(self) -> None:
        self.stock_parse('<urn:ash> <urn:name> "ash"@en-GB .')
        self.assertIn("en-GB", self.output(run(self.command("SELECT ?s ?n { ?s <urn:is> ?o ; <urn:name> ?n }", language="sparql"))))

    def test_a_load_that_fails_changes_nothing(self) -> None:
        self.server.sql(f"ALTER TABLE {self.statements_table()} ADD CONSTRAINT no_loops CHECK (Subject <> Object)")
        triples = "".join(f"<urn:s{n}> <urn:p> <urn:s{min(n + 1, 59999)}> .\n" for n in range(60000))
        self.assert_refused(f"LOAD <{self.file('loop.nt', triples).as_uri()}>", "no_loops")

    def test_an_unknown_schema_is_left_to_librdf(self) -> None:
        self.server.sql(f"ALTER TABLE {self.statements_table()} ADD COLUMN added text DEFAULT 'today'")
        self.update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> . <urn:tree> <urn:is> 'plant' } ; DELETE WHERE { <urn:ash> ?p ?o }")
        join = "?a <urn:is> ?b . ?b <urn:is> ?c"
        self.assertEqual(self.column(f"SELECT ?a {{ {join} }}"), ["urn:elm"])
        self.assertNotIn("in the store", self.plan(join))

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
