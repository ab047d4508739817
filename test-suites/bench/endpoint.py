"""The `sparql` store on Virtuoso's HTTP endpoint, beside curl."""

import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from harness.databases import VirtuosoEndpoint
from harness.product import ROQET_EXT, environment
from harness.terms import Table, parse_xml_results

from .measure import Answer, answer_in_csv, answer_of, process_ms, require_agreement
from .peers import virtuoso
from .workloads import FOLDER, bibliography, table

ROW_CAP = 100_000
RUNS = 9
GRAPH = "urn:bibliography"
PREFIXES = "PREFIX : <https://dblp.org/rdf/schema#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"
STANDARD = {
    "one subject": "SELECT ?p ?o { <https://dblp.org/rec/16> ?p ?o FILTER (!isBlank(?o)) }",
    "star": "SELECT ?title ?year ?count { ?s a :Book ; :title ?title ; :yearOfPublication ?year ; :numberOfCreators ?count }",
    "co-authors": "SELECT DISTINCT ?name { ?s :authoredBy <https://dblp.org/pid/1>, ?other . ?other rdfs:label ?name }",
    "through blank nodes": "SELECT (COUNT(*) AS ?n) { ?s a :Article ; :hasSignature [ :signatureOrdinal 3 ] }",
    "group": "SELECT ?stream (COUNT(*) AS ?n) { ?s :publishedInStream ?stream ; :authoredBy ?a } GROUP BY ?stream HAVING (COUNT(*) > 200)",
    "top ten": "SELECT ?a (COUNT(*) AS ?n) { ?s :authoredBy ?a } GROUP BY ?a ORDER BY DESC(?n) ?a LIMIT 10",
    "optional": "SELECT ?s ?volume { ?s :publishedInStream <https://dblp.org/streams/conf/damp> OPTIONAL { ?s :publishedInJournalVolume ?volume } }",
    "not exists": "SELECT (COUNT(*) AS ?n) { ?a a :Person FILTER NOT EXISTS { ?s :authoredBy ?a } }",
    "text filter": "SELECT ?s ?title { ?s :title ?title FILTER (CONTAINS(?title, 'quanquan')) }",
    "union": "SELECT ?s ?title { { ?s a :Informal } UNION { ?s a :Incollection } ?s :title ?title }",
    "path": "SELECT DISTINCT ?class { <https://dblp.org/rec/16> a/rdfs:subClassOf* ?class }",
    "many rows": "SELECT ?s ?title { ?s a :Article ; :title ?title }",
}
FUNCTION = "FUNCTION us:initials(?text) { reduce(rq:concat, maplist(FUNCTION(?word) { SUBSTR(?word, 1, 1) }, xt:split(?text, ' '))) }"
# Each chooses the same number of rows from every bibliography of 1,000 publications or more.
CHOICES = {
    "a filter": "SELECT ?s (us:initials(?title) AS ?x) { ?s :title ?title FILTER (REGEX(STR(?s), 'rec/[0-9]{1,3}$')) }",
    "ORDER BY and LIMIT": "SELECT ?s (us:initials(?title) AS ?x) { ?s :title ?title } ORDER BY ?title LIMIT 1000",
    "a join": "SELECT ?s (us:initials(?title) AS ?x) { ?s :title ?title ; <urn:chosen> true }",
}


@dataclass
class Traffic:
    answer: Answer
    requests: int
    rows: int


@contextmanager
def serving(publications: int) -> Iterator[str]:
    (chosen := FOLDER / "chosen.ttl").write_text("".join(f"<https://dblp.org/rec/{number}> <urn:chosen> true .\n" for number in range(1000)))
    with VirtuosoEndpoint(ROW_CAP, virtuoso.SETTINGS) as server:
        for data in (bibliography(publications), chosen):
            server.load(data, GRAPH)
        yield server.url


def ours(url: str, query: str, language: str = "sparql") -> list[str | Path]:
    return [ROQET_EXT, "-q", "-r", "csv", "--store", f"{url}:graph='{GRAPH}'", "-i", language, "-e", PREFIXES + query]


def completed(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, check=True, capture_output=True, text=True, env=environment())


def traffic_of(command: Sequence[str | Path]) -> Traffic:
    done = completed(*command, "--explain")
    rows = re.findall(r"(?m)^received (\d+) rows?$", done.stderr)
    return Traffic(answer_in_csv(done.stdout), len(re.findall(r"(?m)^sent to ", done.stderr)), sum(map(int, rows)))


def directly(url: str, query: str, reply: str | Path = "/dev/null") -> float:
    """By curl's own clock, which leaves out its start-up. It asks for XML, as the store does."""
    fields = ["--data-urlencode", f"query={PREFIXES}{query}", "--data-urlencode", f"default-graph-uri={GRAPH}"]
    return 1000 * float(completed("curl", "-sSfG", "-H", "Accept: application/sparql-results+xml", "-o", reply, "-w", "%{time_total}", *fields, url).stdout)


def direct_answer(url: str, query: str) -> Answer:
    directly(url, query, reply := FOLDER / "reply.xml")
    results = parse_xml_results(reply.read_bytes())
    assert isinstance(results, Table)
    return answer_of([row[name].text if name in row else "" for name in results.columns] for row in results.rows)


def standard_queries(url: str) -> Iterator[Sequence[str | float]]:
    ratios = []
    for name, query in STANDARD.items():
        traffic = traffic_of(ours(url, query))
        require_agreement(name, traffic.answer, direct_answer(url, query))
        turns = [(directly(url, query), process_ms(*ours(url, query), runs=1), process_ms(*ours(url, "ASK {}"), runs=1)) for _ in range(RUNS)]
        direct, whole, start_up = map(median, zip(*turns))
        ratios.append((whole - start_up) / direct)
        yield name, str(traffic.requests), f"{traffic.rows:,}", direct, start_up, whole - start_up, ratios[-1]
    yield "geometric mean", "", "", "", "", "", geometric_mean(ratios)


def function_calls(url: str, publications: int) -> Iterator[Sequence[str | float]]:
    for name, query in CHOICES.items():
        command = ours(url, f"{query}\n{FUNCTION}", "ldscript")
        traffic = traffic_of(command)
        require_agreement(name, sum(1 for _, initials in traffic.answer if initials), 1000)
        kilobytes = median(int(completed("/usr/bin/time", "-f%M", *command).stderr) for _ in range(3))
        yield name, f"{publications:,}", str(traffic.requests), f"{traffic.rows:,}", kilobytes * 1024 / 1e6, process_ms(*command)


def compare(publications: int) -> None:
    with serving(publications // 10) as url:
        calls = list(function_calls(url, publications // 10))
    with serving(publications) as url:
        headings = f"{publications:,} publications | requests | rows moved | curl, ms | our start-up, ms | ours after it, ms | ratio"
        table(headings, standard_queries(url))
        calls += function_calls(url, publications)
    table("1,000 rows, chosen by | publications | requests | rows moved | peak memory, MB | whole process, ms", sorted(calls, key=lambda row: row[0]))
