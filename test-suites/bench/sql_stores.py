"""Redland's sqlite and postgresql stores: loading them, and whole processes that query them."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median

from bench.measure import answer_in_csv, output, process_ms, require_agreement
from bench.workloads import FOLDER, PEOPLE, PREFIXES, QUERIES, people, table
from harness.databases import PostgreSql
from harness.product import ROQET_EXT

Row = list[str | float]
SELECTIVE = PREFIXES + "SELECT ?name { ?a foaf:knows :p500 ; foaf:name ?name }"
# Another build's roqet-ext, to measure on PostgreSQL beside this one.
PEER = os.environ.get("RASQAL_EXT_BENCH_PEER")


def reading_ms(data: Path) -> float:
    return process_ms(ROQET_EXT, "-q", f"-D{data}", "-e", "ASK {}", runs=1)


def loading_ms(store: str, data: Path, program: str | Path = ROQET_EXT) -> float:
    return process_ms(program, "-q", "--store", store, "-i", "sparql11-update", "-e", f"LOAD <{data.as_uri()}>", runs=1)


def query_ms(query: Path, data: Path, source: Sequence[str], program: str | Path = ROQET_EXT, runs: int = 5) -> float:
    """The whole process, after a run that checks its answer against the file's."""
    command = [program, "-q", "-r", "csv", *source, query]
    require_agreement(query.stem, answer_in_csv(output(*command)), answer_in_csv(output(ROQET_EXT, "-q", "-r", "csv", f"-D{data}", query)))
    return process_ms(*command, runs=runs)


def sqlite_load(data: Path, start: str) -> Row:
    """The medians of loads that take turns with readings of the file."""
    file, others = FOLDER / "load.sqlite", FOLDER / "others.nt"
    others.write_text(data.read_text().replace("example.org/p", "example.org/other"))
    pairs = []
    for _ in range(3):
        file.unlink(missing_ok=True)
        if start == "made by stock Redland":
            subprocess.run(["rdfproc", "-qn", "-s", "sqlite", file, "add", "urn:s", "urn:p", "urn:o"], check=True)
        if start == "as large already":
            loading_ms(f"sqlite:{file}", others)
        pairs.append((reading_ms(data), loading_ms(f"sqlite:{file}", data)))
    reading, loading = map(median, zip(*pairs))
    return [data.read_bytes().count(b"\n"), start, reading, loading, loading / reading]


def sqlite() -> None:
    sizes = [people(PEOPLE // 5), people(PEOPLE)]
    table("triples | sqlite store | reading the file, ms | LOAD, ms | times as long",
          (sqlite_load(data, start) for data in sizes for start in ("new", "made by stock Redland", "as large already")))
    for data in sizes:
        store = ["--store", f"sqlite:{FOLDER / data.stem}.sqlite"]
        loading_ms(store[1], data)
        times = [(query_ms(query, data, [f"-D{data}"]), query_ms(query, data, store)) for query in QUERIES]
        rows: list[Row] = [[query.stem, file, stored, stored / file] for query, (file, stored) in zip(QUERIES, times)]
        rows.append(["geometric mean", "", "", geometric_mean(stored / file for file, stored in times)])
        rows.append(["a selective query", "", process_ms(ROQET_EXT, "-q", *store, "-e", SELECTIVE, runs=21), ""])
        rows.append(["a query of no data", process_ms(ROQET_EXT, "-q", "-e", "ASK {}", runs=21), "", ""])
        table(f"a process, {data.stem} | on the file, ms | on sqlite, ms | times as long", rows)


def on_postgresql(data: Path, program: str | Path, runs: int = 5) -> list[float]:
    """The load and then each query, on a server of its own."""
    with PostgreSql() as server:
        store = f"postgresql:bench:{server.options()}"
        return [loading_ms(store + ",new='yes'", data, program), *(query_ms(query, data, ["--store", store], program, runs) for query in QUERIES)]


def postgresql() -> None:
    names = ["LOAD", *(query.stem for query in QUERIES)]
    table(f"a process, {PEOPLE // 5:,} people | on postgresql, ms", zip(names, on_postgresql(people(PEOPLE // 5), ROQET_EXT)))
    if PEER:
        ours, theirs = on_postgresql(people(2000), ROQET_EXT), on_postgresql(people(2000), PEER, runs=1)
        table("a process, 2,000 people | on postgresql, ms | the peer, ms | times as long",
              ([name, own, other, other / own] for name, own, other in zip(names, ours, theirs)))
