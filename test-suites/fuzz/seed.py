#!/usr/bin/env python3
"""seed.py TARGET FOLDER: fills FOLDER/corpus from the project's tests and examples, and writes FOLDER/words."""

import ast
import hashlib
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from harness.product import ROOT
from harness.terms import TURTLE_PROLOGUE
from run_queries import read_cases
from scenarios import test_files, test_json_ld, test_markup, test_result_readers, test_turtle

TEST_FILES = sorted((ROOT / "test-suites/queries").glob("*.test"))
EXAMPLE_SUFFIXES = {"sparql": ".rq", "versa": ".versa", "selector": ".sel", "tequila": ".tq", "sttl": ".sttl"}
DOCUMENT_STARTS = {"turtle": "@prefix|:", "nquads": "<urn|_:", "json-ld": r'\[?{"', "page": "(?i)<!doctype|<html", "document": r'<|{"'}
STRING = r'"((?:[^"\\\n]|\\.)*)"'


def queries(target: str) -> Iterator[str]:
    for case in (case for path in TEST_FILES for case in read_cases(path)):
        language = case.settings.get("language", "sparql")
        if language.startswith("shacl") or (language if language in EXAMPLE_SUFFIXES else "sparql") != target:
            continue
        prologue = case.sections.get("prologue", "")
        yield prologue + case.sections["query"]
        for line in case.lines("expressions"):
            yield f"{prologue}SELECT ({line.rpartition(' => ')[0]} AS ?value) {{}}"
    for path in (ROOT / "examples").rglob("*" + EXAMPLE_SUFFIXES[target]):
        yield path.read_text()


def strings(pattern: str) -> list[list[str]]:
    """The groups of each match in the test files, with backslashes as the query means them."""
    matches = (match for path in TEST_FILES for match in re.finditer(pattern, path.read_text(), re.IGNORECASE))
    return [[group.replace("\\\\", "\\") for group in match.groups("")] for match in matches]


def documents(target: str) -> list[bytes]:
    """The data of the tests and examples, and the strings of the scenarios that look like the target's syntax."""
    cases = (case for path in TEST_FILES for case in read_cases(path))
    texts = [TURTLE_PROLOGUE + case.sections[name] for case in cases for name in ("turtle", "trig") if name in case.sections]
    for path in (ROOT / "test-suites/scenarios").glob("*.py"):
        texts += [node.value for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    texts += [json.dumps(test_json_ld.FEATURES), test_markup.rdf_xml(test_markup.DESCRIBED, 'xml:lang="en" xml:base="a?b"')]
    texts += [f"{test_turtle.PREFIX}:s :p {text}" for text in test_turtle.OBJECTS]
    found = [text.encode(errors="replace") for text in texts if re.match(DOCUMENT_STARTS[target], text)]
    if target == "document":
        found += [pack(b"<urn:a> <urn:b> 1 .") for pack in (*test_files.COMPRESSORS.values(), lambda text: text.decode().encode("utf-16"))]
    return found


def shapes() -> list[str]:
    """Each with its data."""
    cases = (case for path in TEST_FILES for case in read_cases(path) if case.settings.get("language", "").startswith("shacl"))
    return ["".join(case.sections.get(name, "") for name in ("prologue", "query", "turtle")) for case in cases]


def seeds(target: str) -> list[str]:
    if target == "shacl":
        return shapes()
    if target == "results":
        return [f"{media_type}\n\n{text}" for media_type, text in test_result_readers.SAMPLES]
    if target == "xsd":
        return [form for (form,) in strings(rf"{STRING}(?:\^\^|\))")]
    if target in ("regex", "posix-regex"):
        calls = strings(rf'(?:regex|matches|replace|tokenize)\({STRING}, *{STRING}(?:, *"([smixq]*)"\))?')
        return [f"{flags}\n{pattern}\n{text}" for text, pattern, flags in calls]
    if target == "date-pattern":
        dates = ["2024-02-29", "-0044-03-15T13:05:09.25+05:30"]
        return [f"{date}\n{pattern}" for (pattern,) in strings(r"formatted-dt\(.(.*?).\)") for date in dates]
    return list(queries(target))


def main(target: str, folder: Path) -> None:
    found = documents(target) if target in DOCUMENT_STARTS else [seed.encode() for seed in seeds(target)]
    if not found:
        sys.exit(f"the tests and examples have no seed for {target}")
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for seed in found:
        (folder / "corpus" / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    # Keywords are compared letter by letter, which libFuzzer is slow to see through.
    words = {word for seed in found for word in re.findall(r"@?[A-Za-z][A-Za-z_-]{1,20}|[-<>|&^!=]{2,3}", seed.decode("latin-1"))}
    (folder / "words").write_text("".join(f'"{word}"\n' for word in sorted(words)))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
