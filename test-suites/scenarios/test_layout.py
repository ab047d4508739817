"""The includes among the product's sources. `x.h` and `x.cpp` are one unit."""

import graphlib
import re
import unittest
from collections import defaultdict
from pathlib import Path

from harness.product import ROOT
from harness.scenario import Scenario

PRODUCT_FOLDERS = ("datatypes", "functions", "ldscript", "plugin")

Includes = dict[str, set[str]]


def includes_under(root: Path) -> Includes:
    """The other units that each unit includes, all named by their path from `root`."""
    includes: Includes = defaultdict(set)
    for folder in PRODUCT_FOLDERS:
        for source in (root / folder).rglob("*"):
            if source.suffix not in (".h", ".cpp"):
                continue
            for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', source.read_text(encoding="utf-8"), re.MULTILINE):
                header = next((path for path in (source.parent / name, root / name) if path.is_file()), None)
                if header and unit_of(header, root) != unit_of(source, root):
                    includes[unit_of(source, root)].add(unit_of(header, root))
    return includes


def unit_of(file: Path, root: Path) -> str:
    return file.resolve().relative_to(root.resolve()).with_suffix("").as_posix()


def circles_in(includes: Includes) -> list[str]:
    """Circles that share no include. Without the includes in them, there would be none."""
    left = {unit: sorted(used) for unit, used in sorted(includes.items())}
    circles = []
    while True:
        try:
            graphlib.TopologicalSorter(left).prepare()
            return circles
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
        circles.append(" -> ".join(circle))
        for unit, used in zip(circle, circle[1:]):
            left[unit].remove(used)


def includes_above_syntax(includes: Includes) -> list[str]:
    return sorted(f"{unit} -> {other}" for unit, used in includes.items() for other in used
                  if unit.startswith("ldscript/syntax/")
                  and other.startswith("ldscript/") and not other.startswith("ldscript/syntax/"))


class Product(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        self.includes = includes_under(ROOT)
        self.assertIn("datatypes/value", self.includes["ldscript/syntax/syntax"])

    def test_no_includes_form_a_circle(self) -> None:
        self.assertEqual(circles_in(self.includes), [])

    def test_the_syntax_includes_nothing_else_of_ldscript(self) -> None:
        self.assertEqual(includes_above_syntax(self.includes), [])


class Checks(Scenario):
    def test_a_circle_through_a_source_file_is_found(self) -> None:
        self.file("plugin/a.h", "")
        self.file("plugin/a.cpp", '#include "plugin/a.h"\n#include "plugin/b.h"\n')
        self.file("plugin/b.h", '#include <string>\n#include "c.h"\n')
        self.file("plugin/c.h", '#include "plugin/a.h"\n')
        self.assertEqual(circles_in(includes_under(self.folder)), ["plugin/a -> plugin/b -> plugin/c -> plugin/a"])

    def test_an_include_above_the_syntax_is_found(self) -> None:
        self.file("ldscript/context.h", '#include "ldscript/syntax/tree.h"\n')
        self.file("ldscript/syntax/tree.h", "")
        self.file("ldscript/syntax/lexer.cpp", '#include "ldscript/syntax/tree.h"\n#include "../context.h"\n')
        self.assertEqual(includes_above_syntax(includes_under(self.folder)), ["ldscript/syntax/lexer -> ldscript/context"])
