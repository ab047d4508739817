// Turns a reply into {form, ...}. Terms are as in SPARQL's JSON results. Of a reply that was cut short, the whole rows are kept.

function upToLastWholeRow(json) {
  const ROW_DEPTH = 3; // {"results": {"bindings": [
  let depth = 0, inString = false, end = 0;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === "\\") at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === "{" || character === "[") depth++;
    else if ((character === "}" || character === "]") && --depth === ROW_DEPTH) end = at + 1;
  }
  return end ? json.slice(0, end) + "]}}" : '{"head": {"vars": []}, "results": {"bindings": []}}';
}

function parseResults(json, isWhole) {
  const { head, results, boolean } = JSON.parse(isWhole ? json : upToLastWholeRow(json));
  if (!results) return { form: "boolean", text: String(boolean) };
  // Through a Map, since a variable may be named like a property that every object has.
  const cells = binding => new Map(Object.entries(binding));
  return { form: "rows", columns: head.vars, rows: results.bindings.map(cells).map(row => head.vars.map(name => row.get(name))) };
}

const ESCAPES = { t: "\t", b: "\b", n: "\n", r: "\r", f: "\f" };
const unescaped = text => text.replace(/\\(?:u(\w{4})|U(\w{8})|(.))/g, (_, short, long, letter) =>
  letter ? ESCAPES[letter] || letter : String.fromCodePoint(parseInt(short || long, 16)));

function parseQuad(line) {
  const term = /\s*(?:<([^>]*)>|_:(\S+)|"([^"\\]*(?:\\.[^"\\]*)*)"(?:@([\w-]+)|\^\^<([^>]*)>)?)/gy;
  const terms = [...line.matchAll(term)].map(([, iri, label, text, language, datatype]) => {
    if (iri !== undefined) return { type: "uri", value: unescaped(iri) };
    if (label) return { type: "bnode", value: label };
    return { type: "literal", value: unescaped(text), "xml:lang": language, datatype: datatype && unescaped(datatype) };
  });
  if (terms.length < 3 || terms.length > 4 || !line.endsWith(".")) throw new Error("a line is not N-Quads");
  return terms;
}

function parseGraph(text, isWhole) {
  const lines = text.split("\n");
  if (!isWhole) lines.pop();
  const rows = lines.filter(Boolean).map(parseQuad);
  const columns = ["subject", "predicate", "object", ...(rows.some(row => row.length === 4) ? ["graph"] : [])];
  return { form: "graph", columns, rows };
}

export async function parse(reply) {
  if (reply.type === null) return { form: "nothing" };
  const text = await reply.body.text();
  try {
    if (reply.type === "text/plain") return { form: "text", text };
    if (reply.type === "application/sparql-results+json") return parseResults(text, reply.end === "whole");
    if (reply.type === "application/n-quads") return parseGraph(text, reply.end === "whole");
    throw new Error(`its type is "${reply.type}"`);
  } catch (error) {
    throw new Error(`The answer cannot be read: ${error.message}`);
  }
}
