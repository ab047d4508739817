#!/usr/bin/env python3
"""Runs examples/ldscript/remote-function.rq against a SPARQL endpoint on loopback."""

import tempfile
import unittest
from pathlib import Path

from harness.product import ROQET_EXT, output_of, run
from harness.server import serving

PREFIX = "@prefix : <http://example.org/> .\n"


class RemoteFunction(unittest.TestCase):
    def test_each_plant_gets_its_own_name(self) -> None:
        with tempfile.TemporaryDirectory() as folder, serving() as server:
            catalogue = Path(folder, "catalogue.ttl")
            catalogue.write_text(PREFIX + ':leek :latinName "Allium porrum" . :pea :latinName "Pisum sativum" .')
            server.endpoints["/plants"] = [catalogue]
            endpoint = Path(folder, "endpoint.ttl")
            endpoint.write_text(PREFIX + f"[] :catalogue <{server.address}/plants> .")
            done = run([ROQET_EXT, "-q", "-i", "ldscript", "-r", "csv", f"-D{endpoint}", "examples/ldscript/remote-function.rq"])
        self.assertCountEqual(
            output_of(done).decode().splitlines(),
            ["plant,name", "http://example.org/pea,Pisum sativum", "http://example.org/basil,"],
        )


if __name__ == "__main__":
    unittest.main()
