// Finds a node and one of its properties in the data, for the examples that need them.

import { send } from "./endpoint.js";
import { parse } from "./parsing.js";
import { isWritable } from "./prefixes.js";

const FIRST_TRIPLES = { language: "sparql", text: "SELECT ?s ?p ?o { ?s ?p ?o } LIMIT 200" };
const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
// A selector's step must be a prefixed name that ends like this.
const LOCAL_NAME = /[A-Za-z][\w-]*$/;

export async function fetchSample(knownPrefixes, signal) {
  const { rows } = await parse(await send(FIRST_TRIPLES, signal));
  signal.throwIfAborted();
  const canBeNamed = term => term.type === "uri" && isWritable(term.value);
  const usable = rows.filter(([, predicate]) => canBeNamed(predicate) && LOCAL_NAME.test(predicate.value));
  const named = usable.filter(([subject]) => canBeNamed(subject));
  const [subject, predicate] = named.find(([, , object]) => object.type !== "literal") || named[0] || usable[0] || [];
  const property = predicate ? predicate.value : `${RDF}type`, start = property.search(LOCAL_NAME);
  const namespace = property.slice(0, start);
  // A selector takes no empty prefix, and the examples have a use of their own for two others.
  const [name = "ex"] = [...knownPrefixes.keys()].filter(each => knownPrefixes.get(each) === namespace && /^(?!sh$|my$)[a-z]+$/.test(each));
  return {
    node: subject && canBeNamed(subject) ? subject.value : `${RDF}nil`,
    prefix: `PREFIX ${name}: <${namespace}>`,
    property: `${name}:${property.slice(start)}`,
  };
}
