"""The examples in the README, the docs and the function tables."""

import os
import re

from harness.functions import listed_functions
from harness.product import ROOT, ROQET_EXT, run
from harness.scenario import Scenario
from write_function_reference import reference

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A command goes on after a backslash, and inside quotes.
COMMAND_AND_OUTPUT = re.compile(r"""^\$ ((?:'[^']*'|"[^"]*"|\\\n|.)*)\n((?:(?!\$ ).*\n)*)""", re.MULTILINE)


class Manual(Scenario):
    def test_each_console_block_shows_the_real_output(self) -> None:
        (self.folder / "examples").symlink_to(ROOT / "examples")
        (self.folder / "build").symlink_to(ROQET_EXT.parents[1])
        variables = {"PATH": f"{ROQET_EXT.parent}:{os.environ['PATH']}", "LSAN_OPTIONS": "detect_leaks=0"}
        examples = 0
        for page in PAGES:
            for block in re.findall(r"(?s)```console\n(.*?)```", page.read_text()):
                for command, shown in COMMAND_AND_OUTPUT.findall(block):
                    examples += 1
                    with self.subTest(page=page.name, command=command):
                        printed = self.output(run(["sh", "-c", f"cd '{self.folder}' && {command}"], variables))
                        self.assertEqual(printed.replace("\r\n", "\n").rstrip(), shown.rstrip())
        self.assertGreater(examples, 10)

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text())
            for target in re.findall(r"\]\((?!http)([^)#]+)", prose):
                with self.subTest(page=page.name, target=target):
                    self.assertTrue((page.parent / target).exists())

    def test_each_functions_example_gives_its_result(self) -> None:
        for function in listed_functions():
            check = f"str(x) = str({function.result}) && coalesce(datatype(x) = datatype({function.result}), isIRI(x)) && coalesce(lang(x) = lang({function.result}), isIRI(x))"
            query = f"select ({check if function.result else 'bound(x)'} as right) x {{ bind ({function.example} as x) }}"
            with self.subTest(function.example):
                self.assertRegex(self.rows("-i", "ldscript", "-e", query)[0], "^true,")

    def test_the_function_reference_is_current(self) -> None:
        self.assertTrue((ROOT / "docs/functions.md").read_text() == reference(), "run ./dev reference")
