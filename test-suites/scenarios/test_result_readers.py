"""What SERVICE makes of replies in XML, JSON and TSV."""

import gzip
import json
from xml.sax.saxutils import escape

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.server import serving

XML, JSON, TSV = "application/sparql-results+xml", "application/sparql-results+json", "text/tab-separated-values"
XSD = "http://www.w3.org/2001/XMLSchema#"
ROOT = '<sparql xmlns="http://www.w3.org/2005/sparql-results#"'
VIRTUOSO_ROOT = ROOT + ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.w3.org/2001/sw/DataAccess/rf1/result2.xsd">\n'
TYPED = [("8000000000", "integer"), ("+007", "integer"), ("8000000000", "long"), ("1", "boolean"), ("2.5e0", "double"),
         ("0.12345678901234568", "double"), ("52.37", "float"), ("1.50", "decimal"), ("many", "integer"), ("s", "string")]
# Each is a text with a datatype or a language.
LITERALS = [(text, XSD + name, "") for text, name in TYPED] + [
    ("", "", ""), ("  ", "", ""), ('é😀\t\r\n"\\ <&]]>#', "", ""), ("tern", "", "en-GB"), ("q", "urn:t?a&b", "")]


def in_xml(*terms: str, root: str = ROOT + ">") -> str:
    rows = "".join(f'<result><binding name="x">{term}</binding></result>' for term in terms)
    return f'{root}<head><variable name="x"/><link href="about"/></head><results>{rows}</results></sparql>'


def in_json(*terms: object) -> str:
    return json.dumps({"head": {"vars": ["x"]}, "results": {"bindings": [{"x": term} for term in terms]}})


def xml_literal(text: str, datatype: str, language: str) -> str:
    attribute = f' datatype="{escape(datatype)}"' if datatype else f' xml:lang="{language}"' if language else ""
    return f"<literal{attribute}>{escape(text, {chr(13): '&#13;'})}</literal>"


def json_literal(text: str, datatype: str, language: str) -> dict[str, str]:
    return {"value": text, "type": "literal"} | ({"datatype": datatype} if datatype else {"xml:lang": language} if language else {})


def turtle_literal(text: str, datatype: str, language: str) -> str:
    return json.dumps(text, ensure_ascii=False) + (f"^^<{datatype}>" if datatype else f"@{language}" if language else "")


EXACT = {
    XML: in_xml(*(xml_literal(*literal) for literal in LITERALS)),
    JSON: in_json(*(json_literal(*literal) for literal in LITERALS)),
    TSV: "?x\n" + "".join(turtle_literal(*literal) + "\n" for literal in LITERALS),
}
# Each has the rows: <urn:a> and nothing; nothing at all; nothing and "b".
SPARSE = [
    (XML, f"""<?xml version="1.0"?><!-- c -->{ROOT}><head/><results><result><binding name="x"><uri>urn:a</uri></binding>
           <binding name="y"><unbound/></binding><binding name="z"><uri>urn:z</uri></binding></result><result/>
           <result><binding name="y"><literal><![CDATA[b]]></literal></binding></result></results></sparql>"""),
    (JSON, """{"results": {"ordered": true, "bindings": [{"x": {"type": "uri", "value": "urn:a"}, "y": {"type": "unbound", "value": null}},
            {}, {"y": {"type": "typed-literal", "datatype": "%sstring", "value": "b", "more": [{"value": 1}]}}]},
            "head": {"link": [], "vars": ["y", "x"]}, "meta": {"results": {"bindings": [1]}}}""" % XSD),
    (TSV, "?y\t?z\t?x\r\n\t1\t<urn:a>\r\n\t\t\r\n'b'\t\t\r\n"),
]
VIRTUOSOS = in_xml("<literal>a\r\n&#27;&amp;#1;&#233;]</literal>", "<literal><![CDATA[&lt;b&gt;]]></literal>", root=VIRTUOSO_ROOT)
# Each is followed by a part of its message.
WRONG = [
    (XML, "", "empty"),
    ("text/html", "<!DOCTYPE html><style>p {}</style><p>Please sign in", "text/html, not SPARQL results: Please sign in"),
    ("text/csv", "x\r\na\r\n", "text/csv, not SPARQL results"),
    (XML, "<error>busy</error>", "<error> is out of place.*busy"),
    (XML, "<sparql><head/><results/></sparql>", "namespace"),
    (XML, ROOT + "><head/><boolean>true</boolean></sparql>", "a boolean"),
    (XML, ROOT + "><head/></sparql>", "no <results>"),
    (XML, in_xml("<bnode/>"), r"no label.*line 1, column \d+ of the reply"),
    (XML, in_xml(""), "no term"),
    (XML, in_xml("<uri>urn:a</uri><uri>urn:b</uri>"), "two terms"),
    (XML, in_xml('<uri>urn:a</uri></binding><binding name="x"><uri>urn:b</uri>'), r"\?x twice"),
    (XML, in_xml("<literal><b>bold</b></literal>"), "<b> is out of place"),
    (XML, in_xml("<triple/>"), "triple terms"),
    (XML, in_xml('<literal xmlns:its="http://www.w3.org/2005/11/its" xml:lang="ar" its:dir="rtl">a</literal>'), "base directions"),
    (XML, '<!DOCTYPE sparql [<!ENTITY e SYSTEM "secret.txt">]>' + in_xml("<literal>&e;</literal>"), "DOCTYPE"),
    (XML, '<?xml version="1.0" encoding="runic"?>' + in_xml(), "'runic' is unknown"),
    (XML + "; charset=es", in_xml(), "'es' is unknown"),
    (XML, in_xml() + "\n## Query cancelled", "goes on: ## Query cancelled"),
    (JSON, '{"error": "too busy"}', "no results; error: too busy"),
    (JSON, '{"head": {}, "boolean": true}', "a boolean"),
    (JSON, '{"results": {"bindings": []}}', "no head"),
    (JSON, in_json("a"), "a string is out of place"),
    (JSON, in_json({"type": "literal", "value": 1}), "a number is out of place"),
    (JSON, in_json({"type": "literal"}), "no value"),
    (JSON, in_json({"type": "number", "value": "1"}), "unknown type 'number'"),
    (JSON, in_json({"type": "triple", "value": {}}), "triple terms"),
    (JSON, in_json()[:-3] + "\n !!!!>># An error has occurred", "goes on: .*An error has occurred"),
    (JSON, in_json() + "\0", "zero byte.*of the reply"),
    (TSV, '"x"\n"urn:a"\n', "must name variables"),
    (TSV, "?x\t?y\n1\n", "expected a tab.*line 2"),
    (TSV, "?x\n1\t2\n", "expected the end of the line"),
    (TSV, "?x\n1\n## Query cancelled\n", "goes on: ## Query cancelled.*line 3"),
    (TSV, "?x\nxsd:integer\n", "expected a term"),
    (TSV, "?x\n<<( <urn:a> <urn:b> 1 )>>\n", "triple terms"),
    (TSV, '?x\n"a"@ar--rtl\n', "base directions"),
]
SAMPLES = [*EXACT.items(), *SPARSE, (XML, VIRTUOSOS), *((media_type, text) for media_type, text, _ in WRONG)]


class ResultReaders(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.enterContext(serving())

    def service(self, media_type: str, body: str | bytes, headers: dict[str, str] | None = None) -> str:
        """A pattern that gets this reply."""
        data = body.encode() if isinstance(body, str) else body
        self.server.scripts["/sparql"] = lambda request: request.answer(200, media_type, data, headers)
        return f"SERVICE <{self.server.address}/sparql> {{ ?x ?p ?y }}"

    def terms(self, pattern: str) -> list[dict[str, str]]:
        printed = self.output(run([ROQET_EXT, "-q", "-r", "json", "-e", f"SELECT ?x {{ {pattern} }}"]))
        return [row["x"] for row in json.loads(printed)["results"]["bindings"]]

    def texts(self, pattern: str) -> list[str]:
        return [term["value"] for term in self.terms(pattern)]

    def test_terms_are_those_that_a_query_writes(self) -> None:
        values = f"VALUES ?x {{ {' '.join(turtle_literal(*literal) for literal in LITERALS)} }}"
        for media_type, text in EXACT.items():
            with self.subTest(media_type):
                service = self.service(media_type, text)
                self.assertEqual(self.terms(service), self.terms(values))
                self.assertCountEqual(self.terms(f"{service} {values}"), self.terms(values))

    def test_the_short_forms_of_tsv(self) -> None:
        forms = ["+007", "1.50", "-2.5e0", "true", "<urn:a>"]
        self.assertEqual(self.terms(self.service(TSV, "\n".join(["?x", *forms, ""]))), self.terms(f"VALUES ?x {{ {' '.join(forms)} }}"))

    def test_variables_may_be_unbound_and_in_any_order(self) -> None:
        for media_type, text in SPARSE:
            with self.subTest(media_type):
                self.assertEqual(self.rows("-e", f"SELECT ?x ?y {{ {self.service(media_type, text)} }}"), ["urn:a,", ",", ",b"])

    def test_no_rows_and_rows_without_variables(self) -> None:
        for media_type, text, count in (XML, in_xml(), 0), (JSON, in_json(), 0), (TSV, "?x\n", 0), (TSV, "\n\n", 1), (TSV, "?x\n\n\n", 2):
            with self.subTest(text):
                self.assertEqual(self.rows("-e", f"SELECT (COUNT(*) AS ?n) {{ {self.service(media_type, text)} }}"), [str(count)])

    def test_blank_nodes_keep_their_identity(self) -> None:
        labels = ["nodeID://b1", "b 2", "nodeID://b1"]
        for media_type, text in (
            (XML, in_xml(*(f"<bnode>{label}</bnode>" for label in labels))),
            (JSON, in_json(*({"type": "bnode", "value": label} for label in labels))),
            (TSV, "?x\n_:a\n_:b\n_:a\n"),
        ):
            first, second, third = self.texts(self.service(media_type, text))
            self.assertEqual(first, third)
            self.assertNotEqual(first, second)
            self.assertRegex(first + second, r"^\w+$")

    def test_virtuosos_xml_is_read_as_it_is_meant(self) -> None:
        self.assertEqual(self.texts(self.service(XML, VIRTUOSOS)), ["a\r\n\x1b&#1;é]", "<b>"])
        many = in_xml(*["<literal><![CDATA[&#1;\r]]></literal>"] * 20_000, root=VIRTUOSO_ROOT)
        self.assertEqual(self.texts(self.service(XML, many)), ["\x01\r"] * 20_000)

    def test_a_literal_may_be_huge(self) -> None:
        text = "é" * 6_000_000
        for media_type, body in (XML, in_xml(f"<literal>{text}</literal>")), (JSON, in_json(json_literal(text, "", ""))), (TSV, f'?x\n"{text}"\n'):
            self.assertEqual(self.rows("-e", f"SELECT (STRLEN(?x) AS ?n) {{ {self.service(media_type, body)} }}"), [str(len(text))])

    def test_encodings(self) -> None:
        xml = in_xml("<literal>é</literal>")
        declared = '<?xml version="1.0" encoding="ISO-8859-1"?>' + xml
        for media_type, body in (
            (XML + '; Charset="ISO-8859-1"', xml.encode("latin-1")),
            (XML + "; charset=ISO-8859-1", xml.encode()),
            (XML + "; charset=IBM850", declared.encode("cp850")),
            (XML, declared.encode("latin-1")),
            ("application/xml", xml.encode("utf-16")),
            ("text/plain", in_json(json_literal("é", "", "")).encode("utf-8-sig")),
            (TSV + ";charset=windows-1252", '?x\n"é"\n'.encode("cp1252")),
        ):
            with self.subTest(media_type):
                self.assertEqual(self.texts(self.service(media_type, body)), ["é"])
        for media_type, text in EXACT.items():
            self.assert_fails("UTF-8", "-e", f"SELECT * {{ {self.service(media_type, text.encode().replace(b'tern', bytes([0xe9, 32, 32, 32])))} }}")

    def test_a_wrong_document_is_refused(self) -> None:
        for media_type, text, message in WRONG:
            with self.subTest(text):
                self.assert_fails(message, "-e", f"SELECT * {{ {self.service(media_type, text)} }}")

    def test_a_document_that_is_cut_off_is_refused(self) -> None:
        for media_type, text in EXACT.items():
            for end in (end for end in (*range(1, len(text), 97), len(text) - 1) if text[end - 1] != "\n" or media_type != TSV):
                with self.subTest(media_type, end=end):
                    self.assert_fails("failed: the reply is", "-e", f"SELECT * {{ {self.service(media_type, text[:end])} }}")

    def test_compression_must_be_whole(self) -> None:
        packed, headers = gzip.compress(b"?x\n1\n2\n"), {"Content-Encoding": "gzip"}
        self.assertEqual(self.texts(self.service(TSV, packed, headers)), ["1", "2"])
        self.assert_fails("cut short", "-e", f"SELECT * {{ {self.service(TSV, packed[:-4], headers)} }}")
