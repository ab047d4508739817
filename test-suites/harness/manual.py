"""The examples in the README and the docs. A `console` block shows what a pipe gets, and a `shell-session` block what a terminal does."""

import os
import re
from contextlib import closing
from typing import NamedTuple

from .hosts import require_host
from .product import ROOT, ROQET_EXT, SANITIZER_CHATTER, run
from .scenario import Scenario
from .terminal import Terminal

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A command goes on after a backslash, and inside quotes.
COMMAND_AND_OUTPUT = re.compile(r"""^\$ ((?:'[^']*'|"[^"]*"|\\\n|.)*)\n((?:(?!\$ ).*\n)*)""", re.MULTILINE)


class Example(NamedTuple):
    page: str
    command: str
    shown: str
    is_on_terminal: bool

    @property
    def needs_r(self) -> bool:
        return "Rscript" in self.command


def console_examples() -> list[Example]:
    blocks = [(page.name, *found) for page in PAGES for found in re.findall(r"(?s)```(console|shell-session)\n(.*?)```", page.read_text())]
    return [Example(page, *found, kind != "console") for page, kind, block in blocks for found in COMMAND_AND_OUTPUT.findall(block)]


def check_examples(test: Scenario, examples: list[Example]) -> None:
    (test.folder / "examples").symlink_to(ROOT / "examples")
    (test.folder / "build").symlink_to(ROQET_EXT.parents[1])
    variables = {"PATH": f"{ROQET_EXT.parent}:{os.environ['PATH']}", "LSAN_OPTIONS": "detect_leaks=0"}
    for page, command, shown, is_on_terminal in examples:
        with test.subTest(page=page, command=command):
            if "voyages.py" in command:
                require_host("python3-librdf")
            if is_on_terminal:
                with closing(Terminal(["sh", "-c", command], variables, test.folder, 120)) as terminal:
                    printed = re.sub(r"\r.*\x1b\[K", "", terminal.rest())  # without the line of progress, which is erased
            else:
                printed = re.sub(SANITIZER_CHATTER, "", test.output(run(["sh", "-c", command], variables, folder=test.folder)))
            test.assertEqual(printed.replace("\r\n", "\n").rstrip(), shown.rstrip())
