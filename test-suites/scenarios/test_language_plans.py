"""The whole plans of selectors and of Versa's chains."""

import re
import textwrap

from harness.product import ROOT, ROQET_EXT, run
from harness.scenario import Scenario

PROLOGUE = "PREFIX : <http://example.org/>\nPREFIX ex: <http://example.org/>\n"


class Plans(Scenario):
    def assert_plans(self, language: str, data: str, query: str, expected: str) -> None:
        """All the plans, less their estimates and the namespaces of their IRIs."""
        done = run([ROQET_EXT, "-q", "--explain", "-i", language, "-D", ROOT / "examples" / language / data, "-e", PROLOGUE + query])
        self.output(done)
        printed = done.stderr.decode()
        plans = re.sub(r"  \(about .*|http://[^>]*[/#]", "", printed[printed.index("plan "):])
        self.assertEqual(plans, textwrap.dedent(expected).lstrip("\n"))
        self.assertEqual(len(re.findall("^algebra ", printed, re.M)), len(re.findall("^plan ", printed, re.M)))

    def test_a_path_is_one_tree_with_its_tests_in_the_patterns(self) -> None:
        self.assert_plans("selector", "concerts.ttl", "START ex:una\n!ex:member[type=ex:Band]/!ex:performer[uri-prefix='http:']/ex:title", """
            plan 1:
              distinct ?#step3
                distinct ?#step2
                  parameters ?start
                  filter expression:1 of ?start
                  optional
                    scan ?#step1 <member> ?start
                    scan ?#step1 rdf:type <Band>
                  filter expression:2 of ?#step1
                  optional
                    scan ?#step2 <performer> ?#step1
                    filter expression:3 of ?#step2
                  filter expression:4 of ?#step2
                optional
                  scan ?#step2 <title> ?#step3
                filter expression:5 of ?#step3
              bind ?value ?#step3
            """)

    def test_a_key_and_the_steps_after_a_sort_start_from_all_its_nodes(self) -> None:
        self.assert_plans("selector", "concerts.ttl", 'START ex:quartet\n!ex:performer(ex:starts)/ex:title', """
            plan 4:
              distinct ?#step1
                parameters ?start
                ordered-step ?start ?#step1
              bind ?value ?#step1
            plan 1:
              parameters ?start
              filter expression:1 of ?start
              optional
                scan ?#step1 <performer> ?start
              filter expression:2 of ?#step1
            plan 2:
              sorted-nodes ?start
              filter expression:1 of ?start
              optional
                scan ?start <starts> ?#step1
              filter expression:2 of ?#step1
            plan 3:
              sorted-nodes ?start
              filter expression:1 of ?start
              optional
                scan ?start <title> ?#step1
              filter expression:2 of ?#step1
            """)

    def test_a_chain_is_one_tree(self) -> None:
        self.assert_plans("versa", "railway.ttl", 'head(sort(filter(:harbour - :next -> * - :next -> isResource(), q(contains("mill")))), 1)', """
            plan 1:
              skip 0, take 1
                top 1 by expression:3 of ?#step4
                  distinct ?#step3
                    distinct ?#step2
                      values ?#step1
                      scan ?#step1 <next> ?#step2
                    as-resource ?#step2 ?#step3
                  scan ?#step3 <next> ?#step4
                  filter expression:1 of ?#step4
                  filter expression:2 of ?#step4
            """)

    def test_a_test_for_one_resource_is_no_filter(self) -> None:
        self.assert_plans("versa", "railway.ttl", '(:Terminus <- rdf:type - eq(:summit)) |- rdf:type -> :Terminus', """
            plan 1:
              distinct ?#step2
                values ?#step1
                values ?#step2
                scan ?#step2 rdf:type ?#step1
              scan ?#step2 rdf:type <Terminus>
            """)

    def test_a_plain_test_runs_as_soon_as_its_node_is_known(self) -> None:
        self.assert_plans("versa", "railway.ttl", 'filter(:harbour - :next -> * |- :name -> *, q(contains("market")))', """
            plan 1:
              distinct ?#step3
                distinct ?#step2
                  values ?#step1
                  scan ?#step1 <next> ?#step2
                as-resource ?#step2 ?#step3
              filter expression:1 of ?#step3
              scan ?#step3 <name> ?#step4
            """)
