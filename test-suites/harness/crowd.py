"""Many clients that query and update one server at once, and check every answer."""

import http.client
import json
import random
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode

from .comparison import Mismatch
from .serving import FORM, Server

ACCOUNTS = 50
NUMBERS = 1000
PROLOGUE = "PREFIX : <urn:crowd:> "
ENDLESS = "SELECT * { ?a :square ?b . ?c :square ?d . ?e :square ?f }"
# Both move 1 from one account to another, and count that. The script reads before it writes.
TRANSFER = """DELETE {{ :a{0} :holds ?a . :a{1} :holds ?b . :bank :transfers ?n }} INSERT {{ :a{0} :holds ?less . :a{1} :holds ?more . :bank :transfers ?next }}
    WHERE {{ :a{0} :holds ?a . :a{1} :holds ?b . :bank :transfers ?n BIND (?a - 1 AS ?less) BIND (?b + 1 AS ?more) BIND (?n + 1 AS ?next) }}"""
SCRIPT = """function xt:main() {{ let (select ?x ?y ?n {{ :a{0} :holds ?x . :a{1} :holds ?y . :bank :transfers ?n }}) {{
    us:move(:a{0}, :holds, x, x - 1) ; us:move(:a{1}, :holds, y, y + 1) ; us:move(:bank, :transfers, n, n + 1) ; true }} }}
    function us:move(s, p, old, new) {{
    query(delete {{ ?s ?p ?old }} insert {{ ?s ?p ?new }} where {{ values (?s ?p ?old ?new) {{ (UNDEF UNDEF UNDEF UNDEF) }} }}) }}"""


def require(actual: object, expected: object, what: str) -> None:
    if actual != expected:
        raise Mismatch(f"{what}: expected {str(expected)[:300]}, got {str(actual)[:300]}")


class Client:
    def __init__(self, server: Server, number: int) -> None:
        self.server = server
        self.number = number
        self.connection = server.connect()
        self.random = random.Random(number)
        self.done: Counter[str] = Counter()
        self.transfers_seen = 0

    def send(self, method: str, target: str, body: str | None, headers: dict[str, str]) -> bytes:
        self.connection.request(method, target, body, headers)
        response = self.connection.getresponse()
        reply = response.read()
        require(response.status // 100, 2, f"the status of {reply!r}")
        return reply

    def rows(self, query: str) -> list[list[int]]:
        answer = json.loads(self.send("POST", "/sparql", urlencode({"query": PROLOGUE + query}), FORM))
        return [[int(row[name]["value"]) for name in answer["head"]["vars"]] for row in answer["results"]["bindings"]]

    def look_up(self) -> None:
        number = self.random.randrange(NUMBERS)
        require(self.rows(f"SELECT ?square {{ :n{number} :square ?square }}"), [[number * number]], "a lookup")

    def audit(self) -> None:
        ((total, count, transfers),) = self.rows("SELECT (SUM(?x) AS ?total) (COUNT(*) AS ?count) ?n { ?a :holds ?x . :bank :transfers ?n } GROUP BY ?n")
        require((total, count), (0, ACCOUNTS), "the accounts")
        require(transfers >= self.transfers_seen, True, "time going forward")
        self.transfers_seen = transfers

    def transfer(self) -> None:
        language, text = self.random.choice([("sparql11-update", TRANSFER), ("ldscript", SCRIPT)])
        update = PROLOGUE + text.format(*self.random.sample(range(ACCOUNTS), 2))
        self.send("POST", "/sparql", urlencode({"update": update, "language": language}), FORM)
        self.transfers_seen += 1

    def replace_graph(self) -> None:
        """With terms that the store has never had, and will not need again."""
        lines = sorted(f'<urn:crowd:note{self.random.getrandbits(64)}> <urn:crowd:says> "{self.random.getrandbits(256):x}" .' for _ in range(20))
        target = f"/store?graph=urn:crowd:client{self.number}"
        self.send("PUT", target, "\n".join(lines), {"Content-Type": "application/n-triples"})
        require(sorted(self.send("GET", target, None, {"Accept": "application/n-triples"}).decode().splitlines()), lines, "its own graph")

    def read_long_answer(self) -> None:
        require(sorted(self.rows("SELECT ?square { ?n :square ?square }")), [[number * number] for number in range(NUMBERS)], "a long answer")

    def leave_midway(self) -> None:
        self.connection.request("GET", "/sparql?" + urlencode({"query": PROLOGUE + ENDLESS}))
        response: http.client.HTTPResponse = self.connection.getresponse()
        with closing(self.connection), response:
            require((response.status, len(response.read(100_000))), (200, 100_000), "an endless answer")

    def work(self, goes_on: Callable[[int], bool]) -> Counter[str]:
        weights = {self.look_up: 60, self.audit: 20, self.transfer: 10, self.replace_graph: 5, self.read_long_answer: 4, self.leave_midway: 1}
        with closing(self.connection):
            while goes_on(self.done.total()):
                (action,) = self.random.choices(list(weights), list(weights.values()))
                action()
                self.done[action.__name__] += 1
        return self.done


def run_crowd(server: Server, clients: int, goes_on: Callable[[int], bool]) -> Counter[str]:
    """`goes_on` is told how much one client has done. The result counts each kind of action."""
    facts = [f":n{number} :square {number * number}" for number in range(NUMBERS)] + [f":a{number} :holds 0" for number in range(ACCOUNTS)]
    require(server.post(update=f"{PROLOGUE} INSERT DATA {{ {' . '.join(facts)} . :bank :transfers 0 }}").status, 204, "the first update")
    with ThreadPoolExecutor(clients) as pool:
        done = sum(pool.map(lambda number: Client(server, number).work(goes_on), range(clients)), Counter())
    require(server.rows(PROLOGUE + "SELECT ?n { :bank :transfers ?n }"), [[str(done["transfer"])]], "the count of transfers")
    return done
