"""A relay on loopback to a server of the tests, which breaks its connections on cue."""

import select
import socket
import socketserver
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class Relay(socketserver.ThreadingTCPServer):
    def __init__(self, server_port: int, most_bytes: int | None) -> None:
        super().__init__(("127.0.0.1", 0), Forwarder)
        self.port = self.server_address[1]
        self.server_port = server_port
        self.most_bytes = most_bytes
        self.bytes = 0  # both ways, of all connections
        self.broken = threading.Event()


class Forwarder(socketserver.BaseRequestHandler):
    server: Relay

    def handle(self) -> None:
        relay = self.server
        with suppress(ConnectionError), socket.create_connection(("127.0.0.1", relay.server_port)) as upstream:
            other = {self.request: upstream, upstream: self.request}
            for each in other:
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while not relay.broken.is_set():
                for source in select.select(list(other), [], [], 0.05)[0]:
                    if not (data := source.recv(4096)):
                        return
                    relay.bytes += len(data)
                    if relay.most_bytes is not None and relay.bytes > relay.most_bytes:
                        relay.broken.set()
                        return
                    other[source].sendall(data)


@contextmanager
def relaying(server_port: int, most_bytes: int | None = None) -> Iterator[Relay]:
    with Relay(server_port, most_bytes) as relay:
        threading.Thread(target=relay.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield relay
        finally:
            relay.broken.set()
            relay.shutdown()
