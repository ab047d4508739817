// The editor, which is CodeMirror.

import { declaredPrefixes } from "./prefixes.js";

// SPARQL's mode suits the other languages too, once it has their words.
const FURTHER_KEYWORDS = new RegExp("^(function|let|letdyn|for|else|return|try|catch|template|box|sbox|ibox|format|separator|" +
  "start|get|match|any|use|source|import|like)$", "i");

CodeMirror.defineMode("queries", config => {
  const sparql = CodeMirror.getMode(config, "sparql");
  function token(stream, state) {
    if (stream.match(/^<-(?=\s)|^->|^\|-/)) return "operator"; // Versa's arrows
    const style = sparql.token(stream, state);
    if (style !== "variable") return style;
    return FURTHER_KEYWORDS.test(stream.current()) ? "keyword" : /^\d/.test(stream.current()) ? "number" : style;
  }
  return { ...sparql, token };
});

export class Editor {
  constructor(parent, knownPrefixes) {
    this.mirror = CodeMirror(parent, {
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      screenReaderLabel: "Query text",
      extraKeys: { Tab: false, "Shift-Tab": false }, // Tab must lead out of the editor.
    });
    this.mirror.on("change", () => this.clearError());
    this.mirror.on("inputRead", (_, change) => change.text.join() === ":" && this.declareTypedPrefix(knownPrefixes));
  }

  get text() {
    return this.mirror.getValue();
  }

  set text(text) {
    if (text !== this.text) this.mirror.setValue(text);
  }

  highlightAs(language) {
    this.mirror.setOption("mode", language.startsWith("shacl") ? "turtle" : "queries");
  }

  declareTypedPrefix(knownPrefixes) {
    const cursor = this.mirror.getCursor();
    if (/string|comment/.test(this.mirror.getTokenAt(cursor, true).type)) return;
    const before = this.mirror.getLine(cursor.line).slice(0, cursor.ch);
    const typed = /(?:^|[\s(,;[{^|!])([\p{L}\d_-]*):$|[\p{L}\d)\]]\/([\p{L}\d_-]*):$/u.exec(before);
    if (!typed || /prefix\s+\S*$|<[^\s>]*$/i.test(before)) return;
    const name = typed[1] || typed[2] || "";
    if (!knownPrefixes.has(name) || declaredPrefixes(this.text).has(name)) return;
    this.mirror.replaceRange(`PREFIX ${name}: <${knownPrefixes.get(name)}>\n`, { line: 0, ch: 0 });
  }

  markError(message) {
    this.clearError();
    const place = /^line (\d+), column (\d+): /.exec(message);
    if (!place) return;
    const line = Math.max(0, Math.min(place[1] - 1, this.mirror.lastLine())), source = this.mirror.getLine(line);
    // The server counts code points, and CodeMirror UTF-16 units.
    const ch = [...source].slice(0, place[2] - 1).join("").length;
    const [word] = /^(?:[?$]?[\p{L}\d_:-]+|.|)/u.exec(source.slice(ch));
    const mark = this.mirror.markText({ line, ch }, { line, ch: ch + word.length }, { className: "mistake" });
    this.error = { mark, line: this.mirror.addLineClass(line, "background", "mistaken-line") };
    this.mirror.setCursor({ line, ch });
  }

  clearError() {
    if (!this.error) return;
    this.error.mark.clear();
    this.mirror.removeLineClass(this.error.line, "background", "mistaken-line");
    this.error = null;
  }
}
