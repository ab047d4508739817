"""The product's own server on loopback, and a client for it."""

import http.client
import json
import re
import signal
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from .comparison import Mismatch
from .product import ROOT, ROQET_EXT, SANITIZER_CHATTER, environment

Headers = dict[str, str]
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self) -> str:
        return self.body.decode()


@dataclass
class Server:
    process: subprocess.Popen[str]
    url: str  # without a final slash
    said: str  # as it started

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=100)

    def send(self, method: str, target: str, body: str | bytes | None = None, headers: Headers | None = None) -> Reply:
        with closing(self.connect()) as connection:
            connection.request(method, target, body.encode() if isinstance(body, str) else body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def post(self, headers: Headers | None = None, **fields: str) -> Reply:
        return self.send("POST", "/sparql", urlencode({name.replace("_", "-"): value for name, value in fields.items()}), FORM | (headers or {}))

    def rows(self, query: str, **fields: str) -> list[list[str]]:
        """The values of each row, with "" for unbound."""
        reply = self.post(query=query, **fields)
        if reply.status != 200:
            raise Mismatch(f"status {reply.status}: {reply.text}")
        answer = json.loads(reply.body)
        return [[row.get(name, {"value": ""})["value"] for name in answer["head"]["vars"]] for row in answer["results"]["bindings"]]

    def stop(self) -> None:
        """It must end well, having said nothing more."""
        self.process.send_signal(signal.SIGTERM)
        said = re.sub(SANITIZER_CHATTER, "", self.process.communicate(timeout=100)[1])
        if self.process.returncode != 0 or said:
            raise Mismatch(f"the server ended with status {self.process.returncode}: {said[-3000:]}")


@contextmanager
def serving(*arguments: str | Path, address: str = "0", variables: dict[str, str] | None = None) -> Iterator[Server]:
    command = [ROQET_EXT, "--serve", address, *arguments]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=environment(variables), cwd=ROOT) as process:
        try:
            said = ""
            while not (found := re.search(r"serving (http://\S+)/ ", said)):
                if not (line := process.stderr.readline()):
                    raise Mismatch(f"the server did not start: {said}")
                said += line
            server = Server(process, found[1], said)
            yield server
            if process.returncode is None:
                server.stop()
        finally:
            process.kill()
