// Requests to the server. A request is {language, text}, with `isUpdate` and `token`, or `explain`, where they apply.

// The reply's type tells which form the answer has.
const ANY_ANSWER = "text/plain, application/sparql-results+json;q=0.9, application/n-quads;q=0.9";
export const MEGABYTES_SHOWN = 2;

export class Refusal extends Error {
  constructor(status, message) {
    super(message.trimEnd() || `The server answered with status ${status}.`);
    this.status = status;
  }
}

async function reach(path, options = {}) {
  const response = await fetch(path, options).catch(error => {
    throw error.name === "AbortError" ? error : new Error("The server did not answer.");
  });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

// `end` is "whole", "limit" or "stopped".
async function readBody(response, megabytes, signal, onData) {
  const chunks = [];
  if (!response.body) return { chunks, end: "whole" };
  const reader = response.body.getReader();
  try {
    for (let room = megabytes * 1e6; ;) {
      const { done, value } = await reader.read();
      if (done) return { chunks, end: "whole" };
      if (!chunks.length && !signal.aborted) onData();
      chunks.push(value.subarray(0, room));
      room -= value.length;
      if (room < 0) break;
    }
  } catch (error) {
    if (signal.aborted) return { chunks, end: "stopped" };
    throw new Error("The answer broke off. The query failed midway, or the connection was lost.");
  }
  reader.cancel().catch(() => {}); // A failure beyond the limit changes nothing that is shown.
  return { chunks, end: "limit" };
}

function warningsOf(response) {
  const header = response.headers.get("Rasqal-Ext-Warning");
  return header ? header.split(",").map(warning => decodeURIComponent(warning.trim())) : [];
}

export async function send(request, signal, { accept = ANY_ANSWER, megabytes = MEGABYTES_SHOWN, onData = () => {} } = {}) {
  const body = new URLSearchParams({ [request.isUpdate ? "update" : "query"]: request.text, language: request.language });
  if (request.explain) body.set("explain", "true");
  const headers = { Accept: accept };
  if (request.token) {
    if (/[^ -~]/.test(request.token)) throw new Refusal(401, "A token has only ASCII characters.");
    headers.Authorization = `Bearer ${request.token}`;
  }
  const response = await reach("sparql", { method: "POST", body, headers, signal });
  const { chunks, end } = await readBody(response, megabytes, signal, onData);
  const type = response.status === 204 ? null : (response.headers.get("Content-Type") || "").split(";")[0].trim();
  return { type, body: new Blob(chunks), end, warnings: warningsOf(response) };
}

export const fetchAbout = async () => (await reach("about")).json();
