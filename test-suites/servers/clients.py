"""Uses an endpoint through Debian's SPARQLWrapper or rdflib, and prints what it gets: clients.py LIBRARY URL TOKEN"""

import sys

BIRDS = "SELECT ?name { ?bird <urn:x:name> ?name } ORDER BY ?name"
GRAPH = "CONSTRUCT WHERE { ?s ?p ?o }"


def use_sparqlwrapper(url: str, token: str) -> None:
    import SPARQLWrapper as wrapper

    def ask(text: str, result_format: str = wrapper.JSON, method: str = wrapper.GET, encoding: str = wrapper.URLENCODED) -> wrapper.Wrapper.QueryResult:
        client = wrapper.SPARQLWrapper(url, returnFormat=result_format)
        client.setCredentials("me", token)
        client.setMethod(method)
        client.setRequestMethod(encoding)
        client.setQuery(text)
        return client.query()

    ask('INSERT DATA { <urn:x:gull> <urn:x:name> "Möwe"@de }', method=wrapper.POST)
    ask('INSERT DATA { <urn:x:tern> <urn:x:name> "tern" }', method=wrapper.POST, encoding=wrapper.POSTDIRECTLY)
    for method, encoding in ((wrapper.GET, wrapper.URLENCODED), (wrapper.POST, wrapper.URLENCODED), (wrapper.POST, wrapper.POSTDIRECTLY)):
        print(*sorted(row["name"]["value"] for row in ask(BIRDS, wrapper.JSON, method, encoding).convert()["results"]["bindings"]))
    print(len(ask(BIRDS, wrapper.XML).convert().getElementsByTagName("result")), ask("ASK {}").convert()["boolean"])
    print(*(len(ask(BIRDS, each).convert().splitlines()) for each in (wrapper.CSV, wrapper.TSV)))
    print(*(len(ask(GRAPH, each).convert()) for each in (wrapper.XML, wrapper.RDFXML, wrapper.JSONLD)), b"tern" in ask(GRAPH, wrapper.TURTLE).convert())
    try:
        ask("SELECT {")
    except wrapper.SPARQLExceptions.QueryBadFormed as error:
        print("line 1, column 8" in str(error))


def use_rdflib(url: str, token: str) -> None:
    from rdflib import ConjunctiveGraph, Graph, Literal, URIRef
    from rdflib.plugins.stores.sparqlstore import SPARQLStore, SPARQLUpdateStore

    store = SPARQLUpdateStore(url, url, auth=("me", token))
    sea, name = Graph(store, URIRef("urn:x:sea")), URIRef("urn:x:name")
    sea.add((URIRef("urn:x:gull"), name, Literal('Möwe "\n', lang="de")))
    sea.add((URIRef("urn:x:tern"), name, Literal(5)))
    print(len(sea), sorted(each.n3() for each in sea.objects(None, name)), [str(each.identifier) for each in ConjunctiveGraph(store).contexts()])
    sea.remove((URIRef("urn:x:gull"), None, None))
    sea.update("INSERT { ?s <urn:x:name> 6 } WHERE { ?s ?p 5 }")
    for result_format in ("xml", "json", "csv"):
        for method in ("GET", "POST", "POST_FORM"):
            graph = Graph(SPARQLStore(url, returnFormat=result_format, method=method), URIRef("urn:x:sea"))
            print(*(row.name for row in graph.query(BIRDS)), end="; ")
    print(len(Graph(SPARQLStore(url), URIRef("urn:x:sea")).query(GRAPH).graph), (None, name, Literal(6)) in sea)


if __name__ == "__main__":
    {"sparqlwrapper": use_sparqlwrapper, "rdflib": use_rdflib}[sys.argv[1]](*sys.argv[2:])
