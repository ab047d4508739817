"""Whether two answers are the same, up to the names of blank nodes and the spelling of numbers."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation

from .terms import XSD, Row, Term, Triple


class Mismatch(Exception):
    """A test's failure."""


def by_value(term: Term) -> Term:
    name = term.datatype.removeprefix(XSD)
    try:
        if name in ("float", "double"):
            return term._replace(text=repr(float(term.text)))
        if name in ("integer", "decimal"):
            return term._replace(text="{}/{}".format(*Decimal(term.text).as_integer_ratio()))
    except (ValueError, InvalidOperation):
        return term
    return term._replace(text={"1": "true", "0": "false"}.get(term.text, term.text)) if name == "boolean" else term


def shape(row: Row) -> frozenset[tuple[str, Term]]:
    return frozenset((name, Term("bnode", "") if term.kind == "bnode" else by_value(term)) for name, term in row.items())


def blanks_correspond(expected: list[Row], actual: list[Row], ordered: bool, names: dict[Term, Term]) -> bool:
    if not expected:
        return True
    for index, candidate in enumerate(actual[:1] if ordered else actual):
        if shape(candidate) != shape(expected[0]):
            continue
        more = dict(names)
        pairs = [(term, candidate[name]) for name, term in expected[0].items() if term.kind == "bnode"]
        consistent = all(more.setdefault(ours, theirs) == theirs for ours, theirs in pairs)
        if consistent and len(set(more.values())) == len(more):
            if blanks_correspond(expected[1:], actual[:index] + actual[index + 1 :], ordered, more):
                return True
    return False


def require_same_rows(expected: list[Row], actual: list[Row], ordered: bool = False) -> None:
    def with_blanks(rows: list[Row]) -> list[Row]:
        return [row for row in rows if any(term.kind == "bnode" for term in row.values())]

    arrange = list if ordered else Counter
    same_shapes = arrange(map(shape, expected)) == arrange(map(shape, actual))
    if not same_shapes or not blanks_correspond(with_blanks(expected), with_blanks(actual), ordered, {}):
        raise Mismatch(f"expected {expected[:30]}\n     got {actual[:30]}")


def as_rows(triples: Iterable[Triple]) -> list[Row]:
    return [dict(zip("spo", triple)) for triple in triples]
