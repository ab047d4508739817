"""Debian's Virtuoso, in a server of the benchmark's own on loopback."""

import re
import socket
import statistics
import subprocess
from pathlib import Path

from ..measure import Measurement, answer_of

GRAPH = "urn:people"
SETTINGS = """[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:{port}
DisableUnixSocket = 1
NumberOfBuffers = 170000
MaxDirtyBuffers = 130000
MaxSortedTopRows = 1000000
DirsAllowed = {folder}
"""


def execute(port: int, statement: str) -> str:
    command = ["isql-vt", f"127.0.0.1:{port}", "dba", "dba", "BANNER=OFF", "CSV=ON", "CSV_FIELD_SEPARATOR=|", "PROMPT=OFF"]
    reply = subprocess.run(command, input=f"{statement};\n".encode(), stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    # It writes the byte C3 as %FFC3.
    return re.sub(rb"%FF(\w\w)", lambda escape: bytes.fromhex(escape[1].decode()), reply).decode()


def ask(port: int, query: Path) -> Measurement | None:
    """The median of five warm runs, which include sending the rows. None if it is refused."""
    statement = f"SPARQL define input:default-graph-uri <{GRAPH}> " + query.read_text().replace("\n", " ")
    replies = [execute(port, statement) for _ in range(7)][2:]
    if "*** Error" in replies[0]:
        return None
    times = [float(re.findall(r"Rows\. -- (\d+) msec", reply)[0]) for reply in replies]
    return Measurement(statistics.median(times), answer_of(line.split("|") for line in replies[0].splitlines() if is_row(line)))


def is_row(line: str) -> bool:
    return bool(line) and not re.match(r"Connected to|Version |Driver:|OpenLink|Type HELP|\d+ Rows\.", line)


def measure(data: Path, queries: list[Path], folder: Path) -> list[Measurement | None]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    (folder / "virtuoso.ini").write_text(SETTINGS.format(port=port, folder=data.parent))
    with subprocess.Popen(["virtuoso-t", "+foreground"], cwd=folder, stderr=subprocess.PIPE, text=True) as server:
        try:
            if not any("Server online" in line for line in server.stderr or []):
                raise SystemExit("Virtuoso did not start")
            for statement in (f"DB.DBA.TTLP_MT(file_to_string_output('{data}'), '', '{GRAPH}')", "checkpoint"):
                if "*** Error" in (reply := execute(port, statement)):
                    raise SystemExit(reply)
            return [ask(port, query) for query in queries]
        finally:
            server.kill()
