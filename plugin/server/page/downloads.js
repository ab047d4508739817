// Saves an answer as a file.

import { html } from "./dom.js";
import { send } from "./endpoint.js";

const MEGABYTES_SAVED = 500;
const formats = (...rows) => rows.map(([label, extension, type]) => ({ label, extension, type }));
const RESULTS = formats(
  ["CSV", "csv", "text/csv"],
  ["TSV", "tsv", "text/tab-separated-values"],
  ["JSON", "srj", "application/sparql-results+json"],
  ["XML", "srx", "application/sparql-results+xml"]);
const DATASETS = formats(
  ["TriG", "trig", "application/trig"],
  ["N-Quads", "nq", "application/n-quads"],
  ["JSON-LD", "jsonld", "application/ld+json"]);
const GRAPHS = formats(
  ["Turtle", "ttl", "text/turtle"],
  ["N-Triples", "nt", "application/n-triples"],
  ["RDF/XML", "rdf", "application/rdf+xml"],
  ["RDF/JSON", "rj", "application/rdf+json"]);
const BY_FORM = { rows: RESULTS, boolean: RESULTS, graph: [...GRAPHS, ...DATASETS], text: formats(["Text", "txt", "text/plain"]) };

const isAtHand = (format, reply) => format.type === reply.type && reply.end === "whole";

export function formatsFor(request, reply, answer) {
  const suitable = answer.form === "graph" && answer.columns.includes("graph") ? DATASETS : BY_FORM[answer.form] || [];
  // Any other format needs another run, which an update must not have.
  return request.isUpdate ? suitable.filter(format => isAtHand(format, reply)) : suitable;
}

// Gives the file's name.
export async function download(format, { language, text, explain }, reply, signal) {
  const { body, end } = isAtHand(format, reply)
    ? reply
    : await send({ language, text, explain }, signal, { accept: format.type, megabytes: MEGABYTES_SAVED });
  signal.throwIfAborted();
  if (end !== "whole") throw new Error(`Nothing was saved, since the answer is over ${MEGABYTES_SAVED} MB. Fetch it with another client.`);
  const name = `${explain ? "plan" : "answer"}.${format.extension}`;
  // With its own type, a browser might open the file as a document of this origin.
  const address = URL.createObjectURL(new Blob([body], { type: "application/octet-stream" }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
  return name;
}
