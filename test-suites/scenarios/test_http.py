"""The HTTP client behind SERVICE, FROM and LOAD, against servers of the test's own."""

import base64
import gzip
import hashlib
import re
import socket
import ssl
import threading
from collections.abc import Callable
from email.utils import formatdate
from urllib.request import parse_http_list, parse_keqv_list

from harness.product import ROQET_EXT, Outcome, run
from harness.scenario import Scenario
from harness.server import Handler, Server, serving

Script = Callable[[Handler], object]
TSV = "text/tab-separated-values"
TRIPLE = '<urn:a> <urn:b> "é" .\n'
LONG_PATTERN = f"VALUES ?s {{ {' '.join(f'<urn:item:{n}>' for n in range(1000))} }} ?s ?p ?x"
BASIC = "Basic " + base64.b64encode(b"ada:s3cret").decode()


def reply(status: int = 200, body: str = "?x\n1\n", media_type: str = TSV, **headers: str) -> Script:
    """An underscore in a header's name stands for a hyphen."""
    return lambda request: request.answer(status, media_type, body.encode(), {name.replace("_", "-"): value for name, value in headers.items()})


def hang_up(request: Handler) -> None:
    request.close_connection = True


def stalling(start: bytes, media_type: str = TSV) -> Script:
    def script(request: Handler) -> None:
        request.answer(200, media_type, start, {"Content-Length": str(len(start) + 1)})
        request.server.closing.wait()
    return script


def with_digest(script: Script) -> Script:
    """As Virtuoso, it gives no challenge in return for Basic."""
    def md5(*parts: str) -> str:
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    def guarded(request: Handler) -> None:
        scheme, _, rest = request.headers.get("Authorization", "").partition(" ")
        if scheme == "Digest":
            sent = parse_keqv_list(parse_http_list(rest))
            if sent["response"] == md5(md5("ada", "r", "s3cret"), "n", sent["nc"], sent["cnonce"], "auth", md5(request.command, request.path)):
                return script(request)
        request.answer(401, "text/plain", b"", {} if scheme else {"WWW-Authenticate": 'Digest realm="r", nonce="n", qop="auth"'})
    return guarded


def answer_ftp(listener: socket.socket, content: bytes) -> None:
    """One session, in which every file has that content."""
    with listener.accept()[0] as control, socket.create_server(("127.0.0.1", 0)) as passive, control.makefile("rb") as commands:
        answers = {b"USER": "230 in", b"PWD": '257 "/"', b"EPSV": f"229 (|||{passive.getsockname()[1]}|)", b"SIZE": f"213 {len(content)}"}
        control.sendall(b"220 ready\r\n")
        for command in (line.split()[0] for line in commands):
            if command == b"RETR":
                control.sendall(b"150 sending\r\n")
                with passive.accept()[0] as data:
                    data.sendall(content)
            control.sendall(answers.get(command, "226 done").encode() + b"\r\n")


class WithScripts(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.enterContext(serving())
        self.seen: list[dict[str, str]] = []  # the headers of each request, with its method and the client's port

    def serve(self, *scripts: Script, path: str = "/sparql", server: Server | None = None) -> str:
        """An address that answers with each script in turn, and then always with the last."""
        left = list(scripts)

        def answer(request: Handler) -> None:
            self.seen.append({**request.headers, "method": request.command, "port": str(request.client_address[1])})
            (left.pop(0) if len(left) > 1 else left[0])(request)
        (server or self.server).scripts[path] = answer
        self.seen.clear()
        return (server or self.server).address + path

    def sent(self, header: str) -> list[str | None]:
        return [request.get(header) for request in self.seen]

    def roqet(self, *arguments: str, **variables: str) -> Outcome:
        return run([ROQET_EXT, "-q", "-r", "csv", *arguments], {"HOME": str(self.folder), **variables})

    def ask(self, address: str, *flags: str, pattern: str = "?s ?p ?x", **variables: str) -> Outcome:
        return self.roqet(*flags, "-e", f"SELECT ?x {{ SERVICE <{address}> {{ {pattern} }} }}", **variables)

    def load(self, address: str, *flags: str, **variables: str) -> Outcome:
        return self.roqet(*flags, "-e", f"SELECT ?x FROM <{address}> {{ ?s ?p ?x }}", **variables)

    def assert_answers(self, done: Outcome, term: str = "1") -> None:
        self.assertEqual(self.output(done).split(), ["x", term])

    def assert_refused(self, message: str, done: Outcome) -> None:
        self.assertRegex(done.stderr.decode(), message)
        self.assertEqual(done.returncode, 1)


class Requests(WithScripts):
    def test_only_a_long_query_is_posted(self) -> None:
        address = self.serve(reply()).replace("http", "HTTP") + "?graph=a#part"
        self.assert_answers(self.ask(address, pattern="?s ?p 'é+&' . ?s ?p ?x"))
        self.assert_answers(self.ask(address, pattern=LONG_PATTERN))
        self.assertEqual(self.sent("method"), ["GET", "POST"])
        self.assertIn("é+&", self.server.queries[0])
        self.assertIn("<urn:item:999>", self.server.queries[1])
        self.assertEqual([path.split("&")[0] for path in self.server.requests], ["/sparql?graph=a"] * 2)
        self.assertRegex(self.seen[0]["User-Agent"], r"^rasqal-ext/\d")

    def test_a_connection_serves_several_queries(self) -> None:
        query = f"ASK {{ SERVICE <{self.serve(reply())}> {{ ?s ?p ?x }} }}"
        self.assert_answers(self.roqet("-i", "ldscript", "-e", f"select (if(xt:sparql('{query}') && xt:sparql(' {query}'), 1, 0) as x) {{}}"))
        self.assertEqual((len(self.seen), len(set(self.sent("port")))), (2, 1))

    def test_an_error_shows_the_servers_message(self) -> None:
        address = self.serve(reply(400, "unknown\n   prefix\x1b " + "and so on " * 10_000, "text/plain"))
        for done in self.ask(address), self.load(address):
            self.assert_refused("status 400: unknown prefix\ufffd and so on", done)
            self.assertLess(len(done.stderr), 1000)
        self.assert_refused("502: Bad gateway", self.ask(self.serve(reply(502, "<html><h1>Bad gateway</h1>", "text/html"))))

    def test_explain_shows_the_request(self) -> None:
        address = self.serve(reply(body="?x\n"))
        store = f"sparql:{address.replace('//', '//ada:s3cret@')}"
        shown = self.roqet("--store", store, "--explain", "-e", "SELECT * { <urn:a> <urn:b> ?x }").stderr.decode()
        self.assertRegex(shown, rf"(?s)sent to {re.escape(address)}:\n  SELECT .*\nreceived 0 rows\n")
        self.assertNotIn("s3cret", shown)

    def test_a_download_is_inflated_and_decoded(self) -> None:
        packed = gzip.compress(TRIPLE.encode("latin-1"))
        address = self.serve(lambda request: request.answer(200, "text/turtle; charset=ISO-8859-1", packed, {"Content-Encoding": "gzip"}))
        self.assert_answers(self.load(address), "é")
        self.assertEqual(self.sent("Accept-Encoding"), ["gzip"])

    def test_a_download_by_ftp(self) -> None:
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        threading.Thread(target=answer_ftp, args=(listener, TRIPLE.encode()), daemon=True).start()
        self.assert_answers(self.load(f"ftp://127.0.0.1:{listener.getsockname()[1]}/a.nt"), "é")

    def test_a_partial_reply_is_refused(self) -> None:
        for status, headers, message in (
            (200, {"X_SPARQL_MaxRows": "1"}, "cap on rows"),
            (200, {"X_SQL_State": "S1TAT", "X_SQL_Message": "out of time"}, "incomplete.*S1TAT.*out of time"),
            (206, {}, "incomplete"),
            (200, {"Content_Length": "99", "Connection": "close"}, "breaks off"),
        ):
            with self.subTest(message):
                self.assert_refused(message, self.ask(self.serve(reply(status, **headers))))
                self.assert_refused(message, self.load(self.serve(reply(status, TRIPLE, "text/turtle", **headers))))
        self.assert_answers(self.ask(self.serve(reply(X_SQL_State="00000"))))


class RedirectsAndRetries(WithScripts):
    def test_a_posted_query_survives_a_redirect(self) -> None:
        for status in 301, 302, 303, 307, 308:
            with self.subTest(status):
                self.serve(reply(), path="/new")
                self.assert_answers(self.ask(self.serve(reply(status, Location="new")), pattern=LONG_PATTERN))
                self.assertEqual(self.sent("method"), ["POST", "GET" if status == 303 else "POST"])
                self.assertEqual(self.seen[1].get("Content-Length"), None if status == 303 else self.seen[0]["Content-Length"])

    def test_redirects_are_bounded(self) -> None:
        self.assert_refused("more than 10 times", self.ask(self.serve(reply(302, Location="/sparql"))))
        self.assertEqual(len(self.seen), 11)

    def test_a_redirect_stays_on_the_web(self) -> None:
        for target in self.file("a.ttl", TRIPLE).as_uri(), self.server.address.replace("http", "ftp"):
            self.assert_refused("not http or https", self.load(self.serve(reply(302, Location=target))))

    def test_a_busy_server_is_asked_again(self) -> None:
        self.assert_answers(self.ask(self.serve(reply(429, Retry_After="1"), reply(503, Retry_After=formatdate(0, usegmt=True)), reply(503), reply())))
        self.assertEqual(len(self.seen), 4)

    def test_retries_are_bounded(self) -> None:
        for script, count in (reply(503, "later", Retry_After="0"), 4), (reply(429, "later", Retry_After="3600"), 1), (reply(500, "later"), 1):
            self.assert_refused("status .*later", self.ask(self.serve(script)))
            self.assertEqual(len(self.seen), count)


class Credentials(WithScripts):
    def test_they_stay_with_their_origin(self) -> None:
        other = self.enterContext(serving())
        tokens = {"RASQAL_EXT_TOKENS": f"https://example.org=other {self.server.address}/=t0ken=="}
        for userinfo, netrc, variables, header in (
            ("ada:s%33cret@", "", {}, BASIC),
            ("", "machine 127.0.0.1 login ada password s3cret\n", {}, BASIC),
            ("", "", tokens, "Bearer t0ken=="),
        ):
            with self.subTest(userinfo=userinfo, netrc=netrc):
                self.file(".netrc", netrc)
                away = self.serve(reply(401, WWW_Authenticate='Basic realm="r"'), server=other)
                address = self.serve(reply(307, Location=self.server.address + "/sparql"), reply(307, Location=away))
                self.assert_refused("401", self.ask(address.replace("//", "//" + userinfo), **variables))
                self.assertEqual(self.sent("Authorization"), [header, header, None])

    def test_digest(self) -> None:
        address = self.serve(with_digest(reply()))
        self.assert_refused("401", self.ask(address))
        self.assert_refused("401", self.ask(address.replace("//", "//ada:wrong@")))
        self.assert_answers(self.ask(address.replace("//", "//ada:s3cret@")))
        self.file(".netrc", "machine 127.0.0.1 login ada password s3cret\n")
        self.assert_answers(self.ask(address, pattern=LONG_PATTERN))

    def test_no_message_shows_them(self) -> None:
        address = self.serve(reply(403, "s3cret is not valid"))
        secret_address = address.replace("//", "//ada:s3cret@")
        for message, done in (
            (r"\*\*\* is not valid", self.load(secret_address)),
            (r"\*\*\* is not valid", self.ask(address, "--explain", RASQAL_EXT_TOKENS=f"{self.server.address}=s3cret")),
            ("403", self.roqet(secret_address)),
            ("noNet", self.load(secret_address, "-f", "noNet")),
            ("control character", self.ask(address, RASQAL_EXT_TOKENS=f"{self.server.address}=s3cret\x1b")),
            ("must have entries", self.ask(address, RASQAL_EXT_TOKENS="s3cret")),
            ("must have entries", self.ask(address, RASQAL_EXT_TOKENS=f"{address}=s3cret")),
        ):
            self.assert_refused(message, done)
            self.assertNotIn(b"s3cret", done.stderr)

    def test_https_verifies_the_certificate_and_its_name(self) -> None:
        key, certificate = self.folder / "key.pem", self.folder / "certificate.pem"
        self.output(run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=test",
                         "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]))
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(certificate, key)
        address = self.serve(reply(), server=self.enterContext(serving(tls)))
        nothing = {"SSL_CERT_FILE": "", "CURL_CA_BUNDLE": ""}
        self.assert_refused("certificate", self.ask(address, **nothing))
        self.assert_refused("name", self.ask(address.replace("127.0.0.1", "localhost"), CURL_CA_BUNDLE=str(certificate)))
        self.assertEqual(self.seen, [])
        for variable in nothing:
            self.assert_answers(self.ask(address, **nothing | {variable: str(certificate)}))


class Updates(WithScripts):
    UNKNOWN = "unknown whether the update was carried out"

    def update(self, *scripts: Script, flags: tuple[str, ...] = (), userinfo: str = "") -> Outcome:
        """Queries go to the same server, and find nothing."""
        self.server.scripts["/query"] = reply(body="?x\n")
        address = self.serve(*scripts).replace("//", "//" + userinfo)
        store = f"sparql:{self.server.address}/query:update='{address}'"
        return self.roqet(*flags, "--store", store, "-r", "ntriples", "-i", "sparql11-update", "-e", f"INSERT DATA {{ {TRIPLE} }}")

    def test_it_is_posted_as_a_form(self) -> None:
        texts: list[str] = []
        self.output(self.update(lambda request: (texts.extend(request.fields["update"]), reply(204, "")(request))))
        self.assertRegex("".join(texts), '(?s)INSERT.*"é"')
        self.assertEqual(self.sent("method"), ["POST"])

    def test_it_is_never_sent_twice(self) -> None:
        for script, message, is_unknown in (
            (hang_up, "failed", True),
            (reply(200, Content_Length="99", Connection="close"), "breaks off", True),
            (reply(504), "504", True),
            (reply(302, Location="/sparql"), "302", True),
            (reply(307, Location="/sparql"), "307", False),
            (reply(503, Retry_After="0"), "503", False),
            (reply(429, Retry_After="0"), "429", False),
            (reply(401), "401", False),
        ):
            with self.subTest(message):
                done = self.update(script, reply())
                self.assert_refused(message, done)
                self.assertEqual(self.UNKNOWN in done.stderr.decode(), is_unknown)
                self.assertEqual(len(self.seen), 1)

    def test_nor_when_the_connection_of_a_challenge_dies(self) -> None:
        accepted: list[Handler] = []
        done = self.update(with_digest(lambda request: (accepted.append(request), hang_up(request))), userinfo="ada:s3cret@")
        self.assert_refused(self.UNKNOWN, done)
        self.assertEqual(len(accepted), 1)
        self.assertEqual(self.sent("port")[-1], self.sent("port")[-2])

    def test_a_timeout_leaves_its_outcome_unknown(self) -> None:
        done = self.update(lambda request: request.server.closing.wait(), flags=("--timeout", "1s"))
        self.assert_refused("timeout", done)
        self.assertTrue(self.UNKNOWN in done.stderr.decode() or not self.seen)


class Limits(WithScripts):
    def test_the_timeout_holds_in_the_middle_of_a_reply(self) -> None:
        self.assert_refused("timeout", self.ask(self.serve(stalling(b"?x\n1\n")), "--timeout", "300ms"))
        self.assert_refused("timeout", self.load(self.serve(stalling(TRIPLE.encode(), "text/turtle")), "--timeout", "300ms"))

    def test_the_timeout_holds_before_a_retry(self) -> None:
        self.assert_refused("timeout", self.ask(self.serve(reply(503, Retry_After="100")), "--timeout", "300ms"))

    def test_the_memory_limit_holds_in_the_middle_of_a_reply(self) -> None:
        root = b'<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head/><results>'
        for media_type, start in (
            (TSV, b'?x\n"'),
            ("application/json", b'{"results": {"bindings": [{"x": {"value": "'),
            ("application/xml", root + b'<result><binding name="x"><literal>'),
            ("application/xml", root + b"<!--"),
        ):
            with self.subTest(start):
                address = self.serve(stalling(gzip.compress(start + b"a" * (32 << 20), 1), media_type))
                self.assert_refused("memory", self.ask(address, "--max-memory", "8M"))

    def test_a_download_is_not_held_whole(self) -> None:
        address = self.serve(reply(200, f"# {'a' * 1000}\n" * 32_000 + TRIPLE, "text/turtle"))
        self.assert_answers(self.load(address, "--max-memory", "8M"), "é")

    def test_a_large_reply_arrives_whole_however_its_end_is_shown(self) -> None:
        rows = [b"?x\n", *(b"%d\n" % number for number in range(400_000))]
        pieces = [b"".join(rows[start:start + 999]) for start in range(0, len(rows), 999)]
        for framing, body in (
            (b"Transfer-Encoding: chunked", b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in [*pieces, b""])),
            (b"Connection: close", b"".join(pieces)),
        ):
            whole = b"HTTP/1.1 200 OK\r\nContent-Type: %s\r\n%s\r\n\r\n%s" % (TSV.encode(), framing, body)
            address = self.serve(lambda request: (request.wfile.write(whole), hang_up(request)))
            query = f"SELECT (SUM(?n) AS ?x) {{ {{ SELECT (?x AS ?n) {{ SERVICE <{address}> {{ ?s ?p ?x }} }} }} }}"
            self.assert_answers(self.roqet("-e", query), str(sum(range(400_000))))
