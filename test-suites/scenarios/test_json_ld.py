"""Reading JSON-LD, with its contexts from files and from a server."""

import json

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.server import serving
from harness.terms import RDF, XSD

CONTEXT = json.dumps({"@context": {"@vocab": "urn:", "id": "@id"}})
TRIPLE = '<urn:a> <urn:p> "x" .'
FEATURES = {
    "@context": {
        "@version": 1.1, "@vocab": "urn:", "@base": "http://example.org", "@language": "en", "details": "@nest",
        "owns": {"@reverse": "urn:owner", "@type": "@id"}, "rooms": {"@container": "@list"}, "raw": {"@type": "@json"},
        "sign": {"@container": "@language"}, "Inn": {"@context": {"name": "urn:innName"}}, "log": {"@container": ["@graph", "@id"]},
    },
    "@id": "wick", "@type": "Inn", "name": "Wick", "owns": "urn:barn", "rooms": [[1.5]], "details": {"open": True, "beds": 8.0},
    "sign": {"de": "Hof", "@none": "*"}, "raw": {"b": 1e21, "a": [0.000001, "é"]}, "log": {"urn:g": {"@id": "urn:x", "name": "X"}},
}


def naming(context: str, value: str = "x") -> str:
    return json.dumps({"@context": context, "id": "urn:a", "p": value})


class Documents(Scenario):
    def test_the_features_together(self) -> None:
        facts = [f"<{RDF}type> <urn:Inn>", '<urn:innName> "Wick"@en', "<urn:rooms> _:outer", f'<urn:open> "true"^^<{XSD}boolean>',
                 f'<urn:beds> "8"^^<{XSD}integer>', '<urn:sign> "Hof"@de', '<urn:sign> "*"', "<urn:log> <urn:g>",
                 f'<urn:raw> "{{\\"a\\":[0.000001,\\"é\\"],\\"b\\":1e+21}}"^^<{RDF}JSON>']
        expected = "".join(f"<http://example.org/wick> {fact} .\n" for fact in facts) + f"""
            <urn:barn> <urn:owner> <http://example.org/wick> .\n<urn:x> <urn:name> "X"@en <urn:g> .
            _:outer <{RDF}first> _:inner .\n_:outer <{RDF}rest> <{RDF}nil> .
            _:inner <{RDF}first> "1.5E0"^^<{XSD}double> .\n_:inner <{RDF}rest> <{RDF}nil> ."""
        self.assert_holds(expected, self.file("a.jsonld", json.dumps(FEATURES)))

    def test_mistakes_have_a_place(self) -> None:
        mistakes = {
            '{"@id": "urn:a",\n  "urn:p": [1, 2,]}': "line 2, column 18: invalid JSON",
            '{"urn:p": [1,\n {"é": "],", "@id": 7}]}': "line 2, column 21: JSON-LD: invalid @id value",
            '{"@context": {"a": "urn:a",\n "b": {"@type": 1}}}': "line 2, column 7: JSON-LD: invalid type mapping",
            '{"urn:p": 1e999}': r"line 1, column \d+: invalid JSON: number overflow",
            '{"urn:p": "\\ud800"}': r"line 1, column \d+: invalid JSON.*surrogate",
        }
        for text, message in mistakes.items():
            with self.subTest(text):
                self.assert_fails(rf"bad\.jsonld - {message}", "--dump", self.file("bad.jsonld", text))

    def test_what_is_left_out_is_reported(self) -> None:
        done = run([ROQET_EXT, "--dump", self.file("a.jsonld", '{"@id": "urn:a", "urn:p": ["x", {"@id": "urn:b c"}]}')])
        self.assertEqual(self.output(done), TRIPLE + "\n")
        self.assertIn("ill-formed IRI or language tag: <urn:b c>", done.stderr.decode())

    def test_limits(self) -> None:
        self.assert_fails("'nesting' limit", "--dump", self.file("deep.jsonld", '{"urn:p":' * 100_000 + "1" + "}" * 100_000))
        self.assert_fails("'memory' limit", "--max-memory=8M", "--dump", self.file("wide.jsonld", "[" + "{}," * 500_000 + "{}]"))
        self.file("itself.jsonld", '{"@context": "itself.jsonld"}')
        self.assert_fails("context overflow", "--dump", self.folder / "itself.jsonld")


class Contexts(Scenario):
    def test_a_file_beside_the_document(self) -> None:
        self.file("context.json", CONTEXT)
        data = self.file("a.jsonld", naming("context.json"))
        self.assert_holds(TRIPLE, "-f", "noNet", data)
        self.assert_fails("the sandbox allows no local files", "--sandbox", "--dump", data)

    def test_a_remote_context_is_fetched_once_and_only_with_the_right(self) -> None:
        with serving() as server:
            server.documents["/context"] = ("application/ld+json", CONTEXT.encode())
            files = [self.file(f"{value}.jsonld", naming(server.address + "/context", value)) for value in "xy"]
            for denial in (["-f", "noNet"], ["--sandbox"]):
                self.assert_fails("x.jsonld.*no network access; --context IRI=FILE", "--dump", *denial, files[0])
            self.assertEqual(server.requests, [])
            self.assert_holds(TRIPLE + "\n" + TRIPLE.replace("x", "y"), *files)
            self.assertEqual(server.requests, ["/context"])
            self.assert_fails("loading remote context failed.*/missing.*404", "--dump", self.file("a.jsonld", naming(server.address + "/missing")))

    def test_a_copy_stands_in(self) -> None:
        with serving() as server:
            copy = self.file("copies/a=b.json", CONTEXT)
            for named, mapping in (("/c?v=1", f"/c?v=1={copy}"), ("/", f"={copy}"), ("/all/a=b.json", f"/all/={copy.parent}")):
                with self.subTest(mapping):
                    data = self.file("a.jsonld", naming(server.address + named))
                    self.assert_holds(TRIPLE, "--sandbox", "--context", server.address + mapping, data)
            self.file("outside.json", CONTEXT)
            for way_out in ("../", "%2E%2E/", "..%2F"):
                data = self.file("a.jsonld", naming(f"{server.address}/all/{way_out}outside.json"))
                self.assert_fails("no network access", "--dump", "--sandbox", f"--context={server.address}/all/={copy.parent}", data)
            self.assertEqual(server.requests, [])
        self.assert_fails("IRI=FILE", "--dump", "--context", copy)

    def test_redirections_and_links(self) -> None:
        with serving() as server:
            server.documents["/v2/"] = ("text/html", b"<html></html>")
            server.documents["/v2/context"] = ("application/ld+json", b'{"@context": "inner"}')
            server.documents["/v2/inner"] = ("application/ld+json", CONTEXT.encode())
            server.documents["/plain"] = ("Application/JSON; charset=utf-8", b'{"id": "urn:a", "p": "x"}')
            server.headers["/"] = {"Location": "/v2/"}
            server.headers["/v2/"] = {"Link": '<style>; rel="preload", <context>; rel="alternate"; type="application/ld+json"'}
            server.headers["/plain"] = {"Link": '</v2/inner>; rel="http://www.w3.org/ns/json-ld#context"'}
            self.assert_holds(TRIPLE, self.file("a.jsonld", naming(server.address + "/")))
            self.assert_holds(TRIPLE, "-D", server.address + "/plain")

    def test_a_remote_document_names_no_file(self) -> None:
        local = self.file("context.json", CONTEXT).as_uri()
        with serving() as server:
            server.documents["/data"] = ("application/ld+json", naming(local).encode())
            server.documents["/context"] = ("application/ld+json", json.dumps({"@context": {"@import": local}}).encode())
            self.assert_fails("cannot name the file", "--dump", "-D", server.address + "/data")
            self.assert_fails("cannot name the file", "--dump", self.file("a.jsonld", naming(server.address + "/context")))
