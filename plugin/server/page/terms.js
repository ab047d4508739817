// How an RDF term is shown.

import { addressOfIri } from "./address.js";
import { counted, html } from "./dom.js";
import { shortened } from "./prefixes.js";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const BARE_DATATYPES = new Set(["integer", "decimal", "double", "boolean"].map(name => XSD + name));
const LONGEST_TEXT = 2000;

// Control characters are invisible, and those of direction can make a text read as another.
const visible = text => text.replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, character =>
  "\\u" + character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0"));

export function clipped(text, length) {
  const start = [...text.slice(0, 2 * length)].slice(0, length).join("");
  return start === text ? text : start + "…";
}

export function termText(term, prefixes) {
  if (term.type === "uri") return visible(shortened(term.value, prefixes));
  return term.type === "bnode" ? `_:${term.value}` : visible(term.value);
}

export const isBare = term => BARE_DATATYPES.has(term.datatype);

export function annotation(term, prefixes) {
  if (term["xml:lang"]) return `@${term["xml:lang"]}`;
  return term.datatype && term.datatype !== `${XSD}string` && !isBare(term) ? visible(shortened(term.datatype, prefixes)) : "";
}

export function termView(term, prefixes) {
  const whole = termText(term, prefixes), text = clipped(whole, LONGEST_TEXT);
  if (term.type === "uri") return html("a", { href: addressOfIri(term.value), title: term.value }, text);
  if (term.type === "bnode") return html("span", { class: "quiet" }, text);
  const notes = [whole ? "" : '""', text === whole ? "" : `(${counted([...term.value].length, "character")})`, annotation(term, prefixes)];
  const value = html("bdi", isBare(term) ? { class: "bare", title: shortened(term.datatype, prefixes) } : {}, text);
  return html("span", {}, value, ...notes.filter(Boolean).map(note => html("small", {}, ` ${note}`)));
}

export function iriHeading(iri, prefixes) {
  const outside = /^https?:\/\//i.test(iri)
    ? html("a", { href: iri, target: "_blank", rel: "noopener noreferrer", title: "Opens in a new tab" }, `${visible(iri)} ↗`)
    : "";
  return html("h2", {}, `About ${termText({ type: "uri", value: iri }, prefixes)} `, html("small", {}, outside));
}
