"""Timing the product, and comparing answers."""

import csv
import io
import re
import statistics
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.product import BUILD, ROQET_EXT

Answer = list[tuple[str, ...]]


@dataclass
class Measurement:
    query_ms: float
    answer: Answer
    load_ms: float = 0
    megabytes: float = 0
    printed: str = ""


def plain(cell: str) -> str:
    """Evens out how the systems spell numbers and times."""
    if moment := re.fullmatch(r"(\d{4})\D(\d\d?)\D(\d\d?)\D(\d\d?):.*", cell):
        return " ".join(str(int(part)) for part in moment.groups())
    return f"{float(cell):.12g}" if re.fullmatch(r"[\d.]+(?i:e\+?\d+)?", cell) else cell


def answer_of(rows: Iterable[Sequence[str]]) -> Answer:
    return sorted(tuple(map(plain, row)) for row in rows)


def answer_in_csv(text: str) -> Answer:
    return answer_of(list(csv.reader(io.StringIO(text)))[1:])


def require_agreement(name: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise SystemExit(f"{name}: the answers differ:\n{str(ours)[:300]}\n{str(theirs)[:300]}")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def size_of(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.iterdir())


def process_ms(*command: str | Path, runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        times.append((time.perf_counter() - start) * 1000)
    return statistics.median(times)


def in_roqet_ext(query: Path, data: Path | None, language: str = "sparql", runs: int = 3) -> Measurement:
    """The medians of fresh processes, so nothing is warm but the system's cache of files. A folder is a store."""
    source = [] if data is None else ["--store", data] if data.is_dir() else ["-D", data]
    result_format = "ntriples" if language in ("tequila", "shacl") else "csv"
    command = ["/usr/bin/time", "-f%M", ROQET_EXT, "-q", "--time", "-i", language, "-r", result_format, *source, query]
    outcomes = [subprocess.run(command, check=True, capture_output=True, text=True) for _ in range(runs)]
    load, asked, kilobytes = map(statistics.median, zip(*(map(float, re.findall(r"[\d.]+", each.stderr)) for each in outcomes)))
    printed = outcomes[0].stdout
    return Measurement(asked, answer_in_csv(printed), load, kilobytes * 1024 / 1e6, printed)


@dataclass
class Timed:
    ms: float
    rows: int
    digest: str


def timed_on_model(store: Sequence[str | Path], data: Path | None, requests: Sequence[tuple[str, str]], runs: int = 5) -> list[Timed]:
    """Loads any data into a model of one type, name and options, then gives each request's median time and its first answer."""
    arguments = [part for _ in range(runs) for request in requests for part in request]
    load = ["sparql11-update", f"LOAD <{data.as_uri()}>"] if data else ["sparql", "ASK {}"]
    lines = output(BUILD / "test-suites/timer", *store, *load, *arguments).splitlines()[1:]
    by_request = [[line.split() for line in lines[index :: len(requests)]] for index in range(len(requests))]
    return [Timed(statistics.median(float(ms) for ms, _, _ in results), int(results[0][1]), results[0][2]) for results in by_request]


def on_model(store: Sequence[str | Path], data: Path | None, requests: Sequence[tuple[str, str]], runs: int = 5) -> list[tuple[float, int]]:
    return [(each.ms, each.rows) for each in timed_on_model(store, data, requests, runs)]
