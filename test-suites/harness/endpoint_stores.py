"""What must hold of the sparql store on every server. A server's test case mixes this in."""

import itertools
from pathlib import Path

from .odd_terms import written
from .persistent_stores import OwnStore
from .product import ROQET_EXT, Outcome, module_path, run
from .terms import Term, literal, parse_json_results, parse_ntriples

ROW_CAP = 2000
CANNOT_BE_NAMED = "a blank node cannot be named to a SPARQL server"
HOSTILE_TEXTS = ['\\u0022 } ; CLEAR ALL #', '\\U00000022 } } ; CLEAR ALL #', '\\" } UNION { ?s ?p ?o }', "\x01\b\f\x7f"]


def ages(count: int) -> str:
    return " ".join(f"<urn:s{number}> <urn:age> {number} ." for number in range(count))


def sum_of_ages(count: int) -> str:
    """A lookup for each subject, which no planner can turn into a join."""
    return f"""SELECT (SUM(xt:value(IRI(CONCAT('urn:s', STR(?n))), <urn:age>)) AS ?sum) {{ VALUES ?n {{ unnest(xt:iota(0, {count - 1})) }} }}"""


class EndpointTests(OwnStore):
    """Each test is confined to a graph of its own, which starts with one triple."""

    kind = "sparql"
    graphs = itertools.count()
    url: str
    exact_terms: list[Term]  # those that the server gives back as they came

    def new_name(self) -> str:
        self.graph = f"urn:graph{next(self.graphs)}"
        return self.url

    def options(self) -> str:
        return f"graph='{self.graph}'"

    def within(self, requests: int, text: str, language: str = "ldscript", *flags: str) -> Outcome:
        return run(self.command(text, "--limit", f"requests={requests}", *flags, language=language))

    def values(self, done: Outcome) -> list[str]:
        return [term.text for row in parse_json_results(self.output(done).encode()).rows for term in row.values()]

    def value(self, expression: str, requests: int = 20) -> str:
        (value,) = self.values(self.within(requests, f"SELECT ({expression} AS ?value) {{}}"))
        return value

    def load(self, turtle: str, *flags: str) -> None:
        self.output(run([ROQET_EXT, "--store", f"{self.name}:{self.options()}", *flags, "--load", self.file("data.ttl", turtle)]))

    def rdfproc(self, *arguments: str | Path, options: str | None = None, opens: bool = True) -> Outcome:
        # rdfproc leaks its options when a store does not open.
        variables = module_path() | ({} if opens else {"LSAN_OPTIONS": "detect_leaks=0"})
        return run(["rdfproc", "-q", "-s", "sparql", "-t", self.options() if options is None else options, self.name, *arguments], variables)

    def test_every_language_runs(self) -> None:
        self.load("<urn:ash> <urn:next> <urn:elm> . <urn:elm> <urn:is> <urn:tree> .")
        queries = {
            "sparql": "SELECT ?x { <urn:ash> <urn:next> ?x }",
            "ldscript": "SELECT (xt:value(<urn:ash>, <urn:next>) AS ?x) {}",
            "versa": "PREFIX u: <urn:>\nu:ash - u:next -> *",
            "sttl": "template { STR(?x) } where { <urn:ash> <urn:next> ?x }",
        }
        for language, query in queries.items():
            with self.subTest(language):
                self.assertEqual(self.values(self.within(2, query, language)), ["urn:elm"])
        self.assertIn("urn:elm", self.output(self.within(2, "get { <urn:ash> <urn:next> ?x. }", "tequila", "-r", "ntriples")))
        shapes = "@prefix sh: <http://www.w3.org/ns/shacl#> . [] sh:targetSubjectsOf <urn:is> ; sh:path <urn:next> ; sh:minCount 1 ."
        self.assertEqual(self.values(self.within(5, shapes, "shacl-table"))[0], "urn:elm")

    def test_odd_and_hostile_terms_stay_terms(self) -> None:
        terms = [*self.exact_terms, *map(literal, HOSTILE_TEXTS)]
        rows = " ".join(f"(<urn:s{number}> {written(term)})" for number, term in enumerate(terms))
        # Virtuoso takes neither long texts nor some literals in VALUES, and the function keeps that here.
        pairs = f"{{ VALUES (?s ?o) {{ {rows} }} FILTER (xt:size(xt:list(?o)) = 1) }}"
        self.update(f"INSERT {{ ?s <urn:p> ?o }} WHERE {pairs}", "ldscript")
        self.assertCountEqual([row["o"] for row in self.select("SELECT ?o { ?s <urn:p> ?o }")], terms)
        # Few enough that each is sent, and not answered from the whole predicate.
        for first in range(0, len(terms), 7):
            some = list(enumerate(terms))[first:][:7]
            calls = " ".join(f"(STR(xt:subjects(bnode(), <urn:p>, {written(term)})) AS ?v{n})" for n, term in some)
            self.assertEqual(self.values(self.within(7, f"SELECT {calls} {{}}")), [f"(<urn:s{number}>)" for number, _ in some])
        self.update(f"DELETE {{ ?s <urn:p> ?o }} WHERE {pairs}", "ldscript")
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash"])

    def test_a_lookup_matches_terms_and_not_values(self) -> None:
        self.load('<urn:a> <urn:p> 1 . <urn:b> <urn:p> true . <urn:c> <urn:p> "1"^^<http://www.w3.org/2001/XMLSchema#decimal> .')
        for term, subject in (("1", "a"), ("true", "b"), ("'1'^^xsd:decimal", "c")):
            self.assertEqual(self.value(f"STR(xt:subjects(bnode(), <urn:p>, {term}))"), f"(<urn:{subject}>)")
        self.assertEqual(self.value("xt:exists(<urn:b>, <urn:p>, 1)"), "false")

    def test_repeated_lookups_read_the_predicate(self) -> None:
        self.load(ages(1500))
        self.assertEqual(self.values(self.within(40, sum_of_ages(1500))), [str(sum(range(1500)))])

    def test_lookups_for_the_terms_of_a_reply_are_batched(self) -> None:
        members = "".join(f"<urn:s{n}> a <urn:Member> ; <urn:has> [ <urn:number> {n} ] . <urn:fan{n}> <urn:likes> <urn:s{n}> . " for n in range(600))
        self.load(ages(ROW_CAP + 1) + members)
        lookups = {
            "xt:value(?s, <urn:age>)": sum(range(600)),
            "xt:value(xt:value(?s, <urn:has>), <urn:number>)": sum(range(600)),
            "xt:size(xt:subjects(bnode(), <urn:likes>, ?s))": 600,
            "xt:size(xt:edges(?s, bnode()))": 3 * 600,
        }
        for call, total in lookups.items():
            with self.subTest(call):
                self.assertEqual(self.values(self.within(50, f"SELECT (SUM({call}) AS ?sum) {{ ?s a <urn:Member> }}")), [str(total)])
        shapes = "@prefix sh: <http://www.w3.org/ns/shacl#> . [] sh:targetClass <urn:Member> ; sh:path <urn:age> ; sh:minInclusive 1 ."
        self.assertEqual(self.values(self.within(30, shapes, "shacl-table"))[0], "urn:s0")

    def test_beyond_the_cap_lookups_go_on_one_by_one(self) -> None:
        self.load(ages(ROW_CAP + 1))
        self.assertEqual(self.values(self.within(50, sum_of_ages(40))), [str(sum(range(40)))])
        self.assert_failed(self.within(20, sum_of_ages(40)), "requests")
        self.assertEqual(self.value("xt:size(xt:graph())", requests=1), str(ROW_CAP + 2))
        cap = f"X-SPARQL-MaxRows: {ROW_CAP}.*ask for fewer rows"
        self.assert_failed(self.within(9, "SELECT (xt:size(xt:edges(<urn:age>)) AS ?n) {}"), cap)
        self.assert_failed(self.within(9, "SELECT * { ?s ?p ?o }", "sparql"), cap)
        listing = self.rdfproc("find", "-", "urn:age", "-")
        self.assertRegex(listing.stderr.decode(), cap)
        self.assertNotIn(b"urn:s1", listing.stdout)

    def test_blank_nodes_are_walked_forward_in_a_large_graph(self) -> None:
        self.load(f"{ages(1000)} <urn:a> <urn:p> [ <urn:q> [ <urn:r> [ <urn:s> 7 ] ], [] ] ; <urn:list> ({' '.join(map(str, range(60)))}) .")
        described = self.output(self.within(12, "DESCRIBE <urn:a>", "sparql", "-r", "ntriples"))
        self.assertEqual(len(list(parse_ntriples(described))), 126)
        self.assertEqual(self.value("xt:value(xt:first(xt:subjects(<urn:s>)), <urn:s>)", requests=3), "7")
        self.assert_failed(self.within(9, "SELECT (xt:subjects(bnode(), <urn:r>, xt:first(xt:subjects(<urn:s>))) AS ?x) {}"), CANNOT_BE_NAMED)

    def test_a_chain_of_blank_nodes_that_is_too_deep_is_an_error(self) -> None:
        self.load(f"{ages(1000)} <urn:a> <urn:p> {'[ <urn:p> ' * 12} 1 {']' * 12} .")
        self.assert_failed(self.within(12, "DESCRIBE <urn:a>", "sparql", "-r", "ntriples"), CANNOT_BE_NAMED)

    def test_a_small_graph_keeps_its_blank_nodes_whole(self) -> None:
        self.load("<urn:a> <urn:p> _:x . <urn:b> <urn:q> _:x .")
        self.assertEqual(self.value("xt:first(xt:subjects(bnode(), <urn:q>, xt:value(<urn:a>, <urn:p>)))", requests=3), "urn:b")

    def test_the_servers_blank_nodes_cannot_be_changed_from_here(self) -> None:
        self.load("<urn:a> <urn:p> [] .")
        before = len(self.state())
        for action in ("DELETE", "INSERT"):
            request = f"{action} {{ <urn:a> <urn:p> ?o . <urn:ash> <urn:is> ?o }} WHERE {{ BIND (xt:value(<urn:a>, <urn:p>) AS ?o) }}"
            self.assert_failed(self.within(9, request), CANNOT_BE_NAMED)
        self.assertEqual(len(self.state()), before)

    def test_a_large_load_is_one_request(self) -> None:
        self.load(ages(6000) + "".join(f"<urn:s{n}> <urn:has> [ <urn:part> [ <urn:number> {n} ] ] ." for n in range(800)), "--limit", "requests=1")
        self.assertEqual(self.value("xt:size(xt:graph())"), str(6000 + 3 * 800 + 1))
        self.assertEqual(self.column("SELECT (COUNT(*) AS ?n) { ?s <urn:has> [ <urn:part> [ <urn:number> ?number ] ] }"), ["800"])

    def test_an_update_with_our_functions_is_one_request_of_data(self) -> None:
        self.load(ages(3))
        request = "DELETE { ?s <urn:age> ?n } INSERT { ?s <urn:age> ?m } WHERE { ?s <urn:age> ?n BIND (xt:size(xt:iota(0, ?n + 9)) AS ?m) }"
        self.output(self.within(2, request))
        self.assertEqual(self.column("SELECT ?n { ?s <urn:age> ?n }"), ["10", "11", "12"])

    def test_dump_and_backup_copy_the_graph(self) -> None:
        self.load("<urn:a> <urn:p> [ <urn:q> 1 ] .")
        expected = '<urn:ash> <urn:is> <urn:tree> .\n<urn:a> <urn:p> _:x .\n_:x <urn:q> "1"^^<http://www.w3.org/2001/XMLSchema#integer> .'
        store = f"{self.name}:{self.options()}"
        self.assert_holds(expected, "--store", store)
        self.output(run([ROQET_EXT, "--store", store, "--backup", self.folder / "copy"]))
        self.assert_holds(expected, "--store", self.folder / "copy")
        self.assert_fails("cannot be checked from here", "--store", store, "--check")

    def test_rdfproc_reads_and_changes_the_graph(self) -> None:
        self.output(self.rdfproc("parse", self.file("data.ttl", ages(300) + "<urn:a> <urn:p> [ <urn:q> 1 ] .").as_uri(), "turtle"))
        self.output(self.rdfproc("add", "urn:elm", "urn:is", 'a "tree" }'))
        self.output(self.rdfproc("remove", "urn:ash", "urn:is", "urn:tree"))
        self.assertIn("urn:elm", self.output(self.rdfproc("find", "-", "-", 'a "tree" }')))
        self.assertEqual(len(list(parse_ntriples(self.output(self.rdfproc("serialize", "ntriples"))))), 303)
        self.assertIn("303", self.output(self.rdfproc("size")))
        self.assertEqual(self.column("SELECT ?n { <urn:a> <urn:p> [ <urn:q> ?n ] }"), ["1"])

    def test_without_a_graph_contexts_are_the_named_graphs(self) -> None:
        subject, other = f"{self.graph}:subject", f"{self.graph}:other"
        for graph in (self.graph, other):
            self.output(self.rdfproc("add", subject, "urn:is", "a tree", graph, options=""))
        for pattern in ((subject, "-", "-"), (subject, "urn:is", "a tree")):
            self.assertEqual(self.output(self.rdfproc("find", *pattern, options="")).count("Matched triple"), 2)
        self.assertIn(f"<{other}>", self.output(self.rdfproc("contexts", options="")))
        self.output(self.rdfproc("remove-context", other, options=""))
        self.assertEqual(self.output(self.rdfproc("find", subject, "-", "-", options="")).count("Matched triple"), 1)

    def test_an_applications_transaction_keeps_its_changes_until_the_commit(self) -> None:
        printed = self.application("""
            node = RDF.Node(blank="mine")
            transaction("start")
            model.append(statement("urn:elm", "urn:is", "urn:tree"))
            update("DELETE DATA { <urn:ash> <urn:is> <urn:tree> }")
            for predicate in ("urn:p", "urn:q"):
                model.append(RDF.Statement(node, RDF.Uri(predicate), RDF.Uri("urn:o")))
            print(len(model), count(), len(list(model)))
            pause()
            transaction("commit")
            print(len(model), count("?x <urn:p> ?o ; <urn:q> ?o"))
            try:
                model.append(RDF.Statement(node, RDF.Uri("urn:r"), RDF.Uri("urn:o")))
            except RDF.RedlandError as error:
                print("cannot be named" in str(error))""", lambda: self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash"]))
        self.assertEqual(printed, ["3 3 3", "3 1", "True"])
