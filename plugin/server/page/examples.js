// Examples for any data, by language and title. One that is a function gets a sample of the data.

const SHAPES = {
  "One value each": ({ prefix, property }) => `PREFIX sh: <http://www.w3.org/ns/shacl#>
${prefix}

# Whatever has this property must have it once.
[] sh:targetSubjectsOf ${property} ;
  sh:property [ sh:path ${property} ; sh:maxCount 1 ] .`,
  "Missing labels": ({ node }) => `PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX sh: <http://www.w3.org/ns/shacl#>

# This node must have a label and a comment.
[] sh:targetNode <${node}> ;
  sh:property [ sh:path rdfs:label ; sh:minCount 1 ] ,
    [ sh:path rdfs:comment ; sh:minCount 1 ; sh:severity sh:Warning ] .`,
};

export const EXAMPLES = {
  sparql: {
    "Some triples": `SELECT ?subject ?predicate ?object
WHERE { ?subject ?predicate ?object }
LIMIT 25`,
    "Properties": `SELECT ?property (COUNT(*) AS ?uses) (SAMPLE(?value) AS ?example)
WHERE { [] ?property ?value }
GROUP BY ?property
ORDER BY DESC(?uses)
LIMIT 100`,
    "A drawing": `CONSTRUCT { ?from ?link ?to }
WHERE { ?from ?link ?to FILTER (!isLiteral(?to)) }
LIMIT 15`,
    "Yes or no": `# Does the data have a blank node?
ASK { ?s ?p ?o FILTER (isBlank(?s) || isBlank(?o)) }`,
  },
  "sparql11-update": {
    "Add a note": `PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>

INSERT DATA { <urn:example:note> rdfs:comment "A first note" }`,
    "Remove the note": "DELETE WHERE { <urn:example:note> ?property ?value }",
  },
  ldscript: {
    "Recursion": `SELECT ?n (us:factorial(?n) AS ?factorial)
WHERE { VALUES ?n { 5 10 20 40 } }

function us:factorial(n) {
  if (n <= 1, 1, n * us:factorial(n - 1))
}`,
    "A query in a function": `SELECT ?node (us:degree(?node) AS ?triples)
WHERE { SELECT DISTINCT ?node { ?node ?p ?o } LIMIT 25 }

function us:degree(node) {
  let (SELECT node (COUNT(*) AS n) { node ?p ?o }) { n }
}`,
    "Lists": `SELECT ?squares (reduce(rq:plus, ?squares) AS ?sum)
WHERE { BIND (maplist(function(n) { n * n }, xt:iota(10)) AS ?squares) }`,
  },
  sttl: {
    "A report": `template { format { "%s is used %s times." st:turtle(?property) ?uses } }
where { select ?property (count(*) as ?uses) { [] ?property [] } group by ?property }
order by desc(?uses)
limit 100`,
    "An outline": `template st:start { st:apply-templates(?node) }
where { select distinct ?node { ?node ?p ?o } limit 5 }

template { ?in sbox { group { ?property " " ?value ; separator = "\\n" } } }
where { ?in ?property ?value }`,
  },
  versa: {
    "Follow a property": ({ prefix, property }) => `${prefix}

# The values of one property, from every resource.
head(all() - ${property} -> *, 25)`,
    "A table": `# Resources, each with the number of its properties.
distribute(head(all(), 25), q(.), q(length(properties(.))))`,
    "All within reach": ({ node }) => `# What any chain of properties leads to from one node.
head(traverse(@"${node}", vtrav:any, vtrav:forward, vtrav:transitive), 100)`,
  },
  selector: {
    "One step": ({ prefix, node, property }) => `${prefix}\nSTART <${node}>\n${property}`,
    "The node and its values": ({ prefix, node, property }) => `${prefix}\nSTART <${node}>\n#uri | ${property}`,
  },
  tequila: {
    "Around a node": ({ node }) => `# The triples that leave a node, and those that reach it.
get {
  <${node}> ?property ?value.
  union
  ?other ?property <${node}>.
}`,
    "Recursion": ({ prefix, node, property }) => `${prefix}
PREFIX my: <urn:example:>

# Follows a property, and then any other, for some steps.
my:walk(?from, ?property, ?steps) {
  filter ?steps > 0.
  any ?from ?property ?to.
  optional use my:walk(?to, ?next, (?steps - 1))
}

get { use my:walk(<${node}>, ${property}, 4) }`,
  },
  shacl: SHAPES,
  "shacl-table": SHAPES,
};
