// A table that grows on request, since laying out thousands of rows would stall the page.

import { button, html } from "./dom.js";
import { termView } from "./terms.js";

const ROWS_AT_ONCE = 200;

export function tableView({ columns, rows }, prefixes) {
  const body = html("tbody");
  const rowView = row => html("tr", {}, ...columns.map((_, at) => html("td", {}, row[at] ? termView(row[at], prefixes) : "")));
  const more = button("", showMore, { id: "more" });
  function showMore() {
    body.append(...rows.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE).map(rowView));
    more.textContent = `Show more (${(rows.length - body.rows.length).toLocaleString("en")} left)`;
    more.hidden = body.rows.length === rows.length;
  }
  showMore();
  const head = html("thead", {}, html("tr", {}, ...columns.map(name => html("th", { scope: "col" }, name))));
  return html("div", { class: "panel rows", tabindex: 0, role: "group", "aria-label": "Table" }, html("table", {}, head, body), more);
}
