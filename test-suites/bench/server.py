"""`roqet-ext --serve` beside Virtuoso's endpoint, and under a crowd."""

import re
import threading
import time
from pathlib import Path
from statistics import median
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from harness.crowd import run_crowd
from harness.databases import VirtuosoEndpoint
from harness.product import ROQET_EXT
from harness.serving import Server, serving
from harness.terms import parse_json_results

from .measure import output, require_agreement
from .peers import virtuoso
from .workloads import FOLDER, PEOPLE, PREFIXES, people, table

JSON = "application/sparql-results+json"
LOOKUPS = {
    "one value": "SELECT ?name {{ :p{} foaf:name ?name }}",
    "one subject": "SELECT ?p ?o {{ :p{} ?p ?o }}",
    "the names of friends": "SELECT ?friend ?name {{ :p{} foaf:knows ?friend . ?friend foaf:name ?name }}",
}
TEXTS = 10_000
SECONDS = 5
CROWD_MINUTES = 5
# For wrk: the targets of a file, in turn.
TAKING_TURNS = """
local requests, last = {}, 0
function init(arguments) for target in io.lines(arguments[1]) do requests[#requests + 1] = wrk.format("GET", target) end end
function request() last = last % #requests + 1; return requests[last] end
"""


def answer(url: str) -> list[list[str]]:
    """Virtuoso respells numbers and times, so this has only the other terms."""
    with build_opener(ProxyHandler({})).open(Request(url, headers={"Accept": JSON})) as reply:
        return sorted(sorted(term.text for term in row.values() if not term.datatype) for row in parse_json_results(reply.read()).rows)


def requests_a_second(url: str, targets: Path, clients: int) -> float:
    (script := FOLDER / "turns.lua").write_text(TAKING_TURNS)
    report = output("wrk", "-t1", f"-c{clients}", f"-d{SECONDS}", "-H", f"Accept: {JSON}", "-s", script, url, "--", targets)
    require_agreement("the replies that are not 200", re.findall(r"Non-2xx.*", report), [])
    return float(re.findall(r"Requests/sec:\s*(\S+)", report)[0])


def lookups() -> None:
    data = people(PEOPLE)
    output(ROQET_EXT, "--store", store := FOLDER / "served", "--load", data)
    rows: list[list[str | float]] = []
    with VirtuosoEndpoint(settings=virtuoso.SETTINGS) as peer, serving("-D", data) as on_files, serving("--store", store) as on_mapped:
        peer.load(data, virtuoso.GRAPH)
        urls = [on_files.url, on_mapped.url, peer.url.removesuffix("/sparql")]
        for name, query in LOOKUPS.items():
            targets = ["/sparql?" + urlencode({"query": PREFIXES + query.format(number * 7919 % PEOPLE)}) for number in range(TEXTS)]
            (listed := FOLDER / "targets").write_text("\n".join(targets))
            for target in targets[:20]:
                for url in urls[:2]:
                    require_agreement(name, answer(url + target), answer(urls[2] + target))
            for clients in (1, 16):
                files, mapped, theirs = map(median, zip(*([requests_a_second(url, listed, clients) for url in urls] for _ in range(3))))
                rows.append([name, str(clients), files, mapped, theirs, files / theirs, mapped / theirs])
    table("requests a second | clients | files | `mapped` | Virtuoso | files, times as many | `mapped`, times as many", rows)


def megabytes(server: Server) -> float:
    """Without the pages of mapped files, which the kernel takes back when it likes."""
    return int(re.findall(r"RssAnon:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[0]) * 1024 / 1e6


def crowd_on(name: str, *data: str | Path) -> list[str | float]:
    samples: list[float] = []
    has_ended = threading.Event()
    with serving("--allow-updates", *data) as server:

        def sample() -> None:
            while not has_ended.wait(1):
                samples.append(megabytes(server))

        threading.Thread(target=sample, daemon=True).start()
        end = time.monotonic() + 60 * CROWD_MINUTES
        done = run_crowd(server, 64, lambda _: time.monotonic() < end)
        has_ended.set()
    share = len(samples) // CROWD_MINUTES
    minutes = [median(samples[minute * share:][:share]) for minute in range(CROWD_MINUTES)]
    return [name, done.total(), done["transfer"] + done["replace_graph"], ", ".join(f"{each:.0f}" for each in minutes), max(samples)]


def crowd() -> None:
    data = people(PEOPLE)
    output(ROQET_EXT, "--store", store := FOLDER / "crowded", "--load", data)
    rows = (crowd_on(*each) for each in (("files", "-D", data), ("`mapped`", "--store", store)))
    table("64 clients for five minutes | actions | updates among them | memory in each minute, MB | its peak, MB", rows)
