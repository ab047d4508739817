"""Running the product, on files or on one of Redland's stores."""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from .comparison import Mismatch
from .databases import SERVERS

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_FOLDER", ROOT / "build"))
ROQET_EXT = BUILD / "bin/roqet-ext"
PRELOAD = {"LD_PRELOAD": str(BUILD / "lib/librasqal-ext.so")}
STORES = ["files", "indexed", "mapped", "memory", "trees", "hashes", "sqlite", "sparql", *SERVERS]

# What AddressSanitizer says of coroutines.
SANITIZER_CHATTER = r"(?m)^(==\d+==WARNING: ASan|False positive|For details see).*\n"

Outcome = subprocess.CompletedProcess[bytes]


def environment(variables: dict[str, str] | None = None) -> dict[str, str]:
    result = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")} | (variables or {})
    # A host that was built without the sanitizer must load its runtime first.
    if runtime := os.environ.get("SANITIZER_RUNTIME"):
        result["LD_PRELOAD"] = f"{runtime}:{variables['LD_PRELOAD']}" if variables and "LD_PRELOAD" in variables else runtime
    return result


def run(command: Sequence[str | Path], variables: dict[str, str] | None = None, stdin: bytes = b"", folder: Path = ROOT) -> Outcome:
    done = subprocess.run(command, input=stdin, capture_output=True, env=environment(variables), timeout=300, cwd=folder)
    done.stderr = re.sub(SANITIZER_CHATTER.encode(), b"", done.stderr)
    if not 0 <= done.returncode <= 2:
        raise Mismatch(f"crashed with status {done.returncode}: {done.stderr.decode(errors='replace')[-3000:]}")
    return done


def module_path() -> dict[str, str]:
    """Makes Redland load the plugin beside its own modules."""
    system = run(["pkg-config", "--variable=libdir", "redland"]).stdout.decode().strip()
    return {"REDLAND_MODULE_PATH": f"{BUILD}/lib/redland:{system}/redland"}


def output_of(done: Outcome) -> bytes:
    if done.returncode == 1:
        raise Mismatch(f"failed: {done.stderr.decode(errors='replace')[:1000]}")
    return done.stdout


@dataclass
class Job:
    """Data, and the requests to run on it in turn. The last one's answer is wanted."""

    requests: list[tuple[str, Path]]  # language and file
    data: list[Path] = field(default_factory=list)
    named: list[tuple[str, Path]] = field(default_factory=list)  # name and file
    flags: list[str] = field(default_factory=list)
    result_format: str = "json"  # N-Triples for a graph


@dataclass
class Store:
    type: str
    options: str = ""
    name: str = "store"

    def run(self, job: Job, scratch: Path) -> Outcome:
        if self.type == "files":
            ((language, query),) = job.requests
            sources = [f"-D{path}" for path in job.data] + [f"-G{path}" for _, path in job.named]
            return run([ROQET_EXT, "-q", "-i", language, "-r", job.result_format, *job.flags, *sources, query])
        # The virtuoso store ignores the option `new`.
        loads = ["DROP ALL"] if self.type == "virtuoso" else []
        loads += [f"LOAD <{path.as_uri()}>" for path in job.data]
        loads += [f"LOAD <{path.as_uri()}> INTO GRAPH <{name}>" for name, path in job.named]
        (scratch / "load.ru").write_text(";\n".join(loads))
        requests = [str(part) for request in [("sparql11-update", scratch / "load.ru"), *job.requests] for part in request]
        name, options = (text.format(folder=scratch) for text in (self.name, self.options))
        command = [BUILD / "test-suites/store-host", self.type, name, options, job.result_format, *requests]
        # Redland's modules for the servers leak when they open a store.
        leaks = {"LSAN_OPTIONS": "detect_leaks=0"} if self.type in SERVERS else {}
        done = run(command, {"RASQAL_EXT_DEFAULT_GRAPH": "unnamed"} | leaks)
        if self.type == "sparql" and done.returncode == 1 and b"a blank node cannot be named to a SPARQL server" in done.stderr:
            raise NotApplicable
        return done


@contextmanager
def open_store(kind: str) -> Iterator[Store]:
    if kind in SERVERS:
        with SERVERS[kind]() as server:
            yield Store(kind, f"new='yes',{server.options()}")
        return
    if kind == "sparql":
        from .endpoint import serving_endpoint  # which runs the product too

        with serving_endpoint() as endpoint:
            yield Store(kind, name=endpoint.url + "/{folder.name}")
        return
    options = {
        "memory": "contexts='yes'",
        "hashes": "new='yes',hash-type='bdb',dir='{folder}',contexts='yes'",
        "mapped": "new='yes'",
        "sqlite": "new='yes',synchronous='off'",
    }
    yield Store(kind, options.get(kind, ""), "{folder}/" + kind if kind in ("sqlite", "mapped") else "store")


class NotApplicable(Exception):
    """The test asks for something that this store does not have."""


def run_tests(tests: Iterable[tuple[str, Callable[[Path], None]]], store: Store) -> int:
    """Runs each test in a folder of its own, prints the failures and the counts, and gives the exit code."""

    def outcome(test: tuple[str, Callable[[Path], None]]) -> str:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                test[1](Path(scratch))
            except NotApplicable:
                return "skipped"
            except (Mismatch, ValueError, SyntaxError, subprocess.SubprocessError) as problem:
                print(f"FAIL {test[0]}: {problem}", flush=True)
                return "failed"
        return "passed"

    with ThreadPoolExecutor(1 if store.type in SERVERS else 2) as pool:
        outcomes = list(pool.map(outcome, tests))
    print(", ".join(f"{outcomes.count(word)} {word}" for word in ("passed", "failed", "skipped")))
    return 1 if "failed" in outcomes or "passed" not in outcomes else 0
