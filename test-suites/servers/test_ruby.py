"""Redland's Ruby binding."""

import json

from harness.hosts import require_host
from harness.product import module_path, run
from harness.scenario import Scenario

PROGRAM = """
require 'rdf/redland'
model = Redland::Model.new
Redland::Parser.new('turtle', '').parse_string_into_model(model, '<urn:ash> <urn:name> "Ash"@en ; <urn:age> 10 .', Redland::Uri.new('urn:base'))
query = Redland::Query.new(ARGV[0], 'sparql')
print query.execute(model).to_string(Redland::Uri.new('http://www.w3.org/2001/sw/DataAccess/json-sparql/'))
# Without the binding's finalizers.
$stdout.flush
exit!(0)
"""


class Ruby(Scenario):
    def answer(self, query: str, variables: dict[str, str]) -> str:
        require_host("ruby-librdf")
        return self.output(run(["ruby", "-W0", "-e", PROGRAM, query], variables))

    def test_json_is_spaced_as_without_the_plugin(self) -> None:
        for query in ("ASK { <urn:ash> <urn:age> 10 }", "SELECT ?p ?o { <urn:ash> ?p ?o } ORDER BY ?p"):
            with self.subTest(query):
                stock = [line for line in self.answer(query, {}).splitlines() if '"ordered"' not in line and '"distinct"' not in line]
                self.assertEqual(self.answer(query, module_path()).splitlines(), stock)

    def test_it_gains_property_paths(self) -> None:
        self.assertIs(json.loads(self.answer("ASK { 10 ^<urn:age>/<urn:name> 'Ash'@en }", module_path()))["boolean"], True)
