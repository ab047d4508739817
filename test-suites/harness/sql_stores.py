"""What must hold of the SQL stores besides. A store's test case mixes these in."""

import os
import random
from collections.abc import Iterator

from .databases import DatabaseServer
from .persistent_stores import HoldsGraphs, StoreTests, numbered
from .product import Outcome, run
from .relay import relaying
from .terms import parse_json_results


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
