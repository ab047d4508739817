// Runs a request and fills the page with what comes back.

import { abandon, perform, say, setStatus } from "./activity.js";
import { answerViews, summary } from "./answer.js";
import { button, byId, html } from "./dom.js";
import { download, formatsFor } from "./downloads.js";
import { MEGABYTES_SHOWN, send } from "./endpoint.js";
import { parse } from "./parsing.js";

export function clearAnswer() {
  abandon();
  for (const id of ["answer", "messages", "downloads"]) byId(id).replaceChildren();
}

function offerDownloads(request, reply, answer) {
  function save(format) {
    for (const error of byId("messages").querySelectorAll(".error")) error.remove();
    perform("Downloading…", signal => download(format, request, reply, signal), name => setStatus(`Saved ${name}`));
  }
  const buttons = formatsFor(request, reply, answer)
    .map(format => button(format.label, () => save(format), { class: "link", "aria-label": `Download as ${format.label}` }));
  if (buttons.length) byId("downloads").append(html("span", { class: "quiet" }, "Download"), ...buttons);
}

export function run(request, prefixes, fail) {
  clearAnswer();
  const started = performance.now();
  async function work(signal) {
    const reply = await send(request, signal, { onData: () => setStatus("Reading…") });
    return { reply, answer: await parse(reply) };
  }
  function show({ reply, answer }) {
    const milliseconds = Math.ceil(performance.now() - started);
    const time = milliseconds < 1000 ? `${milliseconds} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
    const shown = request.givesTriples ? { ...answer, form: "graph" } : answer;
    setStatus(`${summary(shown)} in ${time}${reply.end === "whole" ? "" : ", incomplete"}`);
    for (const warning of reply.warnings) say("warning", warning);
    if (reply.end === "limit") say("warning", `The page stopped reading at ${MEGABYTES_SHOWN} MB. This is only the start of the answer.`);
    if (reply.end === "stopped") say("warning", "Stopped. This is only the start of the answer.");
    byId("answer").append(...answerViews(shown, prefixes));
    offerDownloads(request, reply, answer);
  }
  perform("Running…", work, show, fail);
}
