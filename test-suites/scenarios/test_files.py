"""Files as people save them."""

import bz2
import gzip
import lzma
import subprocess
from collections.abc import Callable

from harness.scenario import Scenario

QUERY = "# Qui ça ?\nSELECT ?name {\n  { ?s <urn:name> ?name } UNION { GRAPH <urn:g> { ?s <urn:name> ?name } }\n}\n"
DATA = {
    "nt": "# it's a comment\n<urn:a> <urn:name> \"Zoë\" .\n",
    "nq": '<urn:a> <urn:name> "Zoë" <urn:g> .\n',
    "ttl": '@prefix u: <urn:> .\nu:a u:name "Zoë" .\n',
    "trig": '@prefix u: <urn:> .\nGRAPH u:g {\n u:a u:name "Zoë" }\n',
    "rdf": """<?xml version="1.0"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:u="urn:">
  <rdf:Description rdf:about="urn:a"><u:name>Zoë</u:name></rdf:Description>
</rdf:RDF>
""",
    "jsonld": '{"@id": "urn:a",\n "urn:name": "Zoë"}\n',
    "rj": '{"urn:a": {\n"urn:name": [{"type": "literal", "value": "Zoë"}]}}\n',
    "html": '<!DOCTYPE html>\n<p about="urn:a" property="urn:name">Zoë<br>',
}
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": lambda content: subprocess.run(["zstd", "-c"], input=content, capture_output=True, check=True).stdout,
}
WAYS_TO_SAVE: dict[str, Callable[[str], bytes]] = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}
COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"


class Files(Scenario):
    def test_data(self) -> None:
        for extension, text in DATA.items():
            saved = {f"{way} é.{extension}": save(text) for way, save in WAYS_TO_SAVE.items()}
            saved |= {f"data.{extension}.{suffix}": compress(text.encode()) for suffix, compress in COMPRESSORS.items()}
            saved |= {"no-extension": text.encode(), f"CAPITALS.{extension.upper()}": text.encode()}
            for name, content in saved.items():
                with self.subTest(syntax=extension, name=name):
                    self.assertEqual(self.rows("-D", self.file(name, content), "-e", QUERY), ["Zoë"])

    def test_an_invisible_character_is_named(self) -> None:
        for language, query in (("sparql", "SELECT\u00a0* {}"), ("versa", "1 +\u00a02")):
            with self.subTest(language):
                self.assert_fails(r"\(U\+00A0\)", "-i", language, "-e", query)

    def test_queries_and_libraries(self) -> None:
        data = self.file("data.nt", DATA["nt"])
        for way, save in WAYS_TO_SAVE.items():
            with self.subTest(way):
                self.assertEqual(self.rows("-D", data, self.file("mes requêtes/q.rq", save(QUERY))), ["Zoë"])
                library = self.file("mes requêtes/library.rq", save("function <urn:f>() {\n 'été' }\n"))
                self.assertEqual(self.rows("--library", library, "-e", "SELECT (<urn:f>() AS ?x) {}"), ["été"])

    def test_quads_land_in_their_graphs(self) -> None:
        data = self.file("data.nq", DATA["nq"] + DATA["nt"])
        query = "SELECT ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } } ORDER BY ?g"
        self.assertEqual(self.rows("-D", data, "-e", query), ["", "urn:g"])

    def test_an_empty_file_is_an_empty_graph(self) -> None:
        for extension in [*DATA, "dat"]:
            with self.subTest(extension):
                self.assertEqual(self.rows("-D", self.file(f"empty.{extension}", ""), "-e", COUNT), ["0"])

    def test_each_file_has_its_own_blank_nodes(self) -> None:
        one, other = (self.file(name, "_:a <urn:p> 1 .") for name in ("one.ttl", "other.ttl"))
        self.assertEqual(self.rows("-D", one, "-D", other, "-e", COUNT), ["2"])

    def test_invalid_utf8_has_a_place(self) -> None:
        for extension in ("nt", "ttl"):
            with self.subTest(extension):
                data = self.file(f"latin.{extension}", DATA[extension].encode("latin-1"))
                self.assert_fails(rf"latin\.{extension}.*line 2.*UTF-8", "-D", data, "-e", COUNT)
        self.assert_fails(r"latin\.rq.*line 1.*UTF-8", self.file("latin.rq", QUERY.encode("latin-1")))

    def test_damaged_data_fails_the_query(self) -> None:
        for extension, text in DATA.items():
            if extension != "html":
                with self.subTest(extension):
                    data = self.file(f"bad.{extension}", text + "<urn:b> oops\n")
                    self.assert_fails(rf"bad\.{extension}.*line {text.count(chr(10)) + 1}, column \d", "-D", data, "-e", COUNT)

    def test_compressed_files_in_parts_and_in_pieces(self) -> None:
        lines = "".join(f'<urn:a> <urn:p> "{number}" .\n' for number in range(20_000)).encode()
        for suffix, compress in COMPRESSORS.items():
            with self.subTest(suffix):
                whole = compress(lines[:300_001]) + compress(lines[300_001:])
                self.assertEqual(self.rows("-D", self.file(f"parts.nt.{suffix}", whole), "-e", COUNT), ["20000"])
                for damaged in (whole[:-3], whole[: len(whole) // 3], whole + b"more"):
                    self.assert_fails("data is damaged or cut short", "-D", self.file(f"cut.nt.{suffix}", damaged), "-e", COUNT)

    def test_an_encoding_that_is_declared(self) -> None:
        for declared, saved in (("ISO-8859-1", "latin-1"), ("UTF-16", "utf-8"), ("UTF-8", "utf-16"), ("windows-1252", "utf-8-sig")):
            with self.subTest(declared=declared, saved=saved):
                text = DATA["rdf"].replace("?>", f' encoding="{declared}"?>')
                self.assertEqual(self.rows("-D", self.file("data.rdf", text.encode(saved)), "-e", QUERY), ["Zoë"])
        page = DATA["html"].replace("<p", '<meta charset="windows-1252"><p').replace("Zoë", "Zoë’s")
        self.assertEqual(self.rows("-D", self.file("page.html", page.encode("cp1252")), "-e", QUERY), ["Zoë’s"])

    def test_silent_hides_a_damaged_document(self) -> None:
        load = f"LOAD SILENT <{self.file('bad.rdf', '<a').as_uri()}>"
        self.assertEqual(self.rows("-r", "ntriples", "-i", "sparql11-update", "-e", load), [])

    def test_xml_reads_no_external_entity(self) -> None:
        secret = self.file("secret.txt", "hidden")
        doctype = f'?><!DOCTYPE r [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
        data = self.file("entity.rdf", DATA["rdf"].replace("?>", doctype).replace("Zoë", "[&e;]"))
        self.assertEqual(self.rows("-W0", "-D", data, "-e", QUERY), ["[]"])

    def test_entity_expansion_is_bounded(self) -> None:
        entities = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
        data = self.file("laughs.rdf", DATA["rdf"].replace("?>", f"?><!DOCTYPE r [{entities}]>").replace("Zoë", "&e12;"))
        self.assert_fails("(?i)entity", "-D", data, "-e", QUERY)
