#!/usr/bin/env python3
"""Prints docs/functions.md, from the function tables in the product."""

from harness.functions import Function, listed_functions

FAMILIES = {
    "func": "RIF functions",
    "pred": "RIF predicates",
    "xsd": "Casts",
    "rdf": "Casts to RDF's datatypes",
    "fn": "XPath names",
    "math": "XPath's mathematics",
    "rq": "SPARQL's built-ins and operators",
    "xt": "LDScript's library",
    "kg": "Corese's older names",
    "dom": "XML nodes",
    "st": "Transformations",
    "sh": "SHACL",
    "ext": "Other query languages",
}
INTRODUCTION = """# Functions

Every query language of rasqal-ext can call these. `ldscript` knows the prefixes; in other languages,
declare them. `roqet-ext --list-functions` prints the same list, and `./dev reference` writes this page
from it. [Datatypes](datatypes.md) has the rules that all of them share.
"""


def row(function: Function) -> str:
    example = f"`{function.example}`" + (f" gives `{function.result}`" if function.result else "")
    cells = [f"`{function.name}`", function.arguments, function.description.replace("<", "&lt;"), example]
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def reference() -> str:
    by_prefix: dict[str, list[Function]] = {prefix: [] for prefix in FAMILIES}
    for function in sorted(listed_functions(), key=lambda function: function.name.lower()):
        by_prefix[function.name.partition(":")[0]].append(function)
    page = INTRODUCTION
    for prefix, functions in by_prefix.items():
        namespace = functions[0].iri.removesuffix(functions[0].name.partition(":")[2])
        page += f"\n## {FAMILIES[prefix]}\n\n`PREFIX {prefix}: <{namespace}>`\n\n"
        page += "| Name | Arguments | Value | Example |\n| --- | --- | --- | --- |\n" + "".join(map(row, functions))
    return page


if __name__ == "__main__":
    print(reference(), end="")
