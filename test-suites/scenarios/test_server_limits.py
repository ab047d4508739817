"""`roqet-ext --serve`: who may do what, and how requests and the server end."""

import base64
import http.client
import resource
import signal
import socket
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from harness.product import ROQET_EXT, run
from harness.scenario import Scenario
from harness.serving import FORM, serving

INSERT = "INSERT DATA { <urn:a> <urn:b> 1 }"
NUMBERS = "values ?x { unnest(xt:iota(3000)) } values ?b { unnest(xt:iota(3000)) } values ?c { unnest(xt:iota(3000)) }"
ENDLESS_ROWS = {"language": "ldscript", "query": f"select * {{ {NUMBERS} }}"}
ENDLESS_WORK = {"language": "ldscript", "query": f"ask {{ {NUMBERS} filter (x + b + c + rand() < 0) }}"}
# Some 400 kB of rows, and then a list that is too long.
FAILS_LATE = {"language": "ldscript", "query": "select ?x (xt:size(xt:iota(if(x < 50000, 1, 10000000000))) as ?n) { values ?x { unnest(xt:iota(50000)) } }"}


def eventually(holds):
    for _ in range(3000):
        if holds():
            return
        time.sleep(0.01)
    raise AssertionError("it never came to hold")


def running_threads(server):
    def is_running(task):
        try:
            return task.read_text().rpartition(")")[2].split()[0] == "R"
        except OSError:
            return False

    return sum(is_running(task) for task in Path(f"/proc/{server.process.pid}/task").glob("*/stat") if task.parent.name != str(server.process.pid))


def processor_ticks(server):
    return int(Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()[11])


def begin(server, fields):
    connection = server.connect()
    connection.request("POST", "/sparql", urlencode(fields), FORM)
    return closing(connection)


class Rights(Scenario):
    def test_it_is_read_only_and_on_loopback_by_default(self):
        with serving() as server:
            self.assertEqual(urlsplit(server.url).hostname, "127.0.0.1")
            for reply in (server.post(update=INSERT), server.send("PUT", "/store?default", "<a> <b> 1 ."), server.send("DELETE", "/store?default")):
                self.assertEqual((reply.status, reply.text), (403, "this server is read-only; see --allow-updates\n"))
            self.assertEqual(server.rows("SELECT * { ?s ?p ?o }"), [])

    def test_no_request_reads_a_file_reaches_the_network_or_publishes(self):
        secret = self.file("secret.ttl", '<urn:a> <urn:b> "hidden" .').as_uri()
        with socket.create_server(("127.0.0.1", 0)) as other, serving("--allow-updates") as server:
            remote = f"http://127.0.0.1:{other.getsockname()[1]}/"
            for iri in (secret, remote):
                for fields in [
                    {"update": f"LOAD <{iri}>"},
                    {"query": f"SELECT * {{ SERVICE <{iri}> {{ ?s ?p ?o }} }}"},
                    {"query": f"select (xt:read(<{iri}>) as x) {{}}", "language": "ldscript"},
                    {"query": f"select (xt:load(<{iri}>) as x) {{}}", "language": "ldscript"},
                    {"query": f"@import <{iri}> select * {{}}", "language": "ldscript"},
                    {"query": f'import "{iri}" get {{ ?s ?p ?o . }}', "language": "tequila"},
                    {"query": f"TEMPLATE {{ st:apply-templates-with(<{iri}>) }} WHERE {{}}", "language": "sttl"},
                ]:
                    with self.subTest(fields):
                        reply = server.post(**fields)
                        self.assertEqual(reply.status, 403, reply.text)
                self.assertEqual(server.rows(f"SELECT * FROM <{iri}> {{ ?s ?p ?o }}"), [])
                self.assertIn(server.send("PUT", "/store?default", f'{{"@context": "{iri}"}}', {"Content-Type": "application/ld+json"}).status, (400, 403))
                entity = f'''<!DOCTYPE r [<!ENTITY e SYSTEM "{iri}">]><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
                    <r:Description><r:value>&e;</r:value></r:Description></r:RDF>'''
                server.send("PUT", "/store?default", entity, {"Content-Type": "application/rdf+xml"})
                self.assertNotIn("hidden", server.send("GET", "/store?default").text)
            other.setblocking(False)
            self.assertRaises(BlockingIOError, other.accept)
            self.assertEqual(server.post(update="@public function us:f() { 1 }", language="ldscript").status, 403)
            self.assertEqual(server.post(update="function us:f() { 1 }", language="ldscript").status, 204)
            self.assertEqual(server.rows("select (us:f() as x) {}", language="ldscript"), [[""]])

    def test_the_token(self):
        with serving("--allow-updates", "--token-file", self.file("token", "s3:cret\r\n")) as server:
            basic = "Basic " + base64.b64encode(b"anyone:s3:cret").decode()
            for credentials, status in [("", 401), ("Bearer s3:cre", 401), ("Basic", 401), ("Basic !", 401), ("bearer s3:cret", 204), (basic, 204)]:
                headers = {"Authorization": credentials}
                self.assertEqual([server.post(headers, update=INSERT).status, server.send("DELETE", "/store?default", None, headers).status], [status] * 2)
            self.assertEqual(server.post(query="ASK {}").status, 200)

    def test_unsafe_and_mistaken_flags_are_refused(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            for message, *flags in [
                ("needs --token-file", "0.0.0.0:0", "--allow-updates"),
                ("must be the token", "0", "--allow-updates", "--token-file", self.file("empty", "\n")),
                ("needs --allow-updates", "0", "--token-file", self.file("token", "a")),
                ("[HOST:]PORT", "65536"),
                ("[HOST:]PORT", "data.ttl"),
                ("--cors takes", "0", "--cors", "example.org"),
                ("--max-body takes", "0", "--max-body", "1X"),
                ("roqet-ext --help", "0", "-e", "ASK {}"),
                ("Address already in use", str(taken.getsockname()[1])),
            ]:
                with self.subTest(flags):
                    done = run([ROQET_EXT, "--serve", *flags])
                    self.assertEqual(done.returncode, 1)
                    self.assertIn(message, done.stderr.decode())

    def test_a_page_from_elsewhere_can_neither_read_nor_update(self):
        with serving("--allow-updates", "--allow-host", "Data.Example") as server:
            for status, headers in [
                (200, {"Origin": server.url}),
                (200, {"Host": "localhost:1"}),
                (200, {"Host": "[::1]:1"}),
                (200, {"Host": "data.example", "Origin": "https://data.example"}),
                (403, {"Host": "rebound.example", "Origin": "http://rebound.example"}),
                (403, {"Host": "localhost.example"}),
                (403, {"Host": "localhost:1/x"}),
                (403, {"Origin": "http://127.0.0.1:1"}),
                (403, {"Origin": "null"}),
                (403, {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}),
            ]:
                with self.subTest(headers):
                    replies = [server.post(headers, query="ASK {}"), server.send("GET", "/about", None, headers), server.post(headers, update=INSERT)]
                    self.assertEqual([reply.status for reply in replies], [status, status, 204 if status == 200 else status])
                    self.assertNotIn("Access-Control-Allow-Origin", replies[0].headers)

    def test_cors(self):
        with serving("--allow-updates", "--cors", "*", "--cors", "https://app.example/") as server:
            for origin, allowed, status in (("https://app.example", "https://app.example", 204), ("https://other.example", "*", 403)):
                headers = {"Origin": origin}
                replies = [server.send("OPTIONS", "/sparql", None, headers), server.post(headers, query="ASK {"), server.post(headers, update=INSERT)]
                self.assertEqual([(each.status, each.headers["Access-Control-Allow-Origin"]) for each in replies],
                                 [(204, allowed), (400, allowed), (status, allowed)])


class Limits(Scenario):
    def test_time_and_memory_are_each_requests_own(self):
        data = self.file("many.nt", "".join(f"<urn:s{number}> <urn:p> <urn:o{number}> .\n" for number in range(100_000)))
        with serving("-D", data, "--max-memory", "6M") as server:
            reply = server.post(query="SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f")
            self.assertEqual((reply.status, reply.text), (500, "the 'memory' limit of 6291456 bytes of memory is exceeded\n"))
            # An answer that would not fit is streamed.
            for query in ("SELECT * { ?s ?p ?o }", "CONSTRUCT WHERE { ?s ?p ?o }"):
                self.assertEqual(server.post(query=query).text.count("urn:o"), 100_000)
            self.assertEqual(server.send("GET", "/store?default", None, {"Accept": "text/turtle"}).text.count("urn:o"), 100_000)
        with serving("--timeout", "200ms") as server:
            self.assertRegex(server.post(**ENDLESS_WORK).text, "'timeout' limit of 200")

    def test_a_query_does_not_pay_for_tidying_the_store(self):
        data = self.file("many.nt", "".join(f"<urn:s{number}> <urn:p> <urn:s{number + 1}> .\n" for number in range(200_000)))
        with serving("-D", data, "--max-memory", "3M", "--allow-updates", "--tuning", "off") as server:
            # It keeps the old indexes alive, so merging them frees nothing.
            with begin(server, {"query": "SELECT * { ?s ?p ?o }"}) as slow, slow.getresponse():
                self.assertEqual(server.post(update=INSERT).status, 204)
                for _ in range(4):
                    self.assertEqual(server.rows("SELECT (COUNT(*) AS ?n) { ?a <urn:p> ?b . ?b <urn:p> ?c }"), [["199999"]])

    def test_a_full_disk_fails_one_update(self):
        with serving("--store", self.folder / "store", "--allow-updates") as server:
            lines = "".join(f"<urn:s{number}> <urn:p> <urn:o{number}> .\n" for number in range(50_000))
            resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (200_000, resource.RLIM_INFINITY))
            refused = server.send("POST", "/store?default", lines)
            self.assertEqual((refused.status, server.rows("SELECT * { ?s ?p ?o }")), (500, []), refused.text)
            resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
            self.assertEqual(server.send("POST", "/store?default", lines).status, 204)
            self.assertEqual(server.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"), [["50000"]])

    def test_the_size_of_a_body(self):
        with serving("--max-body", "1k") as server:
            query = {"Content-Type": "application/sparql-query"}
            self.assertEqual([server.send("POST", "/sparql", "ASK {}".ljust(size), query).status for size in (1024, 1025, 5_000_000)], [200, 413, 413])
            self.assertEqual(server.send("POST", "/sparql", iter([b"ASK {}", b" " * 2000]), query).status, 413)
            self.assertEqual(server.send("POST", "/sparql", None, query | {"Content-Length": str(10**12)}).status, 413)

    def test_the_number_of_connections(self):
        with serving("--max-connections", "2") as server:
            with begin(server, {"query": "ASK {}"}) as first, begin(server, {"query": "ASK {}"}) as second:
                self.assertEqual([each.getresponse().status for each in (first, second)], [200, 200])
                self.assertEqual(server.post(query="ASK {}").status, 503)
            eventually(lambda: server.post(query="ASK {}").status == 200)


class Endings(Scenario):
    def test_a_failure_midway_breaks_the_response(self):
        with serving() as server:
            with self.assertRaises(http.client.IncompleteRead) as broken:
                server.post({"Accept": "text/csv"}, **FAILS_LATE)
            self.assertRegex(broken.exception.partial.decode(), r"(?s)^x,n\r\n1,1\r\n.*cut short: the 'list-size' limit")
            # Proxies speak HTTP/1.0, where the end of the connection is that of the response.
            address = urlsplit(server.url)
            with socket.create_connection((address.hostname, address.port)) as old, old.makefile("rb") as reply:
                old.sendall(f"GET /sparql?{urlencode(FAILS_LATE)} HTTP/1.0\r\n\r\n".encode())
                self.assertRaises(ConnectionResetError, reply.read)

    def test_a_slow_query_holds_up_no_other_and_ends_with_its_client(self):
        with serving("--timeout", "0", "--allow-updates") as server:
            with begin(server, ENDLESS_WORK), begin(server, ENDLESS_WORK), begin(server, ENDLESS_WORK):
                eventually(lambda: running_threads(server) >= 3)
                self.assertEqual(server.post(update=INSERT).status, 204)
                self.assertEqual(server.rows("SELECT ?o { ?s ?p ?o }"), [["1"]])
            eventually(lambda: running_threads(server) == 0)

    def test_updates_wait_for_a_slow_one_and_one_whose_client_has_gone_is_not_made(self):
        slow = {"language": "ldscript", "update": f"insert {{ <urn:a> <urn:b> 2 }} where {{ {NUMBERS} filter (x + b + c + rand() < 0) }}"}
        with serving("--timeout", "0", "--allow-updates") as server, begin(server, slow) as first:
            ticks = processor_ticks(server)
            eventually(lambda: processor_ticks(server) > ticks + 50)  # far more than it takes to get its turn
            with begin(server, {"update": "INSERT DATA { <urn:a> <urn:b> 3 }"}) as leaving, begin(server, {"update": INSERT}) as staying:
                leaving.sock.shutdown(socket.SHUT_WR)
                self.assertEqual(leaving.getresponse().read(), b"the query was cancelled\n")
                self.assertEqual(server.rows("SELECT ?o { ?s ?p ?o }"), [])
                first.close()
                self.assertEqual(staying.getresponse().status, 204)
            self.assertEqual(server.rows("SELECT ?o { ?s ?p ?o }"), [["1"]])

    def test_an_answer_shows_one_state_however_slowly_it_is_read(self):
        lines = "".join(f"<urn:s{number}> <urn:p> <urn:o{number}> .\n" for number in range(200_000))
        self.output(run([ROQET_EXT, "--store", store := self.folder / "store", "--load", data := self.file("many.nt", lines)]))
        for flags in (["-D", data], ["--store", store]):
            with self.subTest(flags), serving("--allow-updates", *flags) as server, begin(server, {"query": "SELECT * { ?s ?p ?o }"}) as slow:
                response = slow.getresponse()
                self.assertEqual(server.post(update="CLEAR ALL").status, 204)
                self.assertEqual(server.rows("SELECT * { ?s ?p ?o }"), [])
                self.assertEqual(response.read().count(b"urn:o"), 200_000)

    def test_sigterm_cancels_what_does_not_end_and_saves_no_half(self):
        update = {"language": "ldscript", "update": f"{INSERT} ; insert {{ <urn:a> <urn:b> 2 }} where {{ {NUMBERS} filter (x + b + c + rand() < 0) }}"}
        with serving("--store", store := self.folder / "store", "--timeout", "0", "--allow-updates") as server:
            with begin(server, update) as updating, begin(server, ENDLESS_ROWS) as reading, closing(server.connect()) as idle:
                idle.connect()
                rows = reading.getresponse()
                eventually(lambda: running_threads(server) >= 1)
                server.process.send_signal(signal.SIGTERM)
                self.assertEqual(updating.getresponse().status, 503)
                self.assertRaises(http.client.IncompleteRead, rows.read)
                server.stop()
        self.assert_holds("", "--store", store)
