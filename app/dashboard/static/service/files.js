// Files, to the service and from it.

import { Problem, arriving, request, send, withQuery } from "./requests.js";

/** Like `fetch`, which cannot tell how much of a body has gone. */
function reporting(onProgress) {
  return (url, { method, headers, body, signal }) =>
    new Promise((resolve, reject) => {
      const transfer = new XMLHttpRequest();
      transfer.open(method, url);
      for (const [name, value] of Object.entries(headers)) transfer.setRequestHeader(name, value);
      transfer.upload.onprogress = ({ loaded }) => onProgress(loaded);
      transfer.onerror = reject;
      transfer.onabort = () => reject(signal.reason);
      transfer.onload = () => {
        const type = transfer.getResponseHeader("Content-Type");
        resolve(new Response(transfer.responseText, { status: transfer.status, headers: { "Content-Type": type } }));
      };
      if (signal.aborted) return reject(signal.reason);
      signal.addEventListener("abort", () => transfer.abort());
      transfer.send(body);
    });
}

/** A browser will not read a file that has changed since it was chosen, and reports that as a lost connection. */
async function checkReadable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new Problem({
      code: "invalid-file",
      detail: "the file has changed or gone since it was chosen. Choose it again.",
    });
  }
}

export async function upload(method, path, file, options, { onProgress, headers, signal }) {
  await checkReadable(file);
  return request(withQuery(path, { ...options, filename: file.name }), {
    method,
    body: file,
    headers: { "Content-Type": "application/octet-stream", ...headers },
    transport: onProgress && reporting(onProgress),
    signal,
  });
}

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A plain link could neither send the key nor show a refusal. Gives the name of the saved file. */
export async function download(path, stem, query, signal) {
  const response = await send(withQuery(path, query), { signal });
  const version = response.headers.get("LCA-Version");
  const name = `${stem}${version ? `-v${version}` : ""}.${query.format}`;
  save(name, await arriving(response.blob()));
  return name;
}

/** Saves rows as CSV. As in the service's own files, text that a spreadsheet would run gets a leading `'`. */
export function saveTable(name, rows) {
  const cell = (value) =>
    typeof value === "string" ? `"${value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"` : value;
  const lines = rows.map((row) => `${row.map(cell)}\r\n`);
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  save(name, new Blob(["\ufeff", ...lines], { type: "text/csv" }));
}
