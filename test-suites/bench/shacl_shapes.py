"""SHACL validation beside Jena's, and on ten times the data."""

from collections import Counter, defaultdict
from pathlib import Path
from statistics import geometric_mean

from harness.terms import Term, parse_ntriples

from .measure import in_roqet_ext, require_agreement
from .peers import jena
from .workloads import BENCH, FOLDER, PEOPLE, people, table

SHAPES = sorted(BENCH.glob("shacl/*.ttl"))
COMPARED = ("focusNode", "resultPath", "value", "sourceConstraintComponent", "resultSeverity")


def results_in(report: str) -> Counter[tuple[Term | None, ...]]:
    """A path that is a blank node counts as none."""
    nodes: dict[Term, dict[str, Term]] = defaultdict(dict)
    for subject, predicate, value in parse_ntriples(report):
        if value.kind != "bnode":
            nodes[subject][predicate.text.rpartition("#")[2]] = value
    return Counter(tuple(map(node.get, COMPARED)) for node in nodes.values() if "focusNode" in node)


def shacl() -> None:
    data = people(PEOPLE)
    rows: list[list[str | float]] = []
    # Jena takes every node to conform to a shape that is met inside itself.
    for shapes in (each for each in SHAPES if each.stem != "recursive"):
        # In turn, so that both meet the machine in the same state.
        ours = in_roqet_ext(shapes, data, "shacl")
        their_ms, their_report = jena.validate(data, shapes, FOLDER)
        results = results_in(ours.printed)
        require_agreement(shapes.stem, results, results_in(their_report))
        rows.append([shapes.stem, f"{results.total():,}", ours.query_ms, their_ms, their_ms / ours.query_ms])
    mean = geometric_mean(float(row[-1]) for row in rows)
    table("shapes | results | rasqal-ext, ms | Jena, ms | times as long", [*rows, ["geometric mean", "", "", "", mean]])


def shacl_scale() -> None:
    def row(shapes: Path) -> tuple[str, float, float, float]:
        small, large = (in_roqet_ext(shapes, people(count), "shacl") for count in (PEOPLE, 10 * PEOPLE))
        return shapes.stem, large.query_ms, large.query_ms / small.query_ms, large.megabytes

    table("shapes, on ten times the data | ms | times as long | peak memory, MB", map(row, SHAPES))
