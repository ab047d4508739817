#!/usr/bin/env python3
"""Runs query-and-answer files. docs/testing.md describes their format."""

import argparse
import json
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from harness.comparison import Mismatch, as_rows, require_same_rows
from harness.product import ROOT, STORES, Job, NotApplicable, Outcome, Store, open_store, output_of, run_tests
from harness.terms import QUOTED, TURTLE_PROLOGUE, Table, parse_json_results, parse_ntriples, parse_rdf, parse_term

SECTIONS = {"prologue", "turtle", "trig", "rows", "ordered rows", "ask", "graph", "text", "error", "stderr", "expressions"}


@dataclass
class Case:
    name: str
    settings: dict[str, str] = field(default_factory=dict)
    sections: dict[str, str] = field(default_factory=dict)

    def lines(self, section: str) -> list[str]:
        lines = [line.strip() for line in self.sections.get(section, "").split("\n")]
        return [line for line in lines if line and not line.startswith("#")]


def read_cases(path: Path) -> Iterator[Case]:
    shared = current = Case(path.name)
    section = "query"
    for number, line in enumerate(path.read_text().split("\n"), 1):
        setting = re.fullmatch(r"(language|data|named|flags|file): (.*)", line)
        if line.startswith("=== "):
            if current is not shared:
                yield current
            current = Case(f"{path.name}:{number} {line[4:]}", dict(shared.settings), shared.sections | {"query": ""})
            section = "query"
        elif line.startswith("--- "):
            section = line[4:]
            if section not in SECTIONS:
                raise ValueError(f"{path}:{number}: there is no section '{section}'")
            current.sections[section] = ""
        elif setting and (current is shared or (section == "query" and not current.sections["query"])):
            current.settings[setting[1]] = setting[2]
        else:
            current.sections[section] = current.sections.get(section, "") + line + "\n"
    yield current


def run_case(case: Case, store: Store, scratch: Path) -> Outcome:
    query = scratch / "query.rq"
    query.write_text(case.sections.get("prologue", "") + case.sections["query"].rstrip("\n"))
    if "file" in case.settings:
        query = ROOT / case.settings["file"]
    job = Job([(case.settings.get("language", "sparql"), query)], flags=shlex.split(case.settings.get("flags", "")))
    job.data = [ROOT / name for name in case.settings.get("data", "").split()]
    job.named = [((ROOT / name).as_uri(), ROOT / name) for name in case.settings.get("named", "").split()]
    for section, name in (("turtle", "data.ttl"), ("trig", "data.trig")):
        if case.lines(section):
            (scratch / name).write_text(TURTLE_PROLOGUE + case.sections[section])
            job.data.append(scratch / name)
    if "graph" in case.sections:
        job.result_format = "ntriples"
    needs_contexts = job.named or case.lines("trig")
    if (store.type != "files" and job.flags) or (store.type == "trees" and needs_contexts):
        raise NotApplicable
    return store.run(job, scratch)


def check_rows(lines: list[str], answer: Table | bool, ordered: bool) -> None:
    columns = re.findall(r"\?(\S+)", lines[0])
    if not isinstance(answer, Table) or answer.columns != columns:
        raise Mismatch(f"expected the columns {columns}, got {answer}")
    cells = [[cell.strip() for cell in re.findall(rf"(?:{QUOTED}|[^|])+", line)] for line in lines[1:]]
    rows = [{name: parse_term(cell) for name, cell in zip(columns, row, strict=True) if cell != "-"} for row in cells]
    require_same_rows(rows, answer.rows, ordered)
    # A short form such as 7 stands for a value; a quoted form must come back as it is written.
    spelled = {parse_term(cell) for row in cells for cell in row if cell.startswith('"')}
    if missing := spelled - {term for row in answer.rows for term in row.values()}:
        raise Mismatch(f"expected the spelling {missing}, got {answer.rows}")


def check_text(expected: str, answer: Table | bool) -> None:
    if not isinstance(answer, Table) or [list(row.values()) for row in answer.rows] != [[parse_term(json.dumps(expected, ensure_ascii=False))]]:
        raise Mismatch(f"expected the text\n{expected}\ngot {answer}")


def check(case: Case, store: Store, scratch: Path) -> None:
    done = run_case(case, store, scratch)
    messages = done.stderr.decode(errors="replace")
    # The plans that cases expect are the usual ones.
    has_other_plan = "--explain" in case.settings.get("flags", "") and "RASQAL_EXT_TUNING" in os.environ
    for line in case.lines("error") + ([] if has_other_plan else case.lines("stderr")):
        if line not in messages:
            raise Mismatch(f"expected the message '{line}', got: {messages[:1000]}")
    if "error" in case.sections:
        if done.returncode != 1:
            raise Mismatch(f"expected a failure, got status {done.returncode}")
    elif "graph" in case.sections:
        expected = parse_rdf((TURTLE_PROLOGUE + case.sections["graph"]).encode(), "turtle", scratch.as_uri() + "/")
        require_same_rows(as_rows(expected), as_rows(parse_ntriples(output_of(done).decode())))
    elif "text" in case.sections:
        check_text(case.sections["text"].rstrip("\n"), parse_json_results(output_of(done)))
    elif "ask" in case.sections:
        if [str(parse_json_results(output_of(done))).lower()] != case.lines("ask"):
            raise Mismatch(f"expected {case.lines('ask')}, got {done.stdout.decode()}")
    elif lines := case.lines("rows") + case.lines("ordered rows"):
        check_rows(lines, parse_json_results(output_of(done)), "ordered rows" in case.sections)
    else:
        raise Mismatch("the case has no answer")


def tests_of(path: Path, store: Store) -> Iterator[tuple[str, Callable[[Path], None]]]:
    for case in read_cases(path):
        if "expressions" not in case.sections:
            yield case.name, partial(check, case, store)
        for line in case.lines("expressions"):
            expression, _, value = line.rpartition(" => ")
            query = f"SELECT ({expression} AS ?value) {{}}\n{case.sections['query']}"
            sections = case.sections | {"query": query, "rows": f"?value\n{value}"}
            yield f"{case.name}: {expression}", partial(check, Case(case.name, case.settings, sections), store)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", choices=STORES, default="files")
    parser.add_argument("--tuning", choices=("off", "eager"), help="plan without rewrites and threads, or with all of them however small the data")
    parser.add_argument("files", nargs="+", type=Path)
    arguments = parser.parse_args()
    if arguments.tuning:
        os.environ.update(RASQAL_EXT_TUNING=arguments.tuning, RASQAL_EXT_THREADS="3")
    with open_store(arguments.store) as store:
        return run_tests([test for path in arguments.files for test in tests_of(path, store)], store)


if __name__ == "__main__":
    sys.exit(main())
