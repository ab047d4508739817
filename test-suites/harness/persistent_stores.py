"""What must hold of every store that outlives its process. A store's test case mixes these in."""

import itertools
import random
import subprocess
import textwrap
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from .crowd import run_crowd
from .hosts import PYTHON, require_host
from .odd_terms import ODD_TERMS, written
from .product import ROQET_EXT, Outcome, environment, module_path, run
from .server import serving
from .serving import serving as serving_store
from .terms import XSD, Term, literal, parse_json_results, parse_ntriples

ALL_QUADS = "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


def numbered(predicate: str, count: int) -> str:
    return "INSERT DATA { " + " ".join(f"<urn:s{number}> <urn:{predicate}> <urn:o{number}> ." for number in range(count)) + " }"


class OwnStore:
    """For a Scenario. Each test has a store of its own, which starts with one triple."""

    kind: str
    names = itertools.count()

    def options(self) -> str:
        return ""

    def applications_options(self) -> str:
        return self.options()

    def create(self) -> None:
        self.update("INSERT DATA { <urn:ash> <urn:is> <urn:tree> }")

    def setUp(self) -> None:
        super().setUp()
        self.name = self.new_name()
        self.create()

    def new_name(self) -> str:
        return f"store{next(self.names)}"

    def command(self, text: str, *flags: str, language: str = "sparql11-update", options: str | None = None) -> list[str | Path]:
        store = f"{self.kind}:{self.name}:{options or self.options()}"
        return [ROQET_EXT, "-q", "-W0", "-r", "json", "--store", store, "-i", language, *flags, self.file(f"{next(self.names)}.rq", text)]

    def update(self, text: str, language: str = "sparql11-update") -> None:
        self.assertIs(parse_json_results(self.output(run(self.command(text, language=language))).encode()), True)

    def select(self, query: str, language: str = "sparql") -> list[dict[str, Term]]:
        done = run(self.command(query, language=language), {"RASQAL_EXT_DEFAULT_GRAPH": "unnamed"})
        return parse_json_results(self.output(done).encode()).rows

    def column(self, query: str) -> list[str]:
        return sorted(term.text for row in self.select(query) for term in row.values())

    def state(self) -> list[str]:
        return sorted(repr(sorted(row.items())) for row in self.select(ALL_QUADS))

    def assert_failed(self, done: Outcome, message: str) -> None:
        self.assertRegex(done.stderr.decode(errors="replace")[:5000], message)
        self.assertEqual(done.returncode, 1)
        self.assertNotIn(b"true", done.stdout)

    def assert_refused(self, request: str, message: str) -> None:
        before = self.state()
        self.assert_failed(run(self.command(f"DELETE WHERE {{ <urn:ash> ?p ?o }} ; {numbered('new', 3)} ; {request}")), message)
        self.assertEqual(self.state(), before)

    def stock(self, *arguments: str, flags: tuple[str, ...] = ()) -> str:
        """Runs rdfproc without the plugin."""
        command = ["rdfproc", "-q", *flags, "-s", self.kind, "-t", self.applications_options(), self.name, *arguments]
        return self.output(run(command, {"LSAN_OPTIONS": "detect_leaks=0"}))

    def application(self, script: str, *when_paused: Callable[[], object]) -> list[str]:
        """Runs a script on the store as a Python program's model, and gives the lines that it prints."""
        require_host("python3-librdf")
        source = (Path(__file__).parent / "application.py").read_text() + textwrap.dedent(script)
        command = [PYTHON, "-X", "utf8", "-X", "faulthandler", "-c", source, self.kind, self.name, self.applications_options()]
        variables = environment(module_path() | {"LSAN_OPTIONS": "detect_leaks=0"})
        actions, lines = iter(when_paused), []
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=variables) as process:
            watchdog = threading.Timer(100, process.kill)
            watchdog.start()
            self.addCleanup(watchdog.cancel)
            for line in process.stdout:
                if line == "paused\n":
                    next(actions)()
                    print(file=process.stdin, flush=True)
                else:
                    lines.append(line.rstrip())
        self.assertEqual(process.returncode, 0, lines)
        return lines

    @contextmanager
    def paused(self, request: str, language: str = "sparql11-update") -> Iterator[subprocess.Popen[bytes]]:
        """Runs a request as far as its pattern PAUSE for the length of the block, and then to its end."""
        with serving() as server:
            command = self.command(request.replace("PAUSE", f"SERVICE SILENT <{server.address}/never-answers> {{}}"), language=language)
            process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment())
            while not server.requests and process.poll() is None:
                time.sleep(0.01)
            try:
                self.assertTrue(server.requests)
                yield process
            finally:
                server.closing.set()
                process.printed, process.messages = process.communicate(timeout=60)


class StoreTests(OwnStore):
    def test_odd_terms_are_stored_found_and_removed(self) -> None:
        def objects() -> list[Term]:
            return sorted(row["o"] for row in self.select("SELECT ?o { <urn:s> <urn:p> ?o }"))

        insertion = f"INSERT DATA {{ <urn:s> <urn:p> {', '.join(map(written, ODD_TERMS))} }}"
        self.update(insertion)
        self.update(insertion)
        self.assertEqual(objects(), sorted(ODD_TERMS))
        for subject in ("?s", "<urn:s>"):
            lookups = " UNION ".join(f"{{ {subject} ?p {written(term)} BIND ({number} AS ?n) }}" for number, term in enumerate(ODD_TERMS))
            self.assertEqual([int(row["n"].text) for row in self.select(f"SELECT ?n {{ {lookups} }} ORDER BY ?n")], list(range(len(ODD_TERMS))))
        self.update(f"DELETE DATA {{ <urn:s> <urn:p> {', '.join(map(written, ODD_TERMS[::2]))} }}")
        self.assertEqual(objects(), sorted(ODD_TERMS[1::2]))
        self.update("DELETE WHERE { <urn:s> ?p ?o }")
        self.assertEqual(objects(), [])

    def test_odd_terms_in_random_updates(self) -> None:
        chance, expected = random.Random(3), set()
        statements = [(f"urn:s{number}", term) for number in range(3) for term in ODD_TERMS if len(term.text) < 5000]
        for _ in range(8):
            removed, added = chance.sample(statements, 90), chance.sample(statements, 70)
            old, new = (" ".join(f"<{subject}> <urn:p> {written(term)} ." for subject, term in part) for part in (removed, added))
            self.update(f"DELETE DATA {{ {old} }} ; INSERT DATA {{ {new} }}")
            expected = expected - set(removed) | set(added)
            self.assertEqual(sorted((row["s"].text, row["o"]) for row in self.select("SELECT * { ?s <urn:p> ?o }")), sorted(expected))

    def test_stock_redland_shares_the_store(self) -> None:
        ours = [literal("it's é😀 \\"), literal("a", language="en"), literal("+007", XSD + "integer"), Term("uri", "urn:é")]
        self.update(f"DELETE WHERE {{ ?s ?p ?o }} ; INSERT DATA {{ <urn:s> <urn:p> {', '.join(map(written, ours))} }}")
        self.assertEqual(sorted(triple[2] for triple in parse_ntriples(self.stock("serialize", "ntriples"))), sorted(ours))
        self.assertIn("urn:s", self.stock("find", "-", "-", "urn:é"))
        theirs = ['"b"^^<' + XSD + "string>", '"b"@en-GB', '"' + "long " * 300 + '"', "5", "2.5", "true", f'"2020-01-02T03:04:05Z"^^<{XSD}dateTime>']
        self.stock("parse", self.file("theirs.ttl", f"<urn:t> <urn:p> {', '.join(theirs)} .").as_uri(), "turtle")
        for term in theirs:
            self.assertEqual(self.column(f"SELECT ?s {{ ?s ?p {term} }}"), ["urn:t"], term)
        self.update(f"DELETE DATA {{ <urn:t> <urn:p> {', '.join(theirs)} }}")
        self.assertEqual(len(self.stock("serialize", "ntriples").splitlines()), len(ours))

    def test_a_rows_own_statement_can_be_removed(self) -> None:
        spellings = ['"b"', f'"b"^^<{XSD}string>', f'"c"^^<{XSD}string>', '"b"@en-gb', '"b"@en-GB']
        self.stock("parse", self.file("theirs.nt", "".join(f"<urn:s{n}> <urn:p> {term} .\n" for n, term in enumerate(spellings))).as_uri(), "ntriples")
        printed = self.application("""
            def parts(subject, literal):
                return [str(subject), *map(str, literal.literal)]
            def stored():
                return sorted(parts(each.subject, each.object) for each in model.find_statements(RDF.Statement(None, RDF.Uri("urn:p"))))
            rows = [row for row in results("SELECT ?s ?o { ?s <urn:p> ?o }")]
            print(sorted(parts(row["s"], row["o"]) for row in rows) == stored(), len(rows))
            for row in rows:
                model.remove_statement(RDF.Statement(row["s"], RDF.Uri("urn:p"), row["o"]))
            print(len(stored()))
            del rows, row""")
        self.assertEqual(printed, ["True 5", "0"])

    def test_an_operation_sees_those_before_it(self) -> None:
        self.update("INSERT DATA { <urn:elm> <urn:is> <urn:new> . <urn:oak> <urn:is> <urn:new> } ; DELETE DATA { <urn:oak> <urn:is> <urn:new> } ;"
                    "DELETE DATA { <urn:ash> <urn:is> <urn:tree> } ; INSERT DATA { <urn:ash> <urn:is> <urn:tree> } ;"
                    "INSERT { ?s <urn:is> <urn:seen> } WHERE { ?s <urn:is> <urn:new> }")
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash", "urn:elm", "urn:elm"])

    def test_a_failed_request_changes_nothing(self) -> None:
        self.assert_refused("LOAD <file:///no/such/file.ttl>", "No such file")

    def swap(self, count: int) -> str:
        """Fills the store, and gives a request that takes it from either of two states to the other."""
        self.update(numbered("even", count))
        return "DELETE { ?s ?p ?o } INSERT { ?s ?q ?o } WHERE { VALUES (?p ?q) { (<urn:even> <urn:odd>) (<urn:odd> <urn:even>) } ?s ?p ?o }"

    def whole_state(self, count: int) -> str:
        rows = self.select("SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o FILTER (?p != <urn:is>) } GROUP BY ?p")
        self.assertEqual([int(row["n"].text) for row in rows], [count])
        return rows[0]["p"].text

    def test_a_killed_request_is_saved_whole_or_not_at_all(self) -> None:
        swap, chance = self.swap(1200), random.Random(1)
        started = time.monotonic()
        self.update(swap)
        duration = time.monotonic() - started
        for _ in range(12):
            with subprocess.Popen(self.command(swap), stdout=subprocess.DEVNULL, env=environment()) as process:
                time.sleep(chance.uniform(0, duration))
                process.kill()
            self.whole_state(1200)
        before = self.whole_state(1200)
        self.update(swap)
        self.assertNotEqual(self.whole_state(1200), before)

    def test_queries_see_updates_whole(self) -> None:
        swap = self.swap(300)
        with ThreadPoolExecutor(1) as pool:
            updates = [pool.submit(self.update, swap) for _ in range(8)]
            for _ in range(12):
                self.assertEqual(len(self.select("SELECT ?s { { ?s <urn:even> ?o } UNION { ?s <urn:odd> ?o } }")), 300)
            for update in updates:
                update.result()

    def test_updates_at_once_lose_nothing(self) -> None:
        self.update("INSERT DATA { <urn:counter> <urn:at> 0 }")
        increment = "DELETE { ?c <urn:at> ?n } INSERT { ?c <urn:at> ?m } WHERE { ?c <urn:at> ?n BIND (?n + 1 AS ?m) }"
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(self.update, [increment] * 60))
        self.assertEqual(self.column("SELECT ?n { ?c <urn:at> ?n }"), ["60"])

    def test_a_query_that_updates_loses_nothing(self) -> None:
        self.update("INSERT DATA { <urn:counter> <urn:at> 0 }")
        increment = """SELECT ?m { ?c <urn:at> ?n PAUSE BIND (<urn:set>(?n, ?n + 1) AS ?m) }
            function <urn:set>(?n, ?m) { xt:delete(<urn:counter>, <urn:at>, ?n) ; xt:insert(<urn:counter>, <urn:at>, ?m) ; ?m }"""
        with self.paused(increment, "ldscript") as alone:
            pass
        self.assertEqual(alone.returncode, 0, alone.messages)
        with self.paused(increment, "ldscript") as first, self.paused(increment, "ldscript") as second:
            pass
        saved = [first.returncode, second.returncode].count(0)
        self.assertEqual(self.column("SELECT ?n { ?c <urn:at> ?n }"), [str(1 + saved)])

    def test_a_query_sees_one_state_while_another_process_updates(self) -> None:
        with self.paused("SELECT ?o { { ?s <urn:is> ?o } UNION { PAUSE } UNION { <urn:ash> ?p ?o } }", "sparql") as query:
            run(self.command("DELETE WHERE { ?s ?p ?o }", "--timeout", "1"))
        self.assertEqual(query.printed.count(b"urn:tree"), 2, query.messages)

    def test_waiting_for_a_lock_ends(self) -> None:
        with self.paused("INSERT { <urn:elm> <urn:is> <urn:tree> } WHERE { PAUSE }") as holder:
            self.assert_failed(run(self.command("CLEAR ALL", "--timeout", "0.3")), "timeout")
            self.assert_failed(run(self.command("CLEAR ALL")), "locked for 10 seconds")
        self.assertEqual(holder.returncode, 0, holder.messages)
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash", "urn:elm"])

    def test_an_open_result_shows_one_state(self) -> None:
        changes = {
            "an update": "update('DELETE WHERE { ?s <urn:p> ?o } ; INSERT DATA { <urn:s0> <urn:q> <urn:new> }')",
            "librdf calls": "[model.remove_statement(statement(f'urn:s{n}', 'urn:p', f'urn:o{n}')) for n in range(400)];"
                            "model.append(statement('urn:s0', 'urn:q', 'urn:new'))",
        }
        for name, change in changes.items():
            with self.subTest(name):
                self.update(f"DELETE WHERE {{ ?s ?p ?o }} ; {numbered('p', 400)} ; {numbered('q', 400)}")
                printed = self.application(f"""
                    rows = iter(results("SELECT ?o {{ {{ ?s <urn:p> ?o }} UNION {{ ?s <urn:q> ?o . ?s <urn:p> ?x }} UNION {{ <urn:s0> ?p ?o }} }}"))
                    next(rows)
                    {change}
                    print(count(), 1 + sum(1 for _ in rows))
                    del rows""")
                self.assertEqual(printed, ["401 802"])
                self.assertEqual(len(self.state()), 401)


class CreatesStores:
    """For the stores that must be created."""

    def test_only_an_update_creates_a_store(self) -> None:
        self.name = self.new_name()
        self.assert_failed(run(self.command("ASK {}", language="sparql")), f"there is no {self.kind} store")
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(self.update, [f"INSERT DATA {{ <urn:s> <urn:p> {number} }}" for number in range(4)]))
        self.assertEqual(self.column("SELECT ?o { ?s ?p ?o }"), list("0123"))


class HoldsGraphs:
    """For the stores that have contexts."""

    def test_it_is_served_to_clients_that_query_and_update_at_once(self) -> None:
        with serving_store("--allow-updates", "--store", f"{self.kind}:{self.name}:{self.options()}") as server:
            self.assertGreater(run_crowd(server, 8, lambda done: done < 15)["transfer"], 5)

    def test_odd_iris_and_blank_nodes_in_every_position(self) -> None:
        iris = [term for term in ODD_TERMS if term.kind == "uri"]
        quads = " ".join(f"GRAPH {iri} {{ {iri} {iri} [ <urn:next> [ <urn:last> {iri} ] ] }}" for iri in map(written, iris))
        self.update(f"INSERT DATA {{ {quads} }}")
        rows = self.select("SELECT ?x ?a { GRAPH ?x { ?x ?x ?a . ?a <urn:next> ?b . ?b <urn:last> ?x FILTER (isBlank(?a)) } }")
        self.assertEqual(sorted(row["x"] for row in rows), sorted(iris))
        self.update("DROP NAMED")
        self.assertEqual(len(self.state()), 1)

    def test_a_triple_is_in_each_graph_apart(self) -> None:
        triple = "<urn:ash> <urn:is> <urn:tree>"
        self.update(f"INSERT DATA {{ GRAPH <urn:g> {{ {triple} }} GRAPH <urn:h> {{ {triple} }} }}")
        self.assertEqual(self.column("SELECT ?g { GRAPH ?g {} }"), ["urn:g", "urn:h"])
        self.update(f"DELETE DATA {{ GRAPH <urn:h> {{ {triple} }} }}")
        self.output(run(self.command("CLEAR DEFAULT"), {"RASQAL_EXT_DEFAULT_GRAPH": "unnamed"}))
        self.assertEqual([row.get("g") for row in self.select(ALL_QUADS)], [Term("uri", "urn:g")])
