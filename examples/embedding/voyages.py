#!/usr/bin/python3
"""Asks Redland's Python module in three of the plugin's languages.   voyages.py DATA-FILE"""

import sys
from pathlib import Path

import RDF

PREFIX = "PREFIX ex: <http://example.org/>\n"
QUESTIONS = {
    "sparql": "SELECT (MAX(?returned - ?left) AS ?longest) { [] ex:left ?left ; ex:returned ?returned }",
    "selector": "START ex:plymouth\n!ex:homePort(ex:left)/ex:name",
    "versa": "ex:spray - ex:homePort -> * - ex:in -> *",
}

model = RDF.Model(RDF.Storage(storage_name="indexed", name="voyages", options_string=""))
RDF.Parser(name="turtle").parse_into_model(model, Path(sys.argv[1]).resolve().as_uri())
for language, text in QUESTIONS.items():
    rows = RDF.Query(PREFIX + text, query_language=language).execute(model)
    print(f"{language}:", ", ".join(str(node) for row in rows for node in row.values()))
