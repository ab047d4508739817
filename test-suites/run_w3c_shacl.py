#!/usr/bin/env python3
"""Runs the approved tests of the W3C SHACL test suite, and compares whole reports."""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from harness.comparison import Mismatch
from harness.datasets import require_same_dataset
from harness.product import STORES, Job, Store, open_store, output_of, run_tests
from harness.terms import Term, Triple, parse_ntriples
from run_w3c import Node, local_name, read_graph


def statements_of(report: Node, with_messages: bool) -> set[Triple]:
    """The report and its results, each with a copy of its own of its path."""
    statements: set[Triple] = set()

    def copy(node: Node, label: str, is_path: bool) -> Term:
        if is_path and node.term.kind != "bnode":
            return node.term
        own = Term("bnode", label)
        for name in [name for subject, name in node.index if subject == node.term and (with_messages or name != "resultMessage")]:
            for number, value in enumerate(node.all(name)):
                is_part = is_path or name in ("result", "resultPath")
                term = copy(value, f"{label}/{name}{number}", name != "result") if is_part else value.term
                # A store's blank nodes are never those of the shapes.
                is_of_shapes = term.kind == "bnode" and name in ("sourceShape", "sourceConstraint")
                statements.add((own, Term("uri", name), term._replace(text="shape " + term.text) if is_of_shapes else term))
        return own

    copy(report, "/", False)
    return statements


def check(test: Node, store: Store, scratch: Path) -> None:
    action, expected = test["action"], test["result"]
    job = Job([("shacl", action["shapesGraph"].path)], [action["dataGraph"].path], flags=["-f", "noNet"], result_format="ntriples")
    done = store.run(job, scratch)
    if local_name(expected.term) == "Failure":
        if done.returncode != 1 or done.stdout or b"ill-formed" not in done.stderr:
            raise Mismatch(f"expected a refusal, got status {done.returncode}: {done.stderr!r}")
        return
    (report,) = Node.typed(list(parse_ntriples(output_of(done).decode())), "ValidationReport")
    if done.returncode != 0:
        raise Mismatch(f"a report came with status {done.returncode}")
    # The suite lets a processor give messages that a test does not list.
    with_messages = any(result.all("resultMessage") for result in expected.all("result"))
    require_same_dataset(statements_of(expected, with_messages), statements_of(report, with_messages))


def tests_of(manifest: Path, store: Store) -> Iterator[tuple[str, Callable[[Path], None]]]:
    for listing in Node.typed(read_graph(manifest), "Manifest"):
        for included in listing.all("include"):
            yield from tests_of(included.path, store)
        for test in listing.members("entries"):
            if local_name(test["status"].term) == "approved":
                yield str(manifest), partial(check, test, store)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", choices=STORES, default="files")
    parser.add_argument("folder", type=Path, help="the one with the outermost manifest.ttl")
    arguments = parser.parse_args()
    with open_store(arguments.store) as store:
        return run_tests(list(tests_of(arguments.folder.resolve() / "manifest.ttl", store)), store)


if __name__ == "__main__":
    sys.exit(main())
