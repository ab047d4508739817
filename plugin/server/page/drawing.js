// Draws a small graph as SVG.

import { addressOfIri } from "./address.js";
import { html, svg } from "./dom.js";
import { layOut } from "./layout.js";
import { annotation, clipped, isBare, termText } from "./terms.js";

export const MOST_TRIPLES_DRAWN = 50;
const LONGEST_LABEL = 26, NODE_HEIGHT = 24, FONT_SIZE = 12, FONT_FAMILY = "system-ui, sans-serif";
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${FONT_SIZE}px ${FONT_FAMILY}` });

function labelled(term, prefixes, padding, sign = "") {
  const whole = termText(term, prefixes).replace(/\s+/g, " ");
  // IRIs differ at their end, and texts at their start.
  const backward = text => [...text].reverse().join("");
  let text = term.type === "literal" ? clipped(whole, LONGEST_LABEL) : backward(clipped(backward(whole), LONGEST_LABEL));
  if (term.type === "literal" && !isBare(term)) text = `"${text}"`;
  if (term.type === "bnode") text = "[ ]";
  const title = `${clipped(whole, 500)} ${annotation(term, prefixes)}`.trim();
  return { term, text: sign + text, title, width: Math.ceil(ruler.measureText(sign + text).width) + 2 * padding };
}

function placeView({ term, text, title, x, y, width }, kind) {
  const box = { x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: kind === "literal" ? 3 : NODE_HEIGHT / 2 };
  const parts = [svg("title", {}, title), svg("rect", box), svg("text", { x, y }, text)];
  return term.type === "uri" ? svg("a", { class: kind, href: addressOfIri(term.value) }, ...parts) : svg("g", { class: kind }, ...parts);
}

// Straight within a column, and curved between two.
function curveThrough(route) {
  const side = Math.sign(route[1].x - route[0].x), last = route[route.length - 1];
  const border = (place, width, direction) => place.x + direction * width / 2;
  const curves = route.slice(1).map((place, before) => {
    const start = border(route[before], route[before].columnWidth, side), end = border(place, place.columnWidth, -side);
    const middle = (start + end) / 2;
    return `H${start} C${middle} ${route[before].y} ${middle} ${place.y} ${end} ${place.y}`;
  });
  return `M${border(route[0], route[0].width, side)} ${route[0].y} ${curves.join(" ")} H${border(last, last.width, -side)}`;
}

export function drawingView(triples, prefixes) {
  const nodes = new Map();
  function nodeOf(term) {
    // A literal is drawn once for each use, which saves crossings.
    const key = term.type === "literal" ? term : `${term.type} ${term.value}`;
    if (!nodes.has(key)) nodes.set(key, labelled(term, prefixes, 10));
    return nodes.get(key);
  }
  const edges = triples.map(([subject, predicate, object]) => ({ from: nodeOf(subject), to: nodeOf(object), predicate }));
  // Edges meet at a node, so an arrowhead alone does not tell which of them runs against the flow.
  const labelOf = ({ from, to, predicate }, isBackward) => labelled(predicate, prefixes, 4, isBackward ? "← " : from === to ? "↺ " : "");
  const { width, height } = layOut([...nodes.values()], edges, labelOf);
  const arrow = svg("marker", { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" },
    svg("path", { d: "M0 0 8 4 0 8z" }));
  // A loop is drawn from its label back to its node.
  const line = ({ from, to, route }) =>
    svg("path", { class: "edge", d: curveThrough(from === to ? route.slice(1) : route), "marker-end": "url(#arrow)" });
  const picture = svg("svg", { width, height, "font-size": FONT_SIZE, "font-family": FONT_FAMILY }, arrow, ...edges.map(line),
    ...edges.map(edge => placeView(edge.route[1], "predicate")), ...[...nodes.values()].map(node => placeView(node, node.term.type)));
  // The table has the same links, and is the better way for a keyboard or a screen reader.
  for (const link of picture.querySelectorAll("a")) link.setAttribute("tabindex", -1);
  return html("div", { class: "panel drawing", tabindex: 0, role: "img", "aria-label": "A drawing of the table's triples" }, picture);
}
