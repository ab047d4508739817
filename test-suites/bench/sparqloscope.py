"""Sparqloscope's queries on a generated bibliography, beside Virtuoso."""

import os
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from unittest import mock

from .mapped_store import PUBLICATIONS, load, mean
from .measure import Answer, in_roqet_ext, on_model, require_agreement, timed_on_model
from .peers import virtuoso
from .workloads import FOLDER, bibliography, table

RUNS = 5
COLUMNS = ("`indexed`", "`mapped`", "`indexed`, one thread", "`mapped`, a new process")


@dataclass
class Outcome:
    name: str
    ours_ms: list[float]
    theirs_ms: float | None
    peer_agrees: bool

    def lead(self, column: int) -> float:
        return max(self.theirs_ms or 0, 1) / max(self.ours_ms[column], 1)


def read_queries(file: Path) -> dict[str, str]:
    pairs = (line.split("\t") for line in file.read_text().splitlines())
    # Virtuoso's time for large results is mostly its client's.
    return {label.split()[0]: text for label, text in pairs if not label.startswith("result-size")}


def determined(text: str, answer: Answer) -> Answer:
    """Neither a sample nor the choice among equal keys under a LIMIT is determined. The key, which is the second column, is."""
    return sorted(row[1:2] for row in answer) if "LIMIT" in text else answer


def measure(queries: dict[str, str]) -> list[Outcome]:
    data, store, file = bibliography(PUBLICATIONS), FOLDER / "mapped", FOLDER / "query.rq"
    load(data, store)
    requests = [("sparql", text) for text in queries.values()]
    with mock.patch.dict(os.environ, RASQAL_EXT_THREADS="2"):  # as many as Virtuoso has
        indexed, mapped = timed_on_model(("indexed", "bench", ""), data, requests, RUNS), timed_on_model(("mapped", store, ""), None, requests, RUNS)
    alone = on_model(("indexed", "bench", ""), data, requests, RUNS)
    outcomes = []
    with virtuoso.serving(data) as peer:
        for (name, text), in_memory, on_disk, (alone_ms, _) in zip(queries.items(), indexed, mapped, alone):
            file.write_text(text)
            fresh, theirs = in_roqet_ext(file, store, runs=RUNS), virtuoso.ask(peer.port, text, RUNS)
            with mock.patch.dict(os.environ, RASQAL_EXT_TUNING="off"):
                require_agreement(name, determined(text, fresh.answer), determined(text, in_roqet_ext(file, store, runs=1).answer))
            require_agreement(name, *(each.rows if "LIMIT" in text else each.digest for each in (in_memory, on_disk)))
            agrees = theirs is not None and determined(text, theirs.answer) == determined(text, fresh.answer)
            outcomes.append(Outcome(name, [in_memory.ms, on_disk.ms, alone_ms, fresh.query_ms], theirs.query_ms if theirs else None, agrees))
    return outcomes


def compare(file: Path | None) -> None:
    if file is None:
        print("\nSparqloscope is left out; name the file of its queries with --sparqloscope.")
        return
    outcomes = measure(read_queries(file))
    headings = " | ".join(COLUMNS)
    table(f"query, ms | {headings} | Virtuoso | its answer",
          [(each.name, *each.ours_ms, each.theirs_ms or 0, "same" if each.peer_agrees else "refused" if each.theirs_ms is None else "differs")
           for each in outcomes])
    answered, columns = [each for each in outcomes if each.theirs_ms is not None], range(len(COLUMNS))
    worst = [min(answered, key=lambda each: each.lead(column)) for column in columns]
    table(f"the {len(answered)} queries that Virtuoso answers | {headings} | Virtuoso", [
        ("geometric mean, ms", *(mean([each.ours_ms[column] for each in answered]) for column in columns), mean([each.theirs_ms or 0 for each in answered])),
        ("times as fast as Virtuoso", *(geometric_mean(each.lead(column) for each in answered) for column in columns), ""),
        ("the same on the worst query", *(each.lead(column) for column, each in enumerate(worst)), ""),
        ("which is", *(each.name for each in worst), ""),
        ("queries where Virtuoso is faster", *(str(sum(each.lead(column) < 1 for each in answered)) for column in columns), ""),
    ])
