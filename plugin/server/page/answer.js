// Shows an answer, and says how large it is.

import { counted, html } from "./dom.js";
import { drawingView, MOST_TRIPLES_DRAWN } from "./drawing.js";
import { tableView } from "./table.js";

export function answerViews(answer, prefixes) {
  if (answer.form === "nothing") return [];
  if (answer.form === "boolean") return [html("p", { class: "panel verdict" }, answer.text)];
  if (answer.form === "text") return [html("pre", { class: "panel", tabindex: 0 }, answer.text)];
  if (!answer.rows.length) return [html("p", { class: "quiet" }, `No ${answer.form === "rows" ? "rows" : "triples"}.`)];
  const table = tableView(answer, prefixes);
  if (answer.form === "rows") return [table];
  if (answer.rows.length <= MOST_TRIPLES_DRAWN) return [drawingView(answer.rows, prefixes), table];
  return [html("p", { class: "quiet" }, `A graph is drawn if it has at most ${MOST_TRIPLES_DRAWN} triples.`), table];
}

export function summary(answer) {
  if (answer.form === "rows") return counted(answer.rows.length, "row");
  if (answer.form === "graph") return counted(answer.rows.length, "triple");
  return "Done";
}
