// The one thing that the page waits for at a time, and what it says about it.

import { byId, html } from "./dom.js";

let current = null;

export function say(kind, text) {
  byId("messages").append(html(kind === "error" ? "pre" : "p", { class: kind }, text));
}

export function setStatus(text) {
  byId("status").textContent = text;
}

function setBusy(isBusy) {
  if (!isBusy && document.activeElement === byId("stop")) byId("run").focus();
  byId("stop").disabled = !isBusy;
  byId("answer").setAttribute("aria-busy", isBusy);
}

export function stop() {
  if (current) current.abort();
}

// `work` takes a signal and stops with it, as when other work takes its place. Otherwise `show` gets its value, or `fail` its error.
export async function perform(status, work, show, fail = () => {}) {
  stop();
  const mine = current = new AbortController();
  setBusy(true);
  setStatus(status);
  try {
    const value = await work(mine.signal);
    if (current === mine) show(value);
  } catch (error) {
    if (current !== mine) return;
    setStatus(error.name === "AbortError" ? "Stopped" : "Failed");
    if (error.name !== "AbortError") say("error", error.message);
    fail(error);
  }
  if (current === mine) setBusy(false);
}

export function abandon() {
  stop();
  current = null;
  setBusy(false);
  setStatus("");
}
