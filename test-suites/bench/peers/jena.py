"""Debian's Jena, with the data in memory."""

import zipfile
from pathlib import Path

from ..measure import Measurement, answer_in_csv, output

JARS = """jena-arq jena-base jena-core jena-iri jena-shacl slf4j-api slf4j-nop commons-lang3 commons-io commons-codec commons-compress
commons-csv guava dexx* jsonld* titanium* jakarta.json* gson protobuf *thrift httpclient* httpcore jackson-core
jackson-databind jackson-annotations""".split()


def java(program: str, folder: Path, *arguments: Path) -> str:
    shelf = Path("/usr/share/java")
    # This build looks for its message bundles under xerces/.
    with zipfile.ZipFile(shelf / "jena-core.jar") as core:
        core.extractall(folder, [name for name in core.namelist() if name.endswith(".properties")])
    jars = [jar for pattern in JARS for jar in shelf.glob(f"{pattern}.jar")]
    class_path = ":".join(map(str, [folder / "org/apache/jena/ext", *jars]))
    return output("java", "-cp", class_path, Path(__file__).with_name(program), folder, *arguments)


def validate(data: Path, shapes: Path, folder: Path) -> tuple[float, str]:
    """The time, and the report as N-Triples."""
    return float(java("JenaShacl.java", folder, data, shapes)), (folder / f"{shapes.name}.nt").read_text()


def measure(data: Path, queries: list[Path], folder: Path) -> list[Measurement]:
    times = java("JenaTimes.java", folder, data, *queries).split()
    return [Measurement(float(ms), answer_in_csv((folder / f"{query.name}.csv").read_text())) for ms, query in zip(times, queries)]
