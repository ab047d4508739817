#!/usr/bin/env python3
"""Runs the W3C suites of the SPARQL Protocol, the Graph Store Protocol and the service description against `roqet-ext --serve`."""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from harness.comparison import Mismatch
from harness.datasets import require_same_dataset
from harness.product import Store, run_tests
from harness.serving import Reply, Server, serving
from harness.terms import Table, Term, parse_json_results, parse_rdf
from run_w3c import Node, local_name, read_graph

SD = "http://www.w3.org/ns/sparql-service-description#"
# The vocabulary's properties of a service, with the values that it lists for them.
SERVICE_PROPERTIES = {
    "endpoint": None,
    "extensionFunction": None,
    "resultFormat": None,
    "supportedLanguage": {"SPARQL10Query", "SPARQL11Query", "SPARQL11Update"},
    "feature": {"DereferencesURIs", "UnionDefaultGraph", "RequiresDataset", "EmptyGraphs", "BasicFederatedQuery"},
}


def require(holds: bool, expected: str, reply: Reply) -> None:
    if not holds:
        raise Mismatch(f"expected {expected}, got {reply.status} {reply.headers['Content-Type']}: {reply.body[:300]!r}")


def headers_of(message: Node) -> dict[str, str]:
    return {header["fieldName"].term.text: header["fieldValue"].term.text for header in message.members("headers")}


def check_reply(reply: Reply, expected: Node, base_iri: str) -> None:
    names = {f"StatusCode{reply.status // 100}xx", HTTPStatus(reply.status).phrase.replace(" ", "")}
    statuses = {local_name(status.term) for status in expected.all("expectedStatus")}
    require(bool(names & statuses), " or ".join(statuses), reply)
    for name, value in headers_of(expected).items():
        require(reply.headers[name] == value, f"{name}: {value}", reply)
    for form in (each.term.text for each in expected.all("expectedFormat")):
        if form == "RDF":
            require(reply.headers.get_content_type() == "text/turtle", form, reply)
            parse_rdf(reply.body, "turtle", base_iri)
        else:
            require(reply.headers.get_content_type() == "application/sparql-results+json", form, reply)
            require(isinstance(parse_json_results(reply.body), bool if form == "boolean" else Table), form, reply)
    for truth in expected.all("expectedBoolean"):
        require(parse_json_results(reply.body) == (truth.term.text == "true"), truth.term.text, reply)
    for body in expected.all("body"):
        require_same_dataset(*(set(parse_rdf(text, "turtle", base_iri)) for text in (body["chars"].term.text.encode(), reply.body)))


def converse(test: Node, server: Server) -> None:
    for data in test.all("graphData"):
        reply = server.send("PUT", "/store?graph=" + quote(data["label"].term.text), data["graph"].path.read_bytes())
        require(reply.status == 201, "a new graph", reply)
    locations: dict[str, str] = {}
    for request in test["action"].members("requests"):
        target = re.sub("^/gsp", "/store", request["absolutePath"].term.text)
        for variable, location in locations.items():
            target = target.replace(variable, location)
        body = next((each["chars"].term.text.encode(each["characterEncoding"].term.text) for each in request.all("body")), None)
        headers = {"Host": test["action"]["connectionAuthority"].term.text} | headers_of(request)
        reply = server.send(request["methodName"].term.text, target, body, headers)
        check_reply(reply, request["resp"], server.url)
        for variable in request["resp"].all("expectedLocation"):
            require("Location" in reply.headers, "a Location", reply)
            locations[variable.term.text] = reply.headers["Location"]


def check_description(test: Node, server: Server) -> None:
    """The manifest only names these three."""
    reply = server.send("GET", "/sparql", headers={"Accept": "application/rdf+xml"})
    triples = parse_rdf(reply.body, "rdfxml", server.url)
    services = Node.typed(triples, "Service")
    require(reply.status == 200 and len(services) == 1, "a service", reply)
    if local_name(test.term) == "has-endpoint-triple":
        require(services[0]["endpoint"].term == Term("uri", server.url + "/sparql"), "the endpoint", reply)
    if local_name(test.term) == "conforms-to-schema":
        for subject, predicate, value in (triple for triple in triples if triple[1].text.startswith(SD)):
            allowed = SERVICE_PROPERTIES.get(local_name(predicate), set())
            is_allowed = value.kind == "uri" and (allowed is None or value.text.removeprefix(SD) in allowed)
            require(subject == services[0].term and is_allowed, f"no {predicate} {value}", reply)


def check(test: Node, store: str, scratch: Path) -> None:
    data = [] if store == "files" else ["--store", f"{store}:{scratch}/store"]
    with serving("--allow-updates", "--allow-host", "www.example", *data) as server:
        (converse if test.all("action") else check_description)(test, server)


def tests_of(manifest: Path, store: str) -> Iterator[tuple[str, Callable[[Path], None]]]:
    for listing in Node.typed(read_graph(manifest), "Manifest"):
        for included in listing.members("include"):
            yield from tests_of(included.path, store)
        for test in listing.members("entries"):
            yield local_name(test.term), partial(check, test, store)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", choices=["files", "mapped", "sqlite", "hashes"], default="files")
    parser.add_argument("folder", type=Path, help="the one that holds protocol, graph-store-protocol and service-description")
    arguments = parser.parse_args()
    manifests = [arguments.folder.resolve() / suite / "manifest.ttl" for suite in ("protocol", "graph-store-protocol", "service-description")]
    return run_tests([test for manifest in manifests for test in tests_of(manifest, arguments.store)], Store(arguments.store))


if __name__ == "__main__":
    sys.exit(main())
