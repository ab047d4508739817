#!/usr/bin/env python3
"""Measures the plugin beside its peers, checks that the answers agree, and prints Markdown tables."""

import argparse
import functools
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median

from bench import endpoint, mapped_store, server, shacl_shapes, sparqloscope, sql_stores
from bench.measure import Measurement, answer_in_csv, in_roqet_ext, on_model, output, process_ms, require_agreement
from bench.peers import jena, virtuoso
from bench.workloads import BENCH, FOLDER, PEOPLE, PREFIXES, QUERIES, people, table
from harness.product import ROQET_EXT

BEYOND_RASQAL = ("path", "not-exists")  # which it cannot parse
INDEXED = ("indexed", "bench", "")
LANGUAGES = {".rq": "sparql", ".versa": "versa", ".sel": "selector"}
# Patterns, and what follows them.
JOINS = {
    "star": (["?p a foaf:Person", "?p foaf:name ?name", "?p :born ?born", "?p :salary ?s"], "FILTER (?s > 140000)"),
    "triangle": (["?a foaf:knows ?b", "?b foaf:knows ?c", "?a foaf:knows ?c"], ""),
    "chain": (["?a foaf:knows ?b", "?b :manager ?m", "?m :city :city7", "?a foaf:mbox ?box"], ""),
}


@functools.cache
def nine_queries() -> list[Measurement]:
    return [in_roqet_ext(query, people(PEOPLE)) for query in QUERIES]


def queries() -> None:
    data = people(PEOPLE)
    ours = nine_queries()
    rows: list[list[str | float]] = [[query.stem, own.query_ms] for query, own in zip(QUERIES, ours)]
    means: list[str | float] = ["geometric mean", ""]
    for peer in (system.measure(data, QUERIES, FOLDER) for system in (virtuoso, jena)):
        for row, own, theirs in zip(rows, ours, peer):
            require_agreement(str(row[0]), own.answer, (theirs or own).answer)
            row += [theirs.query_ms, theirs.query_ms / own.query_ms] if theirs else ["refused", ""]
        means += ["", geometric_mean(theirs.query_ms / own.query_ms for own, theirs in zip(ours, peer) if theirs)]
    table("query | rasqal-ext, ms | Virtuoso, ms | times as long | Jena, ms | times as long", [*rows, means])


def loading() -> None:
    data = people(PEOPLE)
    pairs = [(in_roqet_ext(query, data, runs=1), process_ms("rapper", "-ci", "ntriples", data, runs=1)) for query in QUERIES]
    ours, rapper = median(own.load_ms for own, _ in pairs), median(theirs for _, theirs in pairs)
    trivial = ["-q", "-e", "SELECT (1 AS ?x) {}"]
    start, stock = (process_ms(program, *trivial, runs=101) for program in (ROQET_EXT, "roqet"))
    table(
        "measure | rasqal-ext | peer | ratio",
        [
            ["loading, against `rapper -c`, ms", ours, rapper, ours / rapper],
            ["a trivial query's process, against `roqet`, ms", start, stock, start / stock],
            ["peak memory with any one query, MB", max(own.megabytes for own, _ in pairs), "", ""],
        ],
    )


def stock() -> None:
    data = people(500).as_uri()
    rows: list[list[str | float]] = []
    for query in QUERIES:
        if query.stem in BEYOND_RASQAL:
            continue
        commands = [[program, "-q", "-W0", "-r", "csv", "-D", data, query.as_uri()] for program in (str(ROQET_EXT), "roqet")]
        own, theirs = (answer_in_csv(output(*command)) for command in commands)
        ours, stock_ms = (process_ms(*command, runs=1) for command in commands)
        rows.append([query.stem, ours, stock_ms, stock_ms / ours, "yes" if own == theirs else "no"])
    table("whole process, 500 people | roqet-ext, ms | roqet, ms | times as long | same answer", rows)


def scripts() -> None:
    rows = []
    for program in sorted(BENCH.glob("ldscript/*.rq")):
        expected = re.findall(r"expect: (\d+)", program.read_text())[0]
        # Debian's own CPython, which is built with profile-guided optimisation.
        cpython = ("/usr/bin/python3", BENCH / "peers/programs.py", program.stem)
        pairs = [(in_roqet_ext(program, None, "ldscript", runs=1), output(*cpython).split()) for _ in range(9)]
        require_agreement(program.stem, (pairs[0][0].answer, pairs[0][1][0]), ([(expected,)], expected))
        ours, python = median(own.query_ms for own, _ in pairs), median(float(theirs[1]) for _, theirs in pairs)
        rows.append((program.stem, ours, python, python / ours))
    table("program | LDScript, ms | CPython, ms | times as long", [*rows, ("geometric mean", "", "", geometric_mean(row[3] for row in rows))])


def languages() -> None:
    rows = []
    for twin in sorted(BENCH.glob("*/*.twin.rq")):
        (workload,) = set(twin.parent.glob(twin.name.replace("twin.rq", "*"))) - {twin}
        turns = [[in_roqet_ext(query, people(PEOPLE), LANGUAGES[query.suffix], runs=1) for query in (workload, twin)] for _ in range(21)]
        require_agreement(workload.name, *(each.answer for each in turns[0]))
        own, plain = (median(each.query_ms for each in side) for side in zip(*turns))
        rows.append((f"{workload.parent.name}/{workload.stem}", own, plain, own / plain))
    table("workload | ms | its twin in SPARQL, ms | ratio", rows)
    walks = []
    for members in (10_000, 100_000):
        data = FOLDER / "collection.ttl"
        data.write_text(f"<http://example.org/holder> <http://example.org/members> ({' '.join(map(str, range(members)))}) .")
        walk = in_roqet_ext(BENCH / "tequila/walk.tq", data, "tequila")
        require_agreement("walk", len(walk.answer), 2 * members)  # the first triple was taken for a header
        walks.append((members, walk.query_ms))
    table("members of the collection that Tequila walks | ms", walks)


def scale() -> None:
    requests = [("sparql", query.read_text()) for query in QUERIES]
    small, large = (on_model(INDEXED, people(count), requests, runs=7) for count in (PEOPLE, 10 * PEOPLE))
    rows = [(f"{query.stem}, ms", b, b / a) for query, (a, _), (b, _) in zip(QUERIES, small, large)]
    hungriest, _ = max(zip(QUERIES, nine_queries()), key=lambda pair: pair[1].megabytes)
    one, ten = (in_roqet_ext(hungriest, people(count)) for count in (PEOPLE, 10 * PEOPLE))
    whole = [("loading, ms", ten.load_ms, ten.load_ms / one.load_ms), ("peak memory, MB", ten.megabytes, ten.megabytes / one.megabytes)]
    table("ten times the data | figure | times as much", whole + rows)


def orders() -> None:
    rows = []
    for name, (patterns, rest) in JOINS.items():
        texts = [f"{PREFIXES} SELECT (COUNT(*) AS ?n) {{ {' . '.join(order)} {rest} }}" for order in itertools.permutations(patterns)]
        times = [ms for ms, _ in on_model(INDEXED, people(PEOPLE), [("sparql", text) for text in texts], runs=15)]
        rows.append((f"{name}, {len(texts)} orders", min(times), max(times), max(times) / min(times)))
    table("patterns | best order, ms | worst order, ms | ratio", rows)


def beside_rasqal(store: Sequence[str | Path], count: int, texts: dict[str, str], runs: int) -> Iterator[Sequence[str | float]]:
    # With the plugin loaded, the language laqrs still runs on Rasqal's own engine.
    results = on_model(store, people(count), [(language, text) for text in texts.values() for language in ("sparql", "laqrs")], runs)
    for name, (ours, own_rows), (theirs, their_rows) in zip(texts, results[::2], results[1::2]):
        require_agreement(name, own_rows, their_rows)
        yield name, ours, theirs, theirs / ours


def stores() -> None:
    lookup = PREFIXES + "SELECT * { :p77 ?p ?o }"
    texts = {query.stem: query.read_text() for query in QUERIES if query.stem not in BEYOND_RASQAL}
    for kind in ("trees", "sqlite"):
        store = (kind, FOLDER / "store.db", "new='yes'")
        lookups = [row for count in (500, 2500) for row in beside_rasqal(store, count, {f"one subject of {count:,}": lookup}, runs=101)]
        table(f"{kind}, 500 people | rasqal-ext, ms | Rasqal, ms | times as long", [*beside_rasqal(store, 500, texts, runs=5), *lookups])


def increments() -> None:
    first_row = ("sparql", PREFIXES + "SELECT * { ?a foaf:knows ?b . ?b foaf:name ?name } LIMIT 1")
    rows = []
    for count in (PEOPLE // 10, PEOPLE):
        (first, _), (inserts, found) = on_model(INDEXED, people(count), [first_row, first_row, ("inserts", "100000")], runs=1)[1:]
        require_agreement("inserts", found, 100_000)
        rows.append((count, first, inserts))
    table("people in `indexed` | a first row, ms | 100,000 inserts with a query after each, ms", rows)


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        part.__name__: part for part in (queries, loading, stock, scripts, languages, orders, increments, scale, stores, sql_stores.sqlite, sql_stores.postgresql)
    }
    parts |= {"sparqloscope": lambda: sparqloscope.compare(arguments.sparqloscope)}
    parts |= {"mapped": mapped_store.compare, "churn": mapped_store.churn, "large": mapped_store.large}
    parts |= {"shacl": shacl_shapes.shacl, "shacl-scale": shacl_shapes.shacl_scale, "endpoint": lambda: endpoint.compare(arguments.publications)}
    parts |= {"lookups": server.lookups, "crowd": server.crowd}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(parts)}; all by default")
    parser.add_argument("--sparqloscope", type=Path, metavar="FILE", help="that benchmark's queries: a name, a tab and a query on each line")
    parser.add_argument("--publications", type=int, default=mapped_store.PUBLICATIONS, metavar="N", help="the size of the bibliography for `endpoint`, from 10,000")
    arguments = parser.parse_args()
    chosen = arguments.parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    for name in chosen:
        parts[name]()


if __name__ == "__main__":
    main()
