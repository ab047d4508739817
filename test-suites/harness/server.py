"""A web server on loopback, with SPARQL endpoints that roqet-ext answers and plain documents."""

import ssl
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from .product import ROQET_EXT, run


class Server(ThreadingHTTPServer):
    def __init__(self, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.address = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.scripts: dict[str, Callable[[Handler], object]] = {}  # by path: what answers in its own way
        self.endpoints: dict[str, list[Path]] = {}  # by path: the data files
        self.documents: dict[str, tuple[str, bytes]] = {}  # by path: media type and body
        self.headers: dict[str, dict[str, str]] = {}  # by path; a Location makes a redirection
        self.requests: list[str] = []  # the paths, with their parameters
        self.queries: list[str] = []  # the texts that came by GET or POST
        self.refuses: Callable[[str], int] = lambda _query: 0  # the status for a query that is not to be answered
        self.closing = threading.Event()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError | ssl.SSLError):  # a client may hang up
            super().handle_error(request, client_address)


class Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self) -> None:
        self.do_GET()

    def do_GET(self) -> None:
        self.server.requests.append(self.path)
        address = urlsplit(self.path)
        self.fields = parse_qs(address.query) | parse_qs(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode())
        self.server.queries += self.fields.get("query", [])
        if address.path in self.server.scripts:
            self.server.scripts[address.path](self)
        elif address.path == "/never-answers":
            self.server.closing.wait()
            self.close_connection = True
        elif status := self.server.refuses("".join(self.fields.get("query", []))):
            self.answer(status, "text/plain", b"refused")
        elif address.path in self.server.endpoints:
            data = [f"-D{path}" for path in self.server.endpoints[address.path]]
            done = run([ROQET_EXT, "-q", "-W0", "-r", "xml", *data, "-"], stdin=self.fields["query"][0].encode())
            self.answer(500 if done.returncode else 200, "application/sparql-results+xml; charset=utf-8", done.stdout)
        elif "Location" in self.server.headers.get(self.path, {}):
            self.answer(303, "text/plain", b"moved")
        elif address.path in self.server.documents:
            self.answer(200, *self.server.documents[address.path])
        else:
            self.answer(404, "text/plain", b"not here")

    def answer(self, status: int, media_type: str, body: bytes, headers: dict[str, str] | None = None) -> None:
        self.send_response(status)
        usual = {"Content-Type": media_type, "Content-Length": str(len(body))}
        for name, value in (usual | self.server.headers.get(self.path, {}) | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def serving(tls: ssl.SSLContext | None = None) -> Iterator[Server]:
    with Server(tls) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
