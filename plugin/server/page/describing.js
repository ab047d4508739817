// The query behind a click on an IRI. It asks for rows, which can hold IRIs that no RDF syntax can.

import { isWritable } from "./prefixes.js";

export function describing(iri) {
  // An IRI that SPARQL cannot spell is found by its text, which takes a scan. JSON's escapes are also SPARQL's.
  const isIt = variable => isWritable(iri)
    ? `VALUES ${variable} { <${iri}> }`
    : `FILTER (isIRI(${variable}) && STR(${variable}) = ${JSON.stringify(iri)})`;
  const inAnyGraph = variable => `{ ${isIt(variable)} ?s ?p ?o } UNION { ${isIt(variable)} GRAPH ?g { ?s ?p ?o } }`;
  const pattern = ["?s", "?o", "?p"].map(inAnyGraph).join(" UNION ");
  const text = `SELECT DISTINCT (?s AS ?subject) (?p AS ?predicate) (?o AS ?object) { ${pattern} }`;
  return { language: "sparql", text, givesTriples: true };
}
