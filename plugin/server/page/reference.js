// The function reference.

import { button, byId, counted, html } from "./dom.js";

function arity({ least, most }) {
  if (most === least) return counted(least, "argument");
  return most === null ? `${least} or more arguments` : `${least} to ${most} arguments`;
}

function entryView(entry, runExample) {
  return html("li", {},
    button("Run", () => runExample(entry), { class: "link", "aria-label": `Run the example of ${entry.name}` }),
    html("h2", { title: entry.iri }, entry.name, " ", html("small", {}, arity(entry))),
    html("p", {}, entry.description),
    html("code", {}, entry.example),
    entry.result ? html("code", { class: "quiet" }, `gives ${entry.result}`) : "");
}

// Those that have every word. The best have them in their name, and the best of those are named just so.
function matching(functions, search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWords = text => words.every(word => text.toLowerCase().includes(word));
  const rank = ({ name }) => hasWords(name) + words.some(word => `:${name.toLowerCase()}`.endsWith(`:${word}`));
  return functions.filter(({ name, iri, description }) => hasWords(`${name} ${description}`) || iri === search.trim())
    .sort((one, other) => rank(other) - rank(one) || one.name.localeCompare(other.name, "en"));
}

export function setUpReference(functions, runExample) {
  const panel = byId("reference"), toggle = byId("toggle-reference"), search = byId("search");
  function list() {
    const found = matching(functions, search.value);
    byId("matches").textContent = counted(found.length, "function");
    byId("functions").replaceChildren(...found.map(entry => entryView(entry, runExample)));
    byId("functions").scrollTop = 0;
  }
  function setOpen(isOpen) {
    panel.hidden = !isOpen;
    toggle.setAttribute("aria-expanded", isOpen);
    if (isOpen) list();
    (isOpen ? search : toggle).focus();
  }
  search.addEventListener("input", list);
  toggle.addEventListener("click", () => setOpen(panel.hidden));
  panel.addEventListener("keydown", event => event.key === "Escape" && setOpen(false));
}
