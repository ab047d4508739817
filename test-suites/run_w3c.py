#!/usr/bin/env python3
"""Runs the W3C SPARQL test suites: evaluation, syntax, update and result formats."""

import argparse
import csv
import io
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

from harness.comparison import Mismatch, as_rows, require_same_rows, shape
from harness.product import ROQET_EXT, STORES, Job, NotApplicable, Store, open_store, output_of, run, run_tests
from harness.server import serving
from harness.terms import Row, Table, Term, Triple, literal, parse_json_results, parse_ntriples, parse_rdf, parse_term, parse_xml_results

ALL_QUADS = "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


def local_name(term: Term) -> str:
    return term.text.rpartition("#")[2]


def read_graph(path: Path) -> list[Triple]:
    return parse_rdf(path.read_bytes(), "rdfxml" if path.suffix == ".rdf" else "turtle", path.as_uri())


def path_of(iri: str) -> Path:
    return Path(unquote(urlsplit(iri).path))


@dataclass
class Node:
    """A resource of a manifest or a result set. Properties go by their local names."""

    index: dict[tuple[Term, str], list[Term]]
    term: Term

    @staticmethod
    def typed(triples: list[Triple], type_name: str) -> "list[Node]":
        index = defaultdict(list)
        for subject, predicate, value in triples:
            index[subject, local_name(predicate)].append(value)
        return [Node(index, s) for s, p, o in triples if local_name(p) == "type" and local_name(o) == type_name]

    def all(self, name: str) -> "list[Node]":
        return [Node(self.index, term) for term in self.index.get((self.term, name), [])]

    def __getitem__(self, name: str) -> "Node":
        return self.all(name)[0]

    def members(self, name: str) -> "Iterator[Node]":
        for cell in self.all(name):
            while cell.all("first"):
                yield cell["first"]
                cell = cell["rest"]

    @property
    def path(self) -> Path:
        return path_of(self.term.text)


def parse_separated(text: str, is_csv: bool) -> Table:
    if is_csv:
        header, *lines = csv.reader(io.StringIO(text, newline=""))
    else:
        header, *lines = [line.split("\t") for line in text.removesuffix("\n").split("\n")]

    def term(cell: str) -> Term:
        return literal(cell) if is_csv and not cell.startswith("_:") else parse_term(cell)

    return Table(header, [{name: term(cell) for name, cell in zip(header, line, strict=True) if cell} for line in lines])


READERS: dict[str, tuple[str, Callable[[bytes], Table | bool]]] = {
    ".srx": ("xml", parse_xml_results),
    ".srj": ("json", parse_json_results),
    ".csv": ("csv", lambda text: parse_separated(text.decode(), True)),
    ".tsv": ("tsv", lambda text: parse_separated(text.decode(), False)),
}


def read_result_set(results: Node) -> Table | bool:
    if results.all("boolean"):
        return results["boolean"].term.text == "true"
    solutions = sorted(results.all("solution"), key=lambda each: [int(index.term.text) for index in each.all("index")])
    rows = [{each["variable"].term.text: each["value"].term for each in row.all("binding")} for row in solutions]
    return Table([each.term.text for each in results.all("resultVariable")], rows)


def compare(expected: Table | bool, actual: Table | bool, query: str, is_lax: bool) -> None:
    if isinstance(expected, bool) or isinstance(actual, bool):
        if expected != actual:
            raise Mismatch(f"expected {expected}, got {actual}")
        return
    if set(expected.columns) != set(actual.columns):
        raise Mismatch(f"expected the columns {expected.columns}, got {actual.columns}")
    if is_lax:
        expected.rows, actual.rows = (list({shape(row): row for row in each.rows}.values()) for each in (expected, actual))
    require_same_rows(expected.rows, actual.rows, bool(re.search(r"(?i)order\s+by[^}]*$", query)))


def check_query(test: Node, store: Store, scratch: Path, relocate: Callable[[Path], Path] = lambda path: path) -> None:
    action, result = test["action"], relocate(test["result"].path)
    query = relocate(action["query"].path)
    text = query.read_text()
    named = [each.path for each in action.all("graphData")]
    if store.type != "files":  # there, FROM names a context
        sources = re.findall(r"(?i)\bfrom\s+(?:named\s+)?<([^>]*)>", text)
        named += {path_of(urljoin(query.as_uri(), source)) for source in sources}
    if named and store.type == "trees":
        raise NotApplicable
    job = Job([("sparql", query)], [relocate(each.path) for each in action.all("data")], [(path.as_uri(), path) for path in named])
    job.result_format, read = READERS.get(result.suffix, READERS[".srx"])
    if result.suffix in READERS:
        expected = read(result.read_bytes())
    elif result_sets := Node.typed(triples := read_graph(result), "ResultSet"):
        expected = read_result_set(result_sets[0])
    else:
        job.result_format = "ntriples"
        require_same_rows(as_rows(set(triples)), as_rows(parse_ntriples(output_of(store.run(job, scratch)).decode())))
        return
    compare(expected, read(output_of(store.run(job, scratch))), text, bool(test.all("resultCardinality")))


def check_federated_query(test: Node, store: Store, scratch: Path) -> None:
    """Every endpoint that the test names, the invalid ones too, is moved to a server on loopback."""
    with serving() as server:

        def on_loopback(text: str) -> str:
            return re.sub(r"http://([\w.]+)/sparql(?=[<>]|$)", rf"{server.address}/\1", text)

        def relocate(path: Path) -> Path:
            (scratch / path.name).write_text(on_loopback(path.read_text()))
            return scratch / path.name

        for service in test["action"].all("serviceData"):
            endpoint = urlsplit(on_loopback(service["endpoint"].term.text)).path
            server.endpoints[endpoint] = [each.path for each in service.all("data")]
        check_query(test, store, scratch, relocate)


def check_update(test: Node, store: Store, scratch: Path) -> None:
    def graphs(state: Node) -> list[tuple[str, Path]]:
        return [(each["label"].term.text, each["graph"].path) for each in state.all("graphData")]

    before, after = test["action"], test["result"]
    if store.type == "trees" and (graphs(before) or graphs(after)):
        raise NotApplicable
    if store.type == "files":  # roqet cannot give a file a name of its choice
        store = Store("indexed")
    (scratch / "quads.rq").write_text(ALL_QUADS)
    requests = [("sparql11-update", before["request"].path), ("sparql", scratch / "quads.rq")]
    actual = parse_json_results(output_of(store.run(Job(requests, [each.path for each in before.all("data")], graphs(before)), scratch)))
    expected: list[Row] = [row for each in after.all("data") for row in as_rows(set(read_graph(each.path)))]
    for name, path in graphs(after):
        expected += [row | {"g": Term("uri", name)} for row in as_rows(set(read_graph(path)))]
    compare(Table(list("spog"), expected), actual, "", False)


def check_syntax(test: Node, kind: str, _scratch: Path) -> None:
    path = test["action"].path
    done = run([ROQET_EXT, "-q", "-W0", "-n", "-i", "sparql11-update" if path.suffix == ".ru" else "sparql", path])
    if kind.startswith("Positive"):
        output_of(done)
    elif done.returncode != 1:
        raise Mismatch("the text was accepted")


def tests_in(folder: Path, store: Store, group: str) -> Iterator[tuple[str, Callable[[Path], None]]]:
    for path in sorted(folder.rglob("manifest.ttl")):
        for test in (test for each in Node.typed(read_graph(path), "Manifest") for test in each.members("entries")):
            kind = local_name(test["type"].term)
            if "Syntax" in kind:
                own_group, check = "syntax", partial(check_syntax, test, kind)
            elif kind == "UpdateEvaluationTest":
                own_group, check = "update", partial(check_update, test, store)
            elif re.search(r"(?im)^[^#]*\bservice\s", test["action"]["query"].path.read_text()):
                own_group, check = "service", partial(check_federated_query, test, store)
            else:
                own_group = "formats" if path.parent.name.endswith("-res") else "query"
                check = partial(check_query, test, store)
            name = f"{path.parent.name}/{local_name(test.term)}"
            if own_group == group or (group == "all" and (own_group != "syntax" or store.type == "files")):
                yield name, check


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", choices=STORES, default="files")
    parser.add_argument("--group", choices=["all", "query", "service", "formats", "update", "syntax"], default="all")
    parser.add_argument("folder", type=Path, help="the folder that holds the suites' manifests")
    arguments = parser.parse_args()
    with open_store(arguments.store) as store:
        return run_tests(list(tests_in(arguments.folder.resolve(), store, arguments.group)), store)


if __name__ == "__main__":
    sys.exit(main())
