"""Database servers of the tests' own, on loopback and in a temporary folder."""

import os
import shutil
import signal
import socket
import subprocess
import sysconfig
import tempfile
import time
from pathlib import Path
from typing import Self

START_SECONDS = 120
CALL_SECONDS = 600  # a benchmark loads millions of triples in one


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class DatabaseServer:
    """Runs for the length of a `with` block."""

    user: str | None = None
    halt_signal = signal.SIGKILL

    def install(self) -> None:
        raise NotImplementedError

    def server_command(self) -> list[str | Path]:
        raise NotImplementedError

    def client_command(self, sql: str) -> list[str | Path]:
        raise NotImplementedError

    def options(self, port: int | None = None) -> str:
        """Redland's options for this server, or for a relay to it on another port."""
        raise NotImplementedError

    def __enter__(self) -> Self:
        self.temporary = tempfile.TemporaryDirectory()
        self.folder = Path(self.temporary.name)
        self.port = free_port()
        self.install()
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.halt()
        self.temporary.cleanup()

    def call(self, command: list[str | Path]) -> str:
        done = subprocess.run(command, user=self.user, cwd=self.folder, capture_output=True, text=True, timeout=CALL_SECONDS)
        # Virtuoso's client exits with 0 after an error.
        if done.returncode != 0 or "*** Error" in done.stderr:
            raise ChildProcessError(f"{command[0]} failed: {done.stderr}")
        return done.stdout

    def sql(self, text: str) -> str:
        return self.call(self.client_command(text))

    def start(self) -> None:
        with open(self.folder / "output", "w") as output:
            self.process = subprocess.Popen(self.server_command(), user=self.user, cwd=self.folder, stdout=output, stderr=output)
        deadline = time.monotonic() + START_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                self.sql("SELECT 1")
                return
            except ChildProcessError:
                time.sleep(0.1)
        self.halt()
        raise ChildProcessError(f"the server did not start: {(self.folder / 'output').read_text()}")

    def halt(self) -> None:
        """As a crash would: the server saves nothing more."""
        self.process.send_signal(self.halt_signal)
        self.process.wait()


class PostgreSql(DatabaseServer):
    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
    halt_signal = signal.SIGQUIT

    def install(self) -> None:
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
        if self.user:
            shutil.chown(self.folder, self.user)
        self.call([self.programs / "initdb", "-D", "data", "--username=test", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"])

    def server_command(self) -> list[str | Path]:
        return [self.programs / "postgres", "-D", "data", "-p", str(self.port), "-k", self.folder, "-h", "127.0.0.1", "-F"]

    def client_command(self, sql: str) -> list[str | Path]:
        return [self.programs / "psql", "-XAtq", "-h", "127.0.0.1", "-p", str(self.port), "-U", "test", "postgres", "-c", sql]

    def options(self, port: int | None = None) -> str:
        return f"host='127.0.0.1',port='{port or self.port}',database='postgres',user='test',password='none'"


class MariaDb(DatabaseServer):
    def __init__(self, character_set: str = "utf8mb4") -> None:
        self.character_set = character_set

    def settings(self) -> list[str]:
        as_root = ["--user=root"] if os.geteuid() == 0 else []
        return ["--no-defaults", f"--datadir={self.folder}/data", "--innodb-log-file-size=8M", *as_root]

    def install(self) -> None:
        self.call(["mariadb-install-db", *self.settings(), "--auth-root-authentication-method=normal", "--skip-test-db"])
        (self.folder / "start.sql").write_text(f"CREATE DATABASE IF NOT EXISTS rdf CHARACTER SET {self.character_set};\n")

    def server_command(self) -> list[str | Path]:
        return ["/usr/sbin/mariadbd", *self.settings(), "--bind-address=127.0.0.1", f"--port={self.port}",
                f"--socket={self.folder}/socket", f"--init-file={self.folder}/start.sql", "--innodb-flush-log-at-trx-commit=2"]

    def client_command(self, sql: str) -> list[str | Path]:
        return ["mariadb", "--no-defaults", "-NB", "-S", self.folder / "socket", "-uroot", "rdf", "-e", sql]

    def options(self, port: int | None = None) -> str:
        return f"host='127.0.0.1',port='{port or self.port}',database='rdf',user='root',password=''"


class Virtuoso(DatabaseServer):
    def __init__(self, settings: str = "") -> None:
        """`settings` are lines for virtuoso.ini, which go on from its section [Parameters]."""
        self.settings = settings

    def install(self) -> None:
        (self.folder / "virtuoso.ini").write_text(
            f"[Database]\nDatabaseFile = virtuoso.db\n[Parameters]\nServerPort = 127.0.0.1:{self.port}\nDisableUnixSocket = 1\nServerThreads = 100\n"
            f"DirsAllowed = .\n{self.settings}")
        driver = f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/odbc/virtodbc_r.so"
        (self.folder / "odbc.ini").write_text(f"[Local]\nDriver = {driver}\nAddress = 127.0.0.1:{self.port}\n")
        os.environ["ODBCINI"] = str(self.folder / "odbc.ini")

    def server_command(self) -> list[str | Path]:
        (self.folder / "virtuoso.lck").unlink(missing_ok=True)
        return ["virtuoso-t", "+foreground"]

    def client_command(self, sql: str) -> list[str | Path]:
        return ["isql-vt", f"127.0.0.1:{self.port}", "dba", "dba", "VERBOSE=OFF", "BANNER=OFF", f"EXEC={sql}"]

    def options(self, port: int | None = None) -> str:
        return f"dsn='Local',host='127.0.0.1:{port or self.port}',user='dba',password='dba'"

    def load(self, data: Path, graph: str) -> None:
        """Turtle or N-Triples, in bulk."""
        link = self.folder / "data.ttl"
        link.symlink_to(data.resolve())
        self.sql(f"log_enable(2); DB.DBA.TTLP_MT(file_to_string_output('./{link.name}'), '', '{graph}'); checkpoint")
        link.unlink()


class VirtuosoEndpoint(Virtuoso):
    """Anyone may query and update it at `url`. A reply has at most `row_cap` rows."""

    def __init__(self, row_cap: int = 10_000, settings: str = "") -> None:
        address = f"127.0.0.1:{free_port()}"
        super().__init__(f"{settings}\n[HTTPServer]\nServerPort = {address}\nServerThreads = 20\nMaxKeepAlives = 20\n[SPARQL]\nResultSetMaxRows = {row_cap}\n")
        self.url = f"http://{address}/sparql"

    def start(self) -> None:
        super().start()
        self.sql("""GRANT SPARQL_UPDATE TO "SPARQL"; DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 7)""")


SERVERS = {"postgresql": PostgreSql, "mysql": MariaDb, "virtuoso": Virtuoso}
