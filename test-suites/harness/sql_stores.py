"""What must hold of the SQL stores besides. A store's test case mixes these in."""

import os
import random
import re
from collections.abc import Iterator

from .databases import DatabaseServer
from .persistent_stores import HoldsGraphs, StoreTests, numbered
from .product import Outcome, run
from .relay import relaying
from .terms import XSD, parse_json_results


class SqlStoreTests(StoreTests, HoldsGraphs):
    def test_a_zero_character_is_refused(self) -> None:
        self.update("INSERT DATA { <urn:s> <urn:p> 'a' }")
        self.assert_refused("INSERT DATA { <urn:s> <urn:p> 'a\\u0000b' }", "zero character")
        self.assertEqual(self.select("SELECT * { ?s ?p 'a\\u0000b' }"), [])

    def test_a_model_goes_on_after_a_failure_and_sees_other_processes(self) -> None:
        printed = self.application("""
            print("No such file" in failure("CLEAR ALL ; LOAD <file:///no/such/file.ttl>"), count())
            kept = results("ASK { ?s ?p ?o }")
            pause()
            del kept
            update("INSERT DATA { <urn:oak> <urn:is> <urn:tree> }")
            print(count(), model.size())""", lambda: self.update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> }"))
        self.assertEqual(printed, ["True 1", "3 3"])


class WorksOnKeys:
    """For the stores that are joined on their own keys, loaded in bulk, and asked for estimates."""

    def load_people(self, numbers: range) -> None:
        """Each has a name, an address that is a blank node, one of ten cities and two friends."""
        people = "".join(f"<urn:p{n}> <urn:name> 'name {n}' ; <urn:at> [ <urn:street> {n} ] ; <urn:city> <urn:c{n % 10}> ;"
                         f" <urn:knows> <urn:p{n + 1}>, <urn:p{n + 2}> .\n" for n in numbers)
        self.update(f"LOAD <{self.file('people.ttl', people).as_uri()}>")

    def stock_parse(self, turtle: str) -> None:
        self.stock("parse", self.file("theirs.ttl", turtle).as_uri(), "turtle")

    def create_as_stock_redland(self) -> None:
        self.name = self.new_name()
        self.stock("add", "urn:ash", "urn:is", "urn:tree", flags=("-n",))

    def count(self, pattern: str) -> int:
        return int(self.column(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")[0])

    def plan(self, pattern: str) -> str:
        return run(self.command(f"SELECT * {{ {pattern} }} LIMIT 1", "--explain", language="sparql")).stderr.decode()

    def test_loads_add_each_statement_once_and_stock_redland_sees_them(self) -> None:
        for create in (self.create, self.create_as_stock_redland):
            create()
            self.load_people(range(2000))
            self.load_people(range(1000, 3000))
            self.assertEqual([self.count(f"?s <urn:{name}> ?o") for name in ("name", "street", "knows")], [3000, 4000, 6000])
            self.assertEqual(self.column("SELECT ?n { ?a <urn:name> 'name 1500' ; <urn:knows> [ <urn:name> ?n ] }"), ["name 1501", "name 1502"])
            self.assertEqual(len(self.stock("serialize", "ntriples").splitlines()), 1 + 3000 * 4 + 4000 * 2)
            self.assertIn("name 2999", self.stock("find", "urn:p2999", "urn:name", "-"))

    def test_the_planner_gets_real_estimates(self) -> None:
        self.load_people(range(3000))
        for pattern, rows in {"?s ?p ?o": 18001, "?s <urn:knows> ?o": 6000, "?s <urn:city> <urn:c3>": 300, "?s ?p 'name 7'": 1}.items():
            self.assertAlmostEqual(int(re.findall(r"about (\d+)", self.plan(pattern))[0]), rows, delta=rows * 0.4, msg=pattern)
        self.assertRegex(self.plan("?a <urn:city> ?c . ?a <urn:name> 'name 7'"), r'(?s)scan [^\n]*"name 7".*scan [^\n]*city')

    def test_a_join_takes_all_spellings_of_a_term_for_one(self) -> None:
        spellings = [("'a'", f"'a'^^<{XSD}string>"), ("'b'@en", "'b'@EN"), ("'c'@en-gb", "'c'@eN-gB"),
                     ("'d'@en", "'d@en'^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral>"),
                     ("<urn:e>", "'urn:e'^^<http://www.w3.org/2007/rif#iri>")]
        for number, (usual, other) in enumerate(spellings):
            with self.subTest(other):
                self.update(f"CLEAR ALL ; INSERT DATA {{ <urn:s> <urn:p> {usual} ; <urn:is> <urn:first> . <urn:e> <urn:is> <urn:last> }}")
                self.stock_parse(f"<urn:s> <urn:p> {other} . <urn:t> <urn:q> {other} .".replace("'", '"'))
                self.assertEqual(self.count("?s <urn:p> ?o . ?t <urn:q> ?o"), 1)
                self.assertEqual(self.count("?s <urn:p> ?o ; <urn:is> ?first"), 1)
                self.assertEqual(self.count(f"<urn:t> <urn:q> {usual} ; ?p ?o"), 1)
                self.assertEqual(self.count("?t <urn:q> ?e . ?e <urn:is> ?last"), int(number == 4))
                self.assertEqual(self.count("SELECT DISTINCT ?o { VALUES ?p { <urn:p> <urn:q> } ?s ?p ?o }"), 1)
                self.update(f"DELETE DATA {{ <urn:s> <urn:p> {usual} }}")
                self.assertEqual(self.count("?s <urn:p> ?o"), 0)

    def test_a_model_sees_each_change_by_whoever_makes_it(self) -> None:
        printed = self.application("""
            def trees():
                print(*sorted(str(row["s"]) for row in results("SELECT ?s { ?s <urn:is> <urn:tree> ; ?p ?o }")))
            trees()
            transaction("start")
            update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> }")
            trees()
            transaction("rollback")
            model.append(statement("urn:oak", "urn:is", "urn:tree"))
            trees()
            pause()
            trees()""", lambda: self.update("DELETE WHERE { <urn:ash> ?p ?o }"))
        self.assertEqual(printed, ["urn:ash", "urn:ash urn:elm", "urn:ash urn:oak", "urn:oak"])

    def test_an_open_result_keeps_the_terms_that_a_rollback_takes(self) -> None:
        printed = self.application(f"""
            transaction("start")
            update("{numbered('p', 600)}")
            rows = iter(results("SELECT ?o {{ ?s <urn:p> ?o ; ?p ?x }}"))
            first = str(next(rows)["o"])
            transaction("rollback")
            update("{numbered('q', 600).replace('urn:o', 'urn:other')}")
            print({{first, *(str(row["o"]) for row in rows)}} == {{f"urn:o{{n}}" for n in range(600)}})
            del rows""")
        self.assertEqual(printed, ["True"])


class JoinsTransactions:
    """For the stores where an update becomes part of the application's transaction."""

    def test_an_update_in_the_applications_transaction(self) -> None:
        for ending, saved in (("rollback", 1), ("commit", 3)):
            printed = self.application(f"""
                transaction("start")
                update("INSERT DATA {{ <urn:elm> <urn:is> <urn:tree> }}")
                update("INSERT {{ <urn:oak> <urn:is> ?o }} WHERE {{ <urn:elm> <urn:is> ?o }}")
                print("No such file" in failure("CLEAR ALL ; LOAD <file:///no/such/file.ttl>"), count())
                pause()
                print(transaction("{ending}"), count())""", lambda: self.assertEqual(len(self.state()), 1))
            self.assertEqual(printed, ["True 3", f"0 {saved}"])
            self.assertEqual(len(self.state()), saved)


class RefusesTransactions:
    """For the stores whose transactions Redland cannot roll back."""

    def test_an_update_in_the_applications_transaction_is_refused(self) -> None:
        printed = self.application("""
            transaction("start")
            print("transaction" in failure("CLEAR ALL"), count())
            transaction("commit")
            update("CLEAR ALL")
            print(count())""")
        self.assertEqual(printed, ["True 1", "0"])


class ServerStoreTests(SqlStoreTests):
    server: DatabaseServer

    @classmethod
    def setUpClass(cls) -> None:
        cls.enterClassContext(cls.server)
        # Redland's modules for the servers leak when they open a store.
        os.environ["LSAN_OPTIONS"] = "detect_leaks=0"

    def options(self) -> str:
        return self.server.options()

    def through_breaking_relays(self, text: str, language: str) -> Iterator[Outcome]:
        """Runs a request once whole, and then with its connections lost at moments throughout."""
        with relaying(self.server.port) as whole:
            yield run(self.command(text, language=language, options=self.server.options(whole.port)))
        chance = random.Random(2)
        for most in [chance.randrange(whole.bytes) for _ in range(8)] + [whole.bytes - 2 ** power for power in range(4, 11)]:
            with relaying(self.server.port, most) as relay:
                yield run(self.command(text, language=language, options=self.server.options(relay.port)))

    def test_a_lost_connection_leaves_an_update_whole(self) -> None:
        swap, state, failures = self.swap(100), "urn:even", 0
        for done in self.through_breaking_relays(swap, "sparql11-update"):
            before, state = state, self.whole_state(100)
            failures += done.returncode != 0
            if b"may or may not" not in done.stderr:
                self.assertEqual(state != before, done.returncode == 0, done.stderr)
        self.assertGreater(failures, 5)

    def test_a_lost_connection_gives_no_short_answer(self) -> None:
        self.update(numbered("p", 1000))
        outcomes = list(self.through_breaking_relays("SELECT (COUNT(*) AS ?n) { ?s <urn:p> ?o }", "sparql"))
        answers = [parse_json_results(done.stdout).rows[0]["n"].text for done in outcomes if done.returncode == 0]
        self.assertEqual(set(answers), {"1000"})
        self.assertLess(len(answers), 10)

    def restart(self) -> None:
        self.server.halt()
        self.server.start()

    def test_a_model_outlives_a_crash_of_the_server_and_so_do_its_updates(self) -> None:
        printed = self.application("""
            update("INSERT DATA { <urn:elm> <urn:is> 'kept'@en-nz, 'kept'^^<urn:kept> }")
            pause()
            print(count("?s ?p 'kept'@en-nz, 'kept'^^<urn:kept>"))
            update("INSERT DATA { <urn:oak> <urn:is> <urn:tree> }")
            print(count())""", self.restart)
        self.assertEqual(printed, ["1", "4"])
