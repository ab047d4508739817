"""Result formats."""

import csv
import io
import json
import re
from html.parser import HTMLParser

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.terms import Table, Term, literal, parse_json_results, parse_rdf, parse_xml_results

AWKWARD = '<script>"a", \'b\' & \\ ]]>\té\r\n😀'
AWKWARD_ROW = f"SELECT ?text ?none (<urn:x?a&b> AS ?iri) {{ BIND ({json.dumps(AWKWARD, ensure_ascii=False)} AS ?text) }}"
XT = "PREFIX xt: <http://ns.inria.fr/sparql-extension/>"
NO_ROWS = "SELECT ?first ?second { ?first <urn:none> ?second }"


class Formats(Scenario):
    def written(self, result_format: str, query: str) -> str:
        return self.output(run([ROQET_EXT, "-q", "-r", result_format, "-e", query]))

    def listed(self, heading: str) -> list[str]:
        section = re.search(rf"{heading}:\n((?:      .*\n)+)", self.output(run([ROQET_EXT, "-h"])))
        assert section
        return [line.split()[0] for line in section[1].splitlines()]

    def test_every_listed_format_writes_rows_and_booleans(self) -> None:
        for name in self.listed("For variable bindings and boolean results"):
            with self.subTest(name):
                self.assertIn("heron", self.written(name, "SELECT ('heron' AS ?bird) {}"))
                if name not in ("simple", "mkr"):  # one goes to standard error, the other has only relations
                    self.assertIn("true", self.written(name, "ASK {}"))

    def test_every_listed_format_writes_graphs(self) -> None:
        feed = """PREFIX rss: <http://purl.org/rss/1.0/>
                  CONSTRUCT { <urn:feed> a rss:channel ; rss:title "heron" } {}"""
        for name in [*self.listed("For RDF graph results"), "trig"]:
            with self.subTest(name):
                self.assertIn("heron", run([ROQET_EXT, "-q", "-W0", "-r", name, "-e", feed]).stdout.decode())

    def test_text_stays_text(self) -> None:
        expected = Table(["text", "none", "iri"], [{"text": literal(AWKWARD), "iri": Term("uri", "urn:x?a&b")}])
        self.assertEqual(parse_json_results(self.written("json", AWKWARD_ROW)), expected)
        self.assertEqual(parse_xml_results(self.written("xml", AWKWARD_ROW).encode()), expected)
        self.assertEqual(list(csv.reader(io.StringIO(self.written("csv", AWKWARD_ROW), newline="")))[1], [AWKWARD, "", "urn:x?a&b"])
        self.assertEqual(self.written("tsv", AWKWARD_ROW).split("\n")[1].split("\t")[1:], ["", "<urn:x?a&b>"])
        triples = parse_rdf(self.written("turtle", AWKWARD_ROW).encode(), "turtle", "urn:base")
        self.assertIn(literal(AWKWARD), [triple[2] for triple in triples])

    def test_literals_of_rasqals_own_engine_stay_as_it_gives_them(self) -> None:
        datatypes = ["http://www.w3.org/2001/XMLSchema#string", "http://www.w3.org/2007/rif#iri",
                     "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral"]
        data = self.file("data.nt", "".join(f'<urn:s> <urn:p> "a@EN"^^<{datatype}> .\n' for datatype in datatypes))
        answer = self.output(run([ROQET_EXT, "-q", "-i", "laqrs", "-r", "json", "-D", data, "-e", "SELECT * { <urn:s> <urn:p> ?o }"]))
        self.assertCountEqual([row["o"] for row in json.loads(answer)["results"]["bindings"]],
                              [{"type": "literal", "value": "a@EN", "datatype": datatype} for datatype in datatypes])

    def test_ldscript_writes_what_the_command_does(self) -> None:
        query = "SELECT * { VALUES (?a ?b) { (<urn:x?a&b> 'é'@fr) (+007 UNDEF) ('<x>' 1.5e0) } }"
        for name in ("xml", "json"):
            with self.subTest(name):
                answer = parse_json_results(self.written("json", f"{XT} SELECT (xt:{name}(query({query})) AS ?text) {{}}"))
                self.assertEqual(answer, Table(["text"], [{"text": literal(self.written(name, query))}]))

    def test_html_has_no_markup_or_script_links_from_the_data(self) -> None:
        tags: list[str] = []

        class Tags(HTMLParser):
            def handle_starttag(self, tag: str, _attributes: object) -> None:
                tags.append(tag)

        Tags().feed(self.written("html", "SELECT ('<script>x</script>' AS ?a) (<javascript:x> AS ?b) {}"))
        self.assertEqual(tags.count("td"), 2)
        self.assertFalse({"script", "a"} & set(tags))

    def test_a_result_without_rows_has_its_columns(self) -> None:
        for name in ("xml", "json", "csv", "tsv", "html", "table", "turtle"):
            with self.subTest(name):
                self.assertRegex(self.written(name, NO_ROWS), "(?s)first.*second")
