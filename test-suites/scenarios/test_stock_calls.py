"""Each call on a query or its results, with and without the plugin. docs/embedding.md explains the differences."""

import re
from collections import Counter
from pathlib import Path

from harness.product import BUILD, PRELOAD, run
from harness.scenario import Scenario

PROGRAM = BUILD / "test-suites/stock-calls"
# Each matches lines of subject, call and answer that only the plugin gives.
DIFFERENCES = {
    "a language keeps its name": r"sparql11\trasqal_query_get_name.*\tsparql11$",
    "a selected variable has the value that was set": r'value in SELECT \?x { :yew :age \?n }\tanswer.*"45"',
    "no rows are counted as 0": r".*OFFSET 9\trasqal_query_results_get_count.*\t0$",
    "no rows have columns": r".*(OFFSET 9|:height \?n })\trasqal_query_results_get_binding(s_count.*\t1|_name.*\tn)$",
    "a stored ASK can be true": r"stored ASK { \?s :age 10 }\t(rest_of|Row).*\t1$",
    "JSON has only the standard's members": r'.*formats\t(json|string2)\t.*"results": { +"bindings"',
    "a table has names, and terms in Turtle": r"formats\ttable\t.*\| <urn:ash> \|",
    "a source is asked for both spellings of a string": r'own source\tasked for string\("a"\)',
    "a limit holds from before the first run": r'.*limit before the first run\t"10"\S* #1; $',
}
# Stock Redland aborts in it.
NOT_CALLED = {"librdf_new_query_from_query"}


class StockCalls(Scenario):
    def transcript(self, variables: dict[str, str]) -> Counter[str]:
        # Stock Rasqal leaks in several of these calls.
        return Counter(self.output(run([PROGRAM], variables | {"TMPDIR": str(self.folder), "LSAN_OPTIONS": "detect_leaks=0"})).splitlines())

    def test_the_answers_differ_only_where_the_manual_says(self) -> None:
        stock, plugin = self.transcript({}), self.transcript(PRELOAD)
        reasons = {line: [reason for reason, pattern in DIFFERENCES.items() if re.match(pattern, line)] for line in plugin - stock}
        self.assertEqual([line for line, found in reasons.items() if not found], [])
        self.assertEqual({reason for found in reasons.values() for reason in found}, set(DIFFERENCES))
        explained = {line.rsplit("\t", 1)[0] for line in reasons}
        self.assertEqual([line for line in stock - plugin if line.rsplit("\t", 1)[0] not in explained], [])

    def test_no_function_of_the_headers_is_left_out(self) -> None:
        def header(package: str, name: str) -> str:
            folder = Path(self.output(run(["pkg-config", "--variable=includedir", package])).strip())
            return next(path for path in (folder / name, folder / package / name) if path.exists()).read_text()

        declarations = re.sub(r"(?s)/\*.*?\*/", "", header("rasqal", "rasqal.h") + header("redland", "rdf_query.h"))
        functions = set(re.findall(r"(?m)^(?!typedef)\w[\w *]*?(\w+) ?\([^;{]*\b(?:rasqal|librdf)_query(?:_results)? *\*[^;{]*\);", declarations))
        self.assertGreater(len(functions), 120)
        called = re.findall(r"\w+", self.output(run(["nm", "--dynamic", "--undefined-only", PROGRAM], {"LD_PRELOAD": ""})))
        self.assertEqual(functions - set(called), NOT_CALLED)
