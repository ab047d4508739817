"""The programs that load the plugin in tests, and that a system may lack."""

import shutil
import subprocess
import unittest
from functools import cache

# Debian's own Python has the RDF module.
PYTHON = "/usr/bin/python3"
PROBES = {
    "python3-librdf": [PYTHON, "-c", "import RDF"],
    "python3-rdflib": [PYTHON, "-c", "import rdflib"],
    "python3-sparqlwrapper": [PYTHON, "-c", "import SPARQLWrapper"],
    "r-cran-redland": ["Rscript", "-e", "library(redland)"],
    "ruby-librdf": ["ruby", "-e", "require 'rdf/redland'"],
    "konclude": ["Konclude", "-h"],
}


@cache
def has_host(package: str) -> bool:
    probe = PROBES[package]
    return shutil.which(probe[0]) is not None and subprocess.run(probe, capture_output=True, timeout=100).returncode == 0


def require_host(package: str) -> None:
    if not has_host(package):
        raise unittest.SkipTest(f"{package} is not installed")
