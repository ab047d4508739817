"""Other people's clients, on `roqet-ext --serve`."""

from pathlib import Path

from harness.hosts import PYTHON, require_host
from harness.product import run
from harness.scenario import Scenario
from harness.serving import serving


class Clients(Scenario):
    def printed_by(self, library):
        require_host("python3-" + library)
        with serving("--allow-updates", "--token-file", self.file("token", "secret")) as server:
            command = [PYTHON, "-W", "error::RuntimeWarning", Path(__file__).with_name("clients.py"), library, server.url + "/sparql", "secret"]
            return self.output(run(command, {"LSAN_OPTIONS": "detect_leaks=0"})).splitlines()

    def test_sparqlwrapper(self):
        self.assertEqual(self.printed_by("sparqlwrapper"), ["Möwe tern"] * 3 + ["2 True", "3 3", "2 2 2 True", "True"])

    def test_rdflib(self):
        first, second = self.printed_by("rdflib")
        self.assertRegex(first, r"^2 .*Möwe.*@de.*5.*integer.* \['urn:x:sea'\]$")
        self.assertEqual(second, "5 6; " * 9 + "2 True")
