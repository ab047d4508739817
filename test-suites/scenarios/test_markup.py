"""Reading RDF/XML, feeds and pages, and telling one syntax from another."""

import io
import tarfile
import zipfile

from harness.scenario import Scenario
from harness.terms import RDF, XSD, Term

TRIPLE = '<urn:a> <urn:p> "x" .'
ERROR_PAGE = "<!DOCTYPE html>\n<html><head><title>Not found</title></head><body><p>No such page.</p></body></html>"


def rdf_xml(content: str, attributes: str = "") -> str:
    return f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:u="urn:" {attributes}>\n{content}</rdf:RDF>'


DESCRIBED = '<rdf:Description rdf:about="urn:a" u:p="x"/>'


class RdfXml(Scenario):
    def test_a_property_attribute_keeps_its_language_and_spaces(self) -> None:
        content = """<rdf:Description rdf:about="urn:a" u:p=" two  spaces&#10;">
            <u:q u:r="inner" xml:lang="fr"/><u:s xml:lang="">none</u:s><u:t rdf:datatype="urn:type">typed</u:t></rdf:Description>"""
        expected = """<urn:a> <urn:p> " two  spaces\\n"@de .\n<urn:a> <urn:q> _:q .\n_:q <urn:r> "inner"@fr .
            <urn:a> <urn:s> "none" .\n<urn:a> <urn:t> "typed"^^<urn:type> ."""
        self.assert_holds(expected, self.file("a.rdf", rdf_xml(content, 'xml:lang="DE"')))

    def test_iris_resolve_as_in_a_query(self) -> None:
        content = """<rdf:Description rdf:ID="inn"><u:p rdf:resource="#inn"/><u:p rdf:resource="wick"/>
            <u:q xml:base="/a//b//c?d" rdf:resource="../e"/><u:r xml:base="a?b" rdf:resource=""/>
            <u:s rdf:parseType="Literal"><a xmlns="urn:" about="x"></a></u:s></rdf:Description>"""
        objects = ["<urn:p> <http://example.org#inn>", "<urn:p> <http://example.org/wick>", "<urn:q> <http://example.org/a//b/e>",
                   "<urn:r> <http://example.org/a?b>", f'<urn:s> "<a xmlns=\\"urn:\\" about=\\"x\\"></a>"^^<{RDF}XMLLiteral>']
        expected = "".join(f"<http://example.org#inn> {each} .\n" for each in objects)
        self.assert_holds(expected, self.file("a.rdf", rdf_xml(content, 'xml:base="http://example.org"')))

    def test_mistakes_have_a_place(self) -> None:
        mistakes = {
            "<u:a></u:b>": "mismatch",
            '<rdf:Description rdf:about="urn:a" rdf:nodeID="b"/>': "Multiple attributes",
            '<u:A><u:p rdf:parseType="Triple"><u:B/></u:p></u:A>': r"RDF 1\.2",
            '<rdf:Description rdf:aboutEach="urn:a"/>': "aboutEach",
        }
        for content, cause in mistakes.items():
            with self.subTest(content):
                self.assert_fails(rf"bad\.rdf - line 2, column \d\d: .*{cause}", "--dump", self.file("bad.rdf", rdf_xml(content)))

    def test_nesting_is_limited(self) -> None:
        self.assert_fails("'nesting' limit", "--dump", self.file("deep.rdf", rdf_xml("<u:A><u:p>" * 5000 + "</u:p></u:A>" * 5000)))


class Pages(Scenario):
    def test_rdfa_in_html_that_is_not_xml(self) -> None:
        page = """<!doctype html><HTML lang=en xmlns:u="urn:"><meta charset=utf-8><base href="http://example.org">
            <script>if (a < b && c) document.write("</p>]]>")</script><!-- a -- b -->
            <body vocab="urn:"><section about=wick typeof=Inn @click="go" :class=x hidden><fb:like></fb:like>
            <span property=name>Wick&nbsp;&amp; Sons</span><br><a property="u:next" href="a/../b?c=1&d=e:f">more</a>
            <time property=opened datetime=2024-02-29>lately</time></section>"""
        facts = [f"<{RDF}type> <urn:Inn>", '<urn:name> "Wick\u00a0& Sons"@en', "<urn:next> <http://example.org/b?c=1&d=e:f>",
                 f'<urn:opened> "2024-02-29"^^<{XSD}date>']
        expected = "".join(f"<http://example.org/wick> {fact} .\n" for fact in facts)
        self.assert_holds(expected + "<http://example.org> <http://www.w3.org/ns/rdfa#usesVocabulary> <urn:> .", self.file("a.html", page))

    def test_scripts_are_read_beside_rdfa(self) -> None:
        page = """<html><head><script type="application/ld+json">{"@id": "_:a", "urn:p": "<b> & c"}</script>
            <script type="application/json">{</script></head><body><p about="_:a" property="urn:q">r</p>
            <script type="Application/LD+JSON; charset=utf-8">[{"@id": "_:a", "urn:s": {"@id": "urn:t"}}]</script>"""
        scripts, rdfa = '_:x <urn:p> "<b> & c" .\n_:x <urn:s> <urn:t> .\n', '_:y <urn:q> "r" .'
        self.assert_holds(scripts + rdfa, self.file("a.html", page))
        self.assert_holds(scripts, "-F", "jsonld", self.folder / "a.html")
        self.assert_holds(rdfa, "-F", "rdfa", self.folder / "a.html")
        self.assert_fails("line 3, column 72: JSON-LD: invalid @id", "--dump", self.file("b.html", page.replace('[{"@id": "_:a"', '[{"@id": 1')))

    def test_a_fragment_of_a_page(self) -> None:
        for start in ("", "<div>", "An inn. "):
            with self.subTest(start):
                self.assert_holds(TRIPLE, self.file("a.html", start + '<p about="urn:a" property="urn:p">x</p>'))

    def test_a_base_without_an_address_changes_nothing(self) -> None:
        page = self.file("a.html", '<html><head><base target="top"><link href="urn:style"></head><p about="" property="urn:p">x')
        self.assert_holds(f'<{page.as_uri()}> <urn:p> "x" .', page)

    def test_values_without_plain_text(self) -> None:
        body = '<body about="urn:a"><p property="u:p"><img/></p><p property="u:q"><![CDATA[<x>]]></p></body></html>'
        for version in ("1.0", "1.1"):
            for start in (f'<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML+RDFa {version}//EN" "urn:dtd"><html', f'<html version="XHTML+RDFa {version}"'):
                with self.subTest(start):
                    found = self.dump(self.file("a.html", f'{start} xmlns:u="urn:">{body}'))
                    self.assertEqual({(predicate.text, value.text) for _, predicate, value in found}, {("urn:p", ""), ("urn:q", "<x>")})

    def test_xhtml_must_be_xml(self) -> None:
        page = """<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML+RDFa 1.1//EN" "urn:dtd">
            <html xmlns="http://www.w3.org/1999/xhtml"><body><p about="urn:a" property="urn:p">x</p>&nbsp;</body></html>"""
        self.assert_holds(TRIPLE, self.file("a.xhtml", page))
        self.assert_fails(r"line 2, column \d+: XML error", "--dump", self.file("cut.xhtml", page.replace("&nbsp;", "")[:-9]))

    def test_a_page_that_is_too_deep_is_refused(self) -> None:
        self.assert_fails("(?i)depth", "--dump", self.file("deep.html", "<html><br>" + "<div>" * 1000 + '<p property="urn:p">x'))


class Guesses(Scenario):
    def test_the_root_element_decides(self) -> None:
        prolog = '<?xml version="1.0"?><!-- <html> -->' + " " * 100_000 + '<!DOCTYPE rdf:RDF [<!ENTITY a "<feed >"> <!-- it\'s -->]>'
        for name in ("a.owl", "a.xml", "a.ttl", "a.html", "a"):
            with self.subTest(name):
                self.assert_holds(TRIPLE, "-D", self.file(name, prolog + rdf_xml(DESCRIBED, 'xmlns:feedback="urn:f" xmlns:rss="urn:r"')))
        alone = f'<rdf:Description xmlns:rdf="{RDF}" xmlns:feedback="urn:" rdf:about="urn:a"><feedback:p>x</feedback:p></rdf:Description>'
        self.assert_holds(TRIPLE, self.file("b.xml", alone))

    def test_the_content_outranks_the_name(self) -> None:
        for name in ("a.rdf", "a.owl", "a.html", "a.json", "a.xml"):
            with self.subTest(name):
                self.assert_holds(TRIPLE, self.file(name, TRIPLE))

    def test_rdf_json(self) -> None:
        entry = b'"urn:a": {"urn:p": [{"type": "literal", "value": "%s"}]}'
        text = b"{" + entry % rb"\u0000\ud83d\ude00" + b", /* again */ " + entry % b"x" + b"}"
        self.assert_holds('<urn:a> <urn:p> "\\u0000\\U0001F600" .\n' + TRIPLE, self.file("a.json", text))
        for value in (rb"a\ud83d", b"a\xff", b'a", "colour": "', b'a", "lang": ["', b'a"}, {"value": "'):
            with self.subTest(value):
                self.assert_fails(r"line 1, column [5-7]\d: ", "--dump", self.file("a.json", b"{" + entry % value + b"}"))

    def test_a_language_tag_that_raptor_has_no_room_for(self) -> None:
        tag = "a" * 300
        texts = {"a.rdf": rdf_xml('<u:A><u:p>x</u:p></u:A>', f'xml:lang="{tag}"'),
                 "a.html": f'<p lang={tag} property="urn:p">x',
                 "a.nt": f'<urn:a> <urn:p> "x"@{tag} .'}
        for name, text in texts.items():
            with self.subTest(name):
                self.assert_fails("more than 255 characters", "--dump", self.file(name, text))

    def test_a_feed(self) -> None:
        feed = '<rss version="2.0"><channel><title>News</title><link>http://example.org/</link></channel></rss>'
        self.assertIn(Term("literal", "News"), {statement[2] for statement in self.dump("-D", self.file("news", feed))})

    def test_a_failed_download_is_no_empty_graph(self) -> None:
        for name in ("a.ttl", "a.nt", "a.trig", "a.rdf", "a.owl", "a.jsonld"):
            for text, cause in ((ERROR_PAGE, "an HTML page"), (ERROR_PAGE.split("\n")[1], "an HTML page"), ("404: Not Found", "expected")):
                with self.subTest(name=name, text=text):
                    self.assert_fails(f"line 1, column 1: .*{cause}", "--dump", self.file(name, text))
        for name in ("a.ttl", "a.rdf", "a.json", "a.jsonld"):
            self.assert_fails("neither JSON-LD nor RDF/JSON", "--dump", self.file(name, '{"error": "not found"}'))
            self.assert_fails("root element <Error>", "--dump", self.file(name, '<?xml version="1.0"?><Error><Code>NoSuchKey</Code></Error>'))

    def test_what_is_not_read_is_named(self) -> None:
        archive, tape = io.BytesIO(), io.BytesIO()
        with zipfile.ZipFile(archive, "w") as packed:
            packed.writestr("a.nt", TRIPLE)
        with tarfile.open(fileobj=tape, mode="w:gz") as taped:
            taped.add(self.file("a.nt", TRIPLE), "a.nt")
        formats: dict[str, str | bytes] = {
            "OWL/XML": '<Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="urn:a"/>',
            "functional syntax": "Prefix(:=<urn:>)\nOntology()",
            "Manchester syntax": "Prefix: : <urn:>\nOntology: <urn:a>",
            "TriX": '<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/"><graph/></TriX>',
            "ZIP archive": archive.getvalue(),
            "tar archive": tape.getvalue(),
        }
        for name, content in formats.items():
            with self.subTest(name):
                self.assert_fails(f"{name}, which is not read", "--dump", self.file("a.owl", content))
