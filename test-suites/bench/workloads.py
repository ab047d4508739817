"""The data and queries of the benchmarks, and how their tables are printed."""

import functools
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

BENCH = Path(__file__).resolve().parent
QUERIES = sorted(BENCH.glob("sparql/*.rq"))
PEOPLE = 100_000
PREFIXES = "PREFIX : <http://example.org/> PREFIX foaf: <http://xmlns.com/foaf/0.1/> "

scratch = tempfile.TemporaryDirectory()
FOLDER = Path(scratch.name)


@functools.cache
def generated(generator: str, count: int) -> Path:
    with (FOLDER / f"{generator}-{count}.nt").open("w") as file:
        subprocess.run([BENCH / generator, str(count)], stdout=file, check=True)
    return Path(file.name)


def people(count: int) -> Path:
    return generated("generate", count)


def bibliography(publications: int) -> Path:
    return generated("generate-bibliography", publications)


def table(headings: str, rows: Iterable[Sequence[str | float]]) -> None:
    def cell(value: str | float) -> str:
        return value if isinstance(value, str) else f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 3 else f"{value:.2f}"

    print(f"\n| {headings} |\n|" + " --- |" * (headings.count("|") + 1))
    for row in rows:
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
