"""A SPARQL endpoint on loopback that holds every term exactly: roqet-ext answers it from `mapped` stores."""

import json
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, quote, urlsplit

from .product import ROQET_EXT, Outcome, output_of, run


@dataclass
class Request:
    path: str
    text: str
    is_update: bool
    authorization: str | None
    rows: int = 0


class Endpoint(ThreadingHTTPServer):
    """Each path has a store of its own, which starts empty. Its default graph is apart from its named ones."""

    def __init__(self, folder: Path, row_cap: int | None) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/sparql"
        self.folder = folder
        self.row_cap = row_cap
        self.tells_of_cap = True  # as Virtuoso does
        self.refused: str | None = None  # a request with this text in it gets the status 400
        self.dies_after: int | None = None  # requests; each later reply breaks off in the middle
        self.log: list[Request] = []
        self.creating = threading.Lock()
        output_of(run([ROQET_EXT, "--store", folder / "empty", "-q", "-i", "sparql11-update", "-e", "INSERT DATA {}"]))

    def store(self, path: str = "/sparql") -> Path:
        store = self.folder / quote(path, safe="")
        with self.creating:
            if not store.exists():
                shutil.copytree(self.folder / "empty", store)
        return store

    def load(self, *files: Path) -> None:
        """Into the store at `url`, without a request."""
        output_of(run([ROQET_EXT, "--store", self.store(), "--load", *files]))

    def rows_sent(self) -> int:
        return sum(request.rows for request in self.log)

    def evaluate(self, request: Request) -> Outcome:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", newline="", dir=self.folder) as text:
            text.write(request.text)
            text.flush()
            language = "sparql11-update" if request.is_update else "sparql"
            flags = ["-q", "-W0", "-f", "noNet", "--default-graph", "unnamed", "-r", "json", "-i", language]
            return run([ROQET_EXT, *flags, "--store", self.store(request.path), text.name])


class Handler(BaseHTTPRequestHandler):
    server: Endpoint
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        self.serve(urlsplit(self.path).query)

    def do_POST(self) -> None:
        self.serve(self.rfile.read(int(self.headers["Content-Length"])).decode())

    def serve(self, form: str) -> None:
        fields = parse_qs(form)
        (text,) = fields.get("update") or fields["query"]
        request = Request(urlsplit(self.path).path, text, "update" in fields, self.headers["Authorization"])
        self.server.log.append(request)
        if self.server.refused is not None and self.server.refused in text:
            return self.answer(400, b"not allowed here")
        done = self.server.evaluate(request)
        if done.returncode != 0:
            return self.answer(400, done.stderr)
        if request.is_update:
            return self.answer(200, b"done")
        results, headers = json.loads(done.stdout), {"Content-Type": "application/sparql-results+json"}
        rows = results.get("results", {}).get("bindings", [])
        if (cap := self.server.row_cap) is not None and len(rows) >= cap:
            del rows[cap:]
            headers |= {"X-SPARQL-MaxRows": str(cap)} if self.server.tells_of_cap else {}
        relabel(rows)
        request.rows = len(rows)
        self.answer(200, json.dumps(results).encode(), headers)

    def answer(self, status: int, body: bytes, headers: dict[str, str] | None = None) -> None:
        self.send_response(status)
        for name, value in ({"Content-Type": "text/plain", "Content-Length": str(len(body))} | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        if self.server.dies_after is not None and len(self.server.log) > self.server.dies_after:
            body, self.close_connection = body[: len(body) // 2], True
        self.wfile.write(body)

    def handle(self) -> None:
        # A client that has enough rows hangs up.
        try:
            super().handle()
        except ConnectionError:
            self.close_connection = True

    def log_message(self, *_: object) -> None:
        pass


def relabel(rows: list[dict[str, dict[str, str]]]) -> None:
    """Every reply starts at b0, so a client that trusts labels across replies goes wrong."""
    labels: dict[str, str] = {}
    for term in (term for row in rows for term in row.values() if term["type"] == "bnode"):
        term["value"] = labels.setdefault(term["value"], f"b{len(labels)}")


@contextmanager
def serving_endpoint(row_cap: int | None = None) -> Iterator[Endpoint]:
    with tempfile.TemporaryDirectory() as folder, Endpoint(Path(folder), row_cap) as endpoint:
        threading.Thread(target=endpoint.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield endpoint
        finally:
            endpoint.shutdown()
