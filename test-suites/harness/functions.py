"""The functions that the product lists."""

from typing import NamedTuple

from .product import ROQET_EXT, output_of, run


class Function(NamedTuple):
    name: str
    arguments: str
    description: str
    example: str
    result: str
    iri: str


def listed_functions() -> list[Function]:
    return [Function(*line.split("\t")) for line in output_of(run([ROQET_EXT, "--list-functions"])).decode().splitlines()[1:]]
