"""The examples in the README, the docs and the function tables."""

import re

from harness.functions import listed_functions
from harness.manual import PAGES, check_examples, console_examples
from harness.product import ROOT
from harness.scenario import Scenario
from write_function_reference import reference


class Manual(Scenario):
    def test_each_console_block_shows_the_real_output(self) -> None:
        examples = [example for example in console_examples() if not example.needs_r]
        self.assertGreater(len(examples), 10)
        check_examples(self, examples)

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
