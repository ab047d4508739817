"""The `mapped` store beside `indexed` and Virtuoso."""

import re
import shutil
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median

from harness.product import ROQET_EXT

from .measure import in_roqet_ext, on_model, output, process_ms, require_agreement, size_of
from .peers import virtuoso
from .workloads import FOLDER, PEOPLE, QUERIES, bibliography, people, table

PUBLICATIONS = 100_000
FIRST_ROW = "SELECT * { ?s a ?type } LIMIT 1"
Row = Sequence[str | float]


def load(data: Path, store: Path) -> float:
    shutil.rmtree(store, ignore_errors=True)
    return process_ms(ROQET_EXT, "--store", store, "--load", data, runs=1)


def statements_in(store: Path) -> int:
    return int(re.findall(r"\d+", output(ROQET_EXT, "--store", store, "--check"))[0])


def small_update(number: int) -> str:
    return f"INSERT DATA {{ GRAPH <{virtuoso.GRAPH}> {{ <urn:new{number}> <urn:note> 'note {number}' }} }}"


def fixed_costs(store: Path) -> tuple[float, float, float]:
    """A trivial query's process, one that gets a row from the store, and one committed insertion."""
    commands = [("-e", "SELECT (1 AS ?x) {}"), ("--store", store, "-e", FIRST_ROW)]
    trivial, first_row = map(median, zip(*([process_ms(ROQET_EXT, "-q", *command, runs=1) for command in commands] for _ in range(41))))
    updates = on_model(("mapped", store, ""), None, [("sparql11-update", small_update(number)) for number in range(101)], runs=1)
    return trivial, first_row, median(ms for ms, _ in updates)


def mean(times: Sequence[float]) -> float:
    """A time under a millisecond counts as one, as Virtuoso reports no less."""
    return geometric_mean(max(ms, 1) for ms in times)


def query_rows(data: Path, store: Path, port: int, texts: list[str], runs: int) -> Iterator[Row]:
    requests = [("sparql", text) for text in texts]
    turns = [(on_model(("mapped", store, ""), None, requests, runs), on_model(("indexed", "bench", ""), data, requests, runs)) for _ in range(2)]
    require_agreement("the numbers of rows", *([rows for _, rows in side] for side in turns[0]))
    ours, indexed = ([min(ms for ms, _ in each) for each in zip(*side)] for side in zip(*turns))
    yield "queries on an open model, ms", mean(ours), mean(indexed), mean(ours) / mean(indexed), ""
    pairs = []
    for text in texts:
        (query := FOLDER / "query.rq").write_text(text)
        pairs.append((in_roqet_ext(query, store, runs=5), in_roqet_ext(query, data, runs=3)))
        # Neither the order of equal keys nor a sample is determined.
        if "LIMIT" not in text:
            require_agreement(text, *(each.answer for each in pairs[-1]))
    fresh, fresh_indexed = ([each.query_ms for each in side] for side in zip(*pairs))
    yield "queries, each in a new process, ms", mean(fresh), mean(fresh_indexed), mean(fresh) / mean(fresh_indexed), ""
    answered = [(own, theirs.query_ms) for own, text in zip(ours, texts) if (theirs := virtuoso.ask(port, text, runs))]
    yield f"the {len(answered)} that Virtuoso answers, on an open model, ms", mean([own for own, _ in answered]), "", "", mean([ms for _, ms in answered])


def compare_on(name: str, data: Path, texts: list[str]) -> None:
    store = FOLDER / "mapped"
    loads = [(load(data, store), process_ms(ROQET_EXT, "-q", "-D", data, "-e", "ASK {}", runs=1)) for _ in range(5)]
    ours, indexed = map(median, zip(*loads))
    count = statements_in(store)
    with virtuoso.serving(data) as peer:
        rows: list[Row] = [
            ("loading, ms", ours, indexed, ours / indexed, peer.load_ms),
            ("bytes on disk for a triple", size_of(store) / count, "", "", peer.bytes_on_disk / count),
            *(query_rows(data, store, peer.port, texts, runs=3) if texts else []),
        ]
        trivial, first_row, update = fixed_costs(store)
        asked = [process_ms("isql-vt", f"127.0.0.1:{peer.port}", "dba", "dba", f"EXEC=SPARQL {text}", runs=1)
                 for number in range(21) for text in (FIRST_ROW, small_update(number))]
    rows += [
        ("a process that gets one row, against a trivial query's, ms", first_row, trivial, first_row / trivial, median(asked[::2])),
        ("one committed insertion, ms", update, "", "", median(asked[1::2])),
    ]
    table(f"{name}, {count:,} triples | mapped | indexed | ratio | Virtuoso", rows)


def compare() -> None:
    compare_on("staff directory", people(PEOPLE), [query.read_text() for query in QUERIES])
    compare_on("bibliography", bibliography(PUBLICATIONS), [])


def churn() -> None:
    """Each update replaces the names of a fiftieth of the people with new terms."""
    store, rows = FOLDER / "mapped", []
    load(people(PEOPLE), store)
    name = "<http://xmlns.com/foaf/0.1/name>"
    for done in range(0, 1000, 200):
        rows.append((f"{done:,}", size_of(store) / 1e6))
        texts = [f"DELETE {{ ?p {name} ?old }} INSERT {{ ?p {name} ?new }} WHERE {{ {{ SELECT * {{ ?p {name} ?old }} OFFSET {number % 50 * 2000} LIMIT 2000 }}"
                 " BIND (SUBSTR(STRUUID(), 1, 18) AS ?new) }" for number in range(200)]
        on_model(("mapped", store, ""), None, [("sparql11-update", text) for text in texts], runs=1)
    table("updates, each of 2,000 names | MB on disk", [*rows, ("1,000", size_of(store) / 1e6)])


def large() -> None:
    store, data, peak = FOLDER / "large", bibliography(10 * PUBLICATIONS), 0
    started = time.perf_counter()
    with subprocess.Popen([ROQET_EXT, "--store", store, "--load", data]) as process:
        while process.poll() is None:
            peak = max([peak, *map(int, re.findall(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()))])
            time.sleep(0.02)
    seconds, size, count = time.perf_counter() - started, size_of(store), statements_in(store)
    (query := FOLDER / "query.rq").write_text("SELECT (COUNT(*) AS ?n) { ?s a ?type ; <https://dblp.org/rdf/schema#hasSignature> ?signature }")
    join = in_roqet_ext(query, store).query_ms
    trivial, first_row, update = fixed_costs(store)
    table(
        f"bibliography, {count:,} triples | mapped",
        [
            ("loading, s", seconds),
            ("peak private memory of the load, MB", peak * 1024 / 1e6),
            ("bytes on disk for a triple", size / count),
            ("a join of two large predicates, ms", join),
            ("a process that gets one row, ms", first_row),
            ("a trivial query's process, ms", trivial),
            ("one committed insertion, ms", update),
        ],
    )
    shutil.rmtree(store)
    data.unlink()
