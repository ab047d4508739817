"""Debian's Virtuoso, in a server of the benchmark's own on loopback."""

import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness.databases import Virtuoso

from ..measure import Measurement, answer_of, size_of

GRAPH = "urn:people"
SETTINGS = """NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
MaxQueryMem = 2G
ThreadsPerQuery = 2
MaxSortedTopRows = 1000000
"""


def execute(port: int, statement: str) -> str:
    command = ["isql-vt", f"127.0.0.1:{port}", "dba", "dba", "BANNER=OFF", "CSV=ON", "CSV_FIELD_SEPARATOR=|", "PROMPT=OFF"]
    reply = subprocess.run(command, input=f"SET MACRO_SUBSTITUTION OFF;\n{statement};\n".encode(), stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    # It writes the byte C3 as %FFC3.
    return re.sub(rb"%FF(\w\w)", lambda escape: bytes.fromhex(escape[1].decode()), reply).decode()


def ask(port: int, query: str, runs: int = 5) -> Measurement | None:
    """The median of warm runs, which include sending the rows. None if it is refused."""
    statement = f"SPARQL define input:default-graph-uri <{GRAPH}> " + query.replace("\n", " ")
    replies = [execute(port, statement) for _ in range(runs + 2)][2:]
    if "*** Error" in replies[0]:
        return None
    times = [float(re.findall(r"-- (\d+) msec", reply)[-1]) for reply in replies]
    return Measurement(statistics.median(times), answer_of(line.split("|") for line in replies[0].splitlines() if is_row(line)))


def is_row(line: str) -> bool:
    return bool(line) and not re.match(r"Connected to|Version |Driver:|OpenLink|Type HELP|\d+ Rows\.", line)


@dataclass
class Loaded:
    port: int
    load_ms: float
    bytes_on_disk: int


@contextmanager
def serving(data: Path) -> Iterator[Loaded]:
    with Virtuoso(SETTINGS) as server:
        started = time.perf_counter()
        server.load(data, GRAPH)
        yield Loaded(server.port, (time.perf_counter() - started) * 1000, size_of(server.folder))


def measure(data: Path, queries: list[Path], _folder: Path) -> list[Measurement | None]:
    with serving(data) as server:
        return [ask(server.port, query.read_text()) for query in queries]
