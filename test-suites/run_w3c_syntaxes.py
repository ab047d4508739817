#!/usr/bin/env python3
"""Runs the W3C suites for Turtle, TriG, N-Triples, N-Quads and RDF/XML, or the one for JSON-LD to RDF."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from harness.comparison import Mismatch
from harness.datasets import parse_nquads, require_same_dataset
from harness.product import ROQET_EXT, NotApplicable, Outcome, Store, output_of, run, run_tests
from run_w3c import Node, local_name, read_graph

Tests = Iterator[tuple[str, Callable[[Path], None]]]


def dump(iri: str, copies: dict[str, Path]) -> Outcome:
    """The documents are read from their copies, and have the IRIs that the suite gives them."""
    mappings = [f"--context={original}={path}" for original, path in copies.items()]
    return run([ROQET_EXT, "--dump", "-f", "noNet", *mappings, "-D", iri])


def require_refusal(done: Outcome, cause: str) -> None:
    message = done.stderr.decode()
    has_place = ", column " in message or "noNet" in message
    if done.returncode != 1 or cause not in message or not has_place:
        raise Mismatch(f"expected the error '{cause}' with its place, got {message or 'none'}")


def require_result(done: Outcome, result: Path | None) -> None:
    actual = parse_nquads(output_of(done).decode())
    if result:
        require_same_dataset(parse_nquads(result.read_bytes().decode()), actual)


def check_rdf(test: Node, folder: Path, base: str, _scratch: Path) -> None:
    done = dump(base + str(test["action"].path.relative_to(folder)), {base: folder})
    if "Negative" in local_name(test["type"].term):
        require_refusal(done, "")
    else:
        require_result(done, test["result"].path if test.all("result") else None)


def rdf_tests(folder: Path) -> Tests:
    for path in sorted(folder.rglob("manifest.ttl")):
        for manifest in Node.typed(read_graph(path), "Manifest"):
            base = manifest["assumedTestBase"].term.text if manifest.all("assumedTestBase") else "http://example.org/"
            for test in manifest.members("entries"):
                yield f"{path.parent.name}/{local_name(test.term)}", partial(check_rdf, test, path.parent, base)


def check_json_ld(test: dict[str, Any], folder: Path, base: str, _scratch: Path) -> None:
    options = test.get("option", {})
    if "json-ld-1.0" in options.values() or options.keys() & {"produceGeneralizedRdf", "rdfDirection", "expandContext"}:
        raise NotApplicable
    iri = options.get("base", base + test["input"])
    done = dump(iri, {iri: folder / test["input"], base: folder})
    if "expectErrorCode" in test:
        require_refusal(done, test["expectErrorCode"])
    else:
        require_result(done, folder / test["expect"] if "expect" in test else None)


def json_ld_tests(path: Path) -> Tests:
    manifest = json.loads(path.read_text())
    for test in manifest["sequence"]:
        yield test["@id"], partial(check_json_ld, test, path.parent, manifest["baseIri"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds the manifests")
    folder = parser.parse_args().folder.resolve()
    json_ld = folder / "toRdf-manifest.jsonld"
    return run_tests(list(json_ld_tests(json_ld) if json_ld.exists() else rdf_tests(folder)), Store("files"))


if __name__ == "__main__":
    sys.exit(main())
