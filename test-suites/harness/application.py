"""What the scripts of `OwnStore.application` start with. It runs in Debian's own Python."""

import atexit
import sys

import RDF
import Redland

KIND, NAME, OPTIONS = sys.argv[1:4]
model = RDF.Model(RDF.Storage(storage_name=KIND, name=NAME, options_string=OPTIONS))
# The binding would free its world before the model.
atexit.register(globals().pop, "model")


def results(text: str, language: str = "sparql") -> RDF.QueryResults:
    return RDF.Query(text, query_language=language).execute(model)


def update(text: str, language: str = "sparql11-update") -> None:
    results(text, language).get_boolean()


def failure(text: str, language: str = "sparql11-update") -> str:
    try:
        update(text, language)
    except RDF.RedlandError as error:
        return str(error)
    return "no failure"


def count(pattern: str = "?s ?p ?o") -> int:
    return sum(1 for _ in results(f"SELECT * {{ {pattern} }}"))


def transaction(step: str) -> int:
    """`step` is start, commit or rollback."""
    return getattr(Redland, f"librdf_model_transaction_{step}")(model._model)


def statement(*iris: str) -> RDF.Statement:
    return RDF.Statement(*map(RDF.Uri, iris))


def pause() -> None:
    """Lets the test act."""
    print("paused", flush=True)
    sys.stdin.readline()
