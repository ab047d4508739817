"""The `console` examples in the README and the docs."""

import os
import re
from typing import NamedTuple

from .hosts import require_host
from .product import ROOT, ROQET_EXT, run
from .scenario import Scenario

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A command goes on after a backslash, and inside quotes.
COMMAND_AND_OUTPUT = re.compile(r"""^\$ ((?:'[^']*'|"[^"]*"|\\\n|.)*)\n((?:(?!\$ ).*\n)*)""", re.MULTILINE)


class Example(NamedTuple):
    page: str
    command: str
    shown: str

    @property
    def needs_r(self) -> bool:
        return "Rscript" in self.command


def console_examples() -> list[Example]:
    blocks = [(page.name, block) for page in PAGES for block in re.findall(r"(?s)```console\n(.*?)```", page.read_text())]
    return [Example(page, *found) for page, block in blocks for found in COMMAND_AND_OUTPUT.findall(block)]


def check_examples(test: Scenario, examples: list[Example]) -> None:
    (test.folder / "examples").symlink_to(ROOT / "examples")
    (test.folder / "build").symlink_to(ROQET_EXT.parents[1])
    variables = {"PATH": f"{ROQET_EXT.parent}:{os.environ['PATH']}", "LSAN_OPTIONS": "detect_leaks=0"}
    for page, command, shown in examples:
        with test.subTest(page=page, command=command):
            if "voyages.py" in command:
                require_host("python3-librdf")
            printed = test.output(run(["sh", "-c", f"cd '{test.folder}' && {command}"], variables))
            test.assertEqual(printed.replace("\r\n", "\n").rstrip(), shown.rstrip())
