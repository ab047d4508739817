"""RDF terms, and readers for the ways in which answers are written."""

import json
import re
import subprocess
import xml.etree.ElementTree as ElementTree
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
PREFIXES = {
    "": "http://example.org/",
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": XSD,
    "owl": "http://www.w3.org/2002/07/owl#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "dt": "http://ns.inria.fr/sparql-datatype/",
    "sh": "http://www.w3.org/ns/shacl#",
}
TURTLE_PROLOGUE = "".join(f"@prefix {prefix}: <{iri}> . " for prefix, iri in PREFIXES.items())


class Term(NamedTuple):
    kind: str  # "uri", "bnode" or "literal"
    text: str
    datatype: str = ""
    language: str = ""

    def __repr__(self) -> str:
        if self.kind != "literal":
            return f"<{self.text}>" if self.kind == "uri" else f"_:{self.text}"
        suffix = f"@{self.language}" if self.language else f"^^<{self.datatype}>" if self.datatype else ""
        return json.dumps(self.text, ensure_ascii=False) + suffix.replace(f"<{XSD}", "<xsd:")


Row = dict[str, Term]
Triple = tuple[Term, Term, Term]


@dataclass
class Table:
    columns: list[str]
    rows: list[Row]


def literal(text: str, datatype: str = "", language: str = "") -> Term:
    return Term("literal", text, "" if datatype == XSD + "string" else datatype, language.lower())


def unescape(text: str) -> str:
    simple = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f"}
    return re.sub(
        r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)",
        lambda match: chr(int(match[1][1:], 16)) if len(match[1]) > 1 else simple.get(match[1], match[1]),
        text,
    )


QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
SHORT_FORMS = {
    "boolean": r"true|false",
    "integer": r"[+-]?\d+",
    "decimal": r"[+-]?\d*\.\d+",
    "double": r"[+-]?[\d.]+[eE][+-]?\d+",
}


def parse_term(text: str) -> Term:
    """One term in Turtle, with PREFIXES."""
    if match := re.fullmatch(rf"({QUOTED})(?:@([\w-]+)|\^\^(\S+))?", text, re.DOTALL):
        return literal(unescape(match[1][1:-1]), parse_term(match[3]).text if match[3] else "", match[2] or "")
    if text.startswith("<") and text.endswith(">"):
        return Term("uri", unescape(text[1:-1]))
    if text.startswith("_:"):
        return Term("bnode", text[2:])
    for datatype, pattern in SHORT_FORMS.items():
        if re.fullmatch(pattern, text):
            return literal(text, XSD + datatype)
    prefix, colon, local = text.partition(":")
    if not colon or prefix not in PREFIXES:
        raise ValueError(f"not a term: {text}")
    return Term("uri", PREFIXES[prefix] + local)


def parse_ntriples(text: str) -> Iterator[Triple]:
    for line in filter(None, text.split("\n")):
        subject, predicate, rest = line.split(" ", 2)
        yield parse_term(subject), parse_term(predicate), parse_term(rest.removesuffix(" ."))


def parse_rdf(text: bytes, syntax: str, base_iri: str) -> list[Triple]:
    command = ["rapper", "-q", "-i", syntax, "-o", "ntriples", "-", base_iri]
    return list(parse_ntriples(subprocess.run(command, input=text, capture_output=True, check=True).stdout.decode()))


def parse_json_results(text: str | bytes) -> Table | bool:
    document = json.loads(text)
    if "boolean" in document:
        return document["boolean"]

    def term(cell: dict[str, str]) -> Term:
        if cell["type"] in ("uri", "bnode"):
            return Term(cell["type"], cell["value"])
        if cell["type"] not in ("literal", "typed-literal"):
            raise ValueError(f"not a type of term: {cell['type']}")
        return literal(cell["value"], cell.get("datatype", ""), cell.get("xml:lang", ""))

    rows = [{name: term(cell) for name, cell in row.items()} for row in document["results"]["bindings"]]
    return Table(document["head"]["vars"], rows)


def parse_xml_results(text: bytes) -> Table | bool:
    root = ElementTree.fromstring(text)
    if (answer := root.find("{*}boolean")) is not None:
        return (answer.text or "").strip() == "true"

    def term(cell: ElementTree.Element) -> Term:
        kind = cell.tag.partition("}")[2]
        if kind != "literal":
            return Term(kind, cell.text or "")
        language = cell.get("{http://www.w3.org/XML/1998/namespace}lang", "")
        return literal(cell.text or "", cell.get("datatype", ""), language)

    rows = [{each.attrib["name"]: term(each[0]) for each in row} for row in root.iterfind("{*}results/{*}result")]
    return Table([each.attrib["name"] for each in root.iterfind("{*}head/{*}variable")], rows)
