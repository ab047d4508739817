"""Terms that stores tend to cut, rewrite, confuse or run as code."""

import json

from .terms import RDF, XSD, Term, literal

TEXTS = ["", " ", "a", "A", "a ", "é", "e", "😀", "😁", "ж", "?", "$1", "%_", "'", "''", '"', "\\", "\\'", "\\u0041", "a\nb\r\t\x1a", "NULL",
         "'); DELETE FROM Literals; --", '" } ; CLEAR ALL #', "_:b", "nodeID://b10001", "urn:a", "7", "x" * 51, "x" * 1900, "é" * 3000, "y" * 200_000]
TYPED = {
    "integer": ["7", "+007", "07", "1", "0", "-0", "1" * 30, "seven", ""],
    "int": ["7"],
    "decimal": ["7", "7.0", "1.5", "1.50"],
    "double": ["7", "1.5", "1.5e0", "0.1", "0.12345678901234567", "NaN", "-INF", "big"],
    "float": ["1.5", "0.1"],
    "boolean": ["true", "1", "false", "0", "maybe"],
    "dateTime": ["2020-01-02T03:00:00Z", "2020-01-02T05:00:00+02:00", "2020-01-02T03:00:00", "2020-01-02T03:00:00.000Z", "12020-01-02T24:00:00"],
    "date": ["2020-01-02", "2020-01-02Z", "-0044-03-15", "soon"],
    "gYear": ["2020"],
    "duration": ["P1Y", "P12M", "P1Y2DT3S"],
    "dayTimeDuration": ["P1D", "PT86400S"],
    "anyURI": ["urn:a"],
}
ODD_TERMS = [
    *map(literal, TEXTS),
    *(literal(text, XSD + name) for name, texts in TYPED.items() for text in texts),
    *(literal(text, language=tag) for text in ("a", "") for tag in ("en", "en-gb", "zh-hant-tw")),
    *(literal("a", datatype) for datatype in ("urn:type", "urn:Type", "urn:it's")),
    literal('<a  b="1"/>', RDF + "XMLLiteral"),
    *(Term("uri", "urn:" + rest) for rest in ("a", "A", "a%20", "a\u00a0", "é", "😀", "'" * 40, "a?b", "x" * 1000)),
]


def written(term: Term) -> str:
    if term.kind == "uri":
        return f"<{term.text}>"
    suffix = f"@{term.language}" if term.language else f"^^<{term.datatype}>" if term.datatype else ""
    return json.dumps(term.text, ensure_ascii=False) + suffix
