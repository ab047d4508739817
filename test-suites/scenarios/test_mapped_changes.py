"""The mapped store against a model of it, through random updates, kills and failed writes. ROUNDS=3000 makes a longer run."""

import itertools
import os
import random
import re
import subprocess
import time
from collections.abc import Iterable
from pathlib import Path

from harness.hosts import PYTHON, require_host
from harness.product import ROQET_EXT, environment, module_path, run
from harness.scenario import Scenario

ROUNDS = int(os.environ.get("ROUNDS", 200))
Quad = tuple[str, str, str, str]
UPDATE = ["-q", "-r", "json", "-i", "sparql11-update"]
# Each index answers one part, and the union of the graphs all of them.
BY_EACH_INDEX = """SELECT * { { ?s ?p ?o BIND (0 AS ?n) } UNION { { SELECT DISTINCT ?p { ?a ?p ?b } } ?s ?p ?o BIND (1 AS ?n) }
    UNION { { SELECT DISTINCT ?o { ?a ?b ?o } } ?s ?p ?o BIND (2 AS ?n) } }"""


def lines(quads: Iterable[Quad]) -> str:
    return "".join(" ".join(filter(None, quad)) + " .\n" for quad in quads)


def data(quads: Iterable[Quad]) -> str:
    return "{ " + " ".join(f"GRAPH {g} {{ {s} {p} {o} }}" if g else f"{s} {p} {o} ." for s, p, o, g in quads) + " }"


class Changes(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.store = self.folder / "store"
        self.chance = random.Random(int(os.environ.get("SEED", 1)))
        self.model: set[Quad] = set()
        self.output(run(self.update("CLEAR ALL")))

    def update(self, text: str) -> list[str | Path]:
        return [ROQET_EXT, "--store", self.store, *UPDATE, self.file("update.ru", text)]

    def quads(self, count: int) -> set[Quad]:
        """Some terms are in very many statements, and most in few. Some triples are in several graphs."""

        def skewed(most: int) -> int:
            return int(most * self.chance.random() ** 8)

        def graph() -> str:
            return self.chance.choice(["", "", "<urn:g>", f"<urn:n{skewed(30)}>"])

        def value() -> str:
            return self.chance.choice([f"<urn:n{skewed(3000)}>", f'"{self.chance.randrange(10 ** 6)}{"x" * skewed(300)}{"y" * 5000 * (skewed(999) == 998)}"'])

        triples = [(f"<urn:n{skewed(3000)}>", f"<urn:n{skewed(20)}>", value()) for _ in range(count)]
        known = self.chance.sample(sorted(self.model), min(len(self.model), count // 4))
        return {(*triple[:3], graph()) for triple in triples + known}

    def step(self) -> tuple[list[str | Path], set[Quad]]:
        """A command, and the statements after it."""
        size = self.chance.choice([1, 30, 1000, 3000])
        if len(self.model) < 4000 and self.chance.random() < 0.5:
            added = self.quads(size)
            return [ROQET_EXT, "--store", self.store, "--load", self.file("load.nq", lines(added))], self.model | added
        # In the union, deleting without a graph takes a triple from all of them.
        removed = set(self.chance.sample(sorted(self.model), min(size, len(self.model)))) | self.quads(3)
        added = self.quads(self.chance.choice([0, 1, size // 3]))
        kept = {quad for quad in self.model - removed if (*quad[:3], "") not in removed}
        return self.update(f"DELETE DATA {data(removed)} ; INSERT DATA {data(added)}"), kept | added

    def state(self, store: Path | None = None) -> set[Quad]:
        text = self.output(run([ROQET_EXT, "--store", store or self.store, "--dump"]))
        quads = [(*line.split()[:-1], "")[:4] for line in text.splitlines()]
        self.assertIn(f"holds {len(set(quads))} statement", self.output(run([ROQET_EXT, "--store", store or self.store, "--check"])))
        return set(quads)

    def keep_open(self) -> None:
        """While another process has the store open, nothing resets LMDB's locks."""
        self.output(run(self.update("INSERT DATA " + data(self.quads(3000)))))
        self.model = self.state()
        command = [ROQET_EXT, "-q", "--store", self.store, "-e", "SELECT * { ?a ?b ?c . ?s ?p ?o }"]
        self.reader = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, env=environment()))
        self.addCleanup(self.reader.kill)
        self.assertTrue(self.reader.stdout.readline())

    def test_random_updates(self) -> None:
        for _ in range(ROUNDS // 4):
            command, self.model = self.step()
            self.output(run(command))
            self.assertEqual(self.state(), self.model)
            rows = self.output(run([ROQET_EXT, "-q", "-r", "tsv", "--store", self.store, "-e", BY_EACH_INDEX])).splitlines()[1:]
            triples = {"\t".join(quad[:3]) for quad in self.model}
            self.assertEqual(sorted(rows), sorted(f"{triple}\t{index}" for triple in triples for index in range(3)))

    def test_random_kills(self) -> None:
        def duration(command: list[str | Path]) -> float:
            started = time.monotonic()
            self.output(run(command))
            return time.monotonic() - started

        start_up, outcomes = duration(self.update("INSERT DATA {}")), []
        for number in range(ROUNDS):
            if number == ROUNDS // 2:
                self.keep_open()
            command, after = self.step()
            with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment()) as process:
                time.sleep(start_up * self.chance.uniform(0.5, 2))
                process.kill()
                is_acknowledged = b"true" in process.stdout.read() or process.wait() == 0
            state = self.state()
            self.assertTrue(state == after or (state == self.model and not is_acknowledged), number)
            outcomes.append(state == self.model)
            self.model = state
            # It keeps the kills near the commits, however busy the machine is.
            start_up *= 1.05 if outcomes[-1] else 0.95
        self.assertGreater(min(outcomes.count(True), outcomes.count(False)), ROUNDS // 10)

    def with_fault(self, command: list[str | Path], call: str, fault: str, step: int) -> subprocess.CompletedProcess[bytes]:
        tracer = ["strace", "-fqq", "-o", self.folder / "trace", f"--trace={call}", f"--inject={call}:{fault}:when={step}"]
        return subprocess.run([*tracer, *command], capture_output=True, env=environment({"LSAN_OPTIONS": "detect_leaks=0"}))

    def test_a_kill_or_an_error_at_each_write(self) -> None:
        self.keep_open()
        for call, fault in itertools.product(("writev", "pwrite64", "fdatasync"), ("signal=KILL", "error=ENOSPC")):
            added = self.quads(300)
            for step in itertools.count(1):
                done = self.with_fault(self.update("INSERT DATA " + data(added)), call, fault, step)
                self.assertEqual(self.state(), self.model | added if done.returncode == 0 else self.model, (call, fault, step, done.stderr))
                if done.returncode == 0:
                    self.assertGreater(step, 1)
                    break
            self.model |= added

    def test_a_commit_whose_writer_dies_before_it_tells_the_readers_shows_at_once(self) -> None:
        self.keep_open()
        added = self.quads(5)
        # Unlike KILL, this signal lets the call finish.
        for step in itertools.count(1):
            self.assertNotEqual(self.with_fault(self.update("INSERT DATA " + data(added)), "pwrite64", "signal=TERM", step).returncode, 0)
            state = self.state()
            self.output(run(self.update("INSERT DATA {}")))
            self.assertEqual(self.state(), state)
            if state != self.model:
                break
        self.assertEqual(state, self.model | added)

    def test_a_kill_at_each_step_of_creating_a_store_or_a_backup(self) -> None:
        first = self.file("first.nq", lines(quads := self.quads(100)))
        self.output(run([ROQET_EXT, "--store", self.store, "--load", first]))
        for number, call in enumerate(("fsync", "pwrite64", "fdatasync", "rename")):
            for step in itertools.count(1):
                new, copy = self.folder / f"new-{number}-{step}", self.folder / f"copy-{number}-{step}"
                load, back_up = [ROQET_EXT, "--store", new, "--load", first], [ROQET_EXT, "--store", self.store, "--backup", copy]
                statuses = [self.with_fault(command, call, "signal=KILL", step).returncode for command in (load, back_up)]
                self.output(run(load))
                self.assertRegex(run(back_up).stderr.decode(), "^$|holds a store already")
                self.assertEqual([self.state(new), self.state(copy)], [quads, quads])
                if statuses == [0, 0]:
                    self.assertGreater(step, 1)
                    break

    def test_the_answer_comes_after_the_commit_is_on_the_disk(self) -> None:
        tracer = ["strace", "-fqq", "-o", self.folder / "trace", "--trace=openat,write,writev,pwrite64,fdatasync"]
        self.output(run([*tracer, *self.update("INSERT DATA { <urn:a> <urn:b> 1 }")], {"LSAN_OPTIONS": "detect_leaks=0"}))
        order = r"(?s)data\.mdb[^\n]*O_DSYNC[^\n]*= (\d+)\n.*fdatasync[^\n]*\n\d+ +pwrite64\(\1,[^\n]*\n\d+ +write\(1,"
        calls = (self.folder / "trace").read_text()
        if "SANITIZER_RUNTIME" in os.environ:
            # UndefinedBehaviorSanitizer probes pointers by writing them to a pipe.
            calls = re.sub(r"(?m)^\d+ +write\((?!1,).*\n", "", calls)
        self.assertRegex(calls, order)

    def test_the_size_stays_level_as_terms_come_and_go_even_after_a_reader_was_killed(self) -> None:
        self.keep_open()
        # An idle program keeps the store open, so that the killed reader's slot is not simply reset.
        script = "import RDF, sys; store = RDF.Storage(storage_name='mapped', name=sys.argv[1], options_string=''); print(flush=True); sys.stdin.read()"
        require_host("python3-librdf")
        idle = self.enterContext(subprocess.Popen([PYTHON, "-c", script, self.store], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                                  env=environment(module_path() | {"LSAN_OPTIONS": "detect_leaks=0"})))
        self.assertTrue(idle.stdout.readline())
        self.reader.kill()
        self.reader.wait()
        sizes = []
        for number in range(40):
            fresh = [(f"<urn:fresh{number}-{each}>", "<urn:p>", f'"{number} {each}"', f"<urn:g{number}>") for each in range(1000)]
            self.output(run(self.update(f"DROP SILENT GRAPH <urn:g{number - 2}> ; INSERT DATA {data(fresh)}")))
            sizes.append((self.store / "data.mdb").stat().st_size)
        self.assertLess(sizes[-1], 1.1 * sizes[9])
        self.assertEqual(len(self.state()), len(self.model) + 2000)
