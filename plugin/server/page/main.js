// Connects the controls, the editor and the address.

import { perform, say, setStatus, stop } from "./activity.js";
import { readAddress, remember } from "./address.js";
import { describing } from "./describing.js";
import { button, byId, html } from "./dom.js";
import { Editor } from "./editor.js";
import { fetchAbout, Refusal } from "./endpoint.js";
import { EXAMPLES } from "./examples.js";
import { prefixesFor, usablePrefixes } from "./prefixes.js";
import { setUpReference } from "./reference.js";
import { clearAnswer, run } from "./running.js";
import { fetchSample } from "./sample.js";
import { iriHeading } from "./terms.js";

const language = byId("language"), changes = byId("changes"), token = byId("token");
let about, editor, knownPrefixes;
let lastExample = ""; // While the editor holds this, it has nothing of the user's to lose.

const isUpdate = () => language.value === "sparql11-update" || changes.checked;
const examples = () => Object.entries(EXAMPLES[language.value] || {});

function showUpdateControls() {
  byId("changes-field").hidden = !(language.value === "ldscript" && about.allowsUpdates);
  byId("token-field").hidden = !(isUpdate() && about.needsToken);
  byId("plan").disabled = isUpdate();
}

function setLanguage(name) {
  language.value = name;
  changes.checked = false;
  showUpdateControls();
  editor.highlightAs(name);
}

function listExamples() {
  const buttons = examples().map(([title, example]) => button(title, () => openExample(language.value, example), { class: "link" }));
  byId("examples").replaceChildren(html("span", { class: "quiet" }, "Examples"), ...buttons);
}

function runText(request) {
  editor.clearError();
  run(request, prefixesFor(request.text, knownPrefixes), error => {
    if (editor.text === request.text) editor.markError(error.message);
    if (request.isUpdate && !(error instanceof Refusal)) say("warning", "The update may have been made.");
    if (error.status === 401) {
      byId("token-field").hidden = false;
      token.focus();
    }
  });
}

// The only way to an update: the user asks for it with Run.
function runEditor({ explain = false } = {}) {
  const request = { language: language.value, text: editor.text, explain };
  if (isUpdate()) Object.assign(request, { isUpdate: true, token: token.value.trim() });
  remember(request);
  runText(request);
}

// Puts a text that the user did not write into the editor, and runs it if it only reads.
function open(request) {
  const isOtherLanguage = request.language !== language.value;
  setLanguage(request.language);
  if (isOtherLanguage) listExamples();
  editor.text = request.text;
  if (!request.isUpdate && !isUpdate()) return runText({ language: request.language, text: request.text });
  clearAnswer();
  setStatus(about.allowsUpdates ? "This text changes the data. It runs only when you choose Run." : "This server is read-only.");
}

function openExample(name, example, { isRemembered = true } = {}) {
  function show(text) {
    const request = { language: name, text, isUpdate: name === "sparql11-update" };
    lastExample = text;
    if (isRemembered) remember(request);
    open(request);
  }
  if (typeof example === "string") return show(example);
  clearAnswer();
  perform("Looking at the data…", signal => fetchSample(knownPrefixes, signal), sample => show(example(sample)));
}

function openIri(iri) {
  const prefixes = prefixesFor(editor.text, knownPrefixes);
  run(describing(iri), prefixes);
  byId("answer").append(iriHeading(iri, prefixes));
  byId("answer").focus(); // The link that had the focus is gone.
}

function openAddress() {
  const address = readAddress();
  if (address.iri !== null) return openIri(address.iri);
  if (address.text === null) return openExample("sparql", Object.values(EXAMPLES.sparql)[0], { isRemembered: false });
  if (about.languages.some(({ name }) => name === address.language)) return open(address);
  clearAnswer();
  editor.text = address.text;
  say("error", `The link names a language that this server lacks: ${address.language}`);
}

function chooseLanguage() {
  setLanguage(language.value);
  listExamples();
  if (examples().length && [lastExample, ""].includes(editor.text)) openExample(language.value, examples()[0][1]);
}

function runFunctionExample({ example }) {
  openExample("ldscript", `SELECT ?value\nWHERE { BIND (${example} AS ?value) }`);
  byId("run").scrollIntoView({ block: "nearest" });
}

function start(description) {
  about = description;
  knownPrefixes = usablePrefixes(about.prefixes);
  editor = new Editor(byId("editor"), knownPrefixes);
  byId("server").textContent = `${about.version} · ${about.allowsUpdates ? "updates allowed" : "read-only"}`;
  language.append(...about.languages.map(({ name, label }) => html("option", { value: name }, label)));
  setLanguage("sparql");
  listExamples();
  setUpReference(about.functions, runFunctionExample);

  language.addEventListener("change", chooseLanguage);
  changes.addEventListener("change", showUpdateControls);
  token.addEventListener("keydown", event => event.key === "Enter" && !event.ctrlKey && !event.metaKey && runEditor());
  byId("run").addEventListener("click", () => runEditor());
  byId("plan").addEventListener("click", () => runEditor({ explain: true }));
  byId("stop").addEventListener("click", stop);
  window.addEventListener("popstate", openAddress);
  document.addEventListener("keydown", event => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.target.closest("a")) return;
    event.preventDefault();
    if (!event.repeat) runEditor();
  });
  openAddress();
}

perform("Loading…", fetchAbout, start);
