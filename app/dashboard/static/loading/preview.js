// The first edges of a file, as a load would read them.

import { notice, soft, table } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { message } from "../parts/messages.js";
import { label, weightOf } from "../parts/words.js";
import { upload } from "../service/files.js";
import { graphPath } from "../service/requests.js";
import { loadNotes } from "./report.js";

const START_BYTES = 2 ** 18;
// A file that cannot be read from its start, such as Parquet, is sent whole for a preview if it is no larger.
const MOST_BYTES = 2 ** 25;
const ROWS_SHOWN = 8;
const LINES_SHOWN = 6;
const CUT_SHORT = /^The data was read as the start of a file\. If it is the whole file, a load fails: /;

const isRefusal = (error) => ["invalid-file", "invalid-request"].includes(error.code);

async function read(file, options, signal) {
  const query = { ...options, preview: true };
  const send = (part) => upload("PUT", graphPath("preview"), part, query, { signal });
  if (file.size <= START_BYTES) return { ...(await send(file)), isWhole: true };
  try {
    return await send(new File([file.slice(0, START_BYTES)], file.name));
  } catch (error) {
    if (!isRefusal(error) || (await firstLines(file))) throw error;
    return file.size <= MOST_BYTES ? { ...(await send(file)), isWhole: true } : null;
  }
}

/** Null for a file that is not text. */
async function firstLines(file) {
  const start = await file
    .slice(0, 2048)
    .text()
    .catch(() => "\0");
  return /[\0-\x08]/.test(start) ? null : start.split(/\r?\n/, LINES_SHOWN).join("\n");
}

function rows({ edges, load, source, target, weight }) {
  const columns = [source ?? "Source", target ?? "Target", ...(load.weighted ? [{ number: weight ?? "Weight" }] : [])];
  const row = ([u, v, value]) => [label(u), label(v), weightOf(value)].slice(0, columns.length);
  return table("First rows", columns, edges.slice(0, ROWS_SHOWN).map(row));
}

/** The refusal, and the file's own first lines. `onColumns` still hears of its columns, if they can be found. */
async function refused(file, options, error, onColumns, signal) {
  const plainest = { ...options, source: "#1", target: "#2", weight: "none" };
  const found = await read(file, plainest, signal).catch(() => null);
  signal.throwIfAborted();
  onColumns({ columns: found?.columns ?? [] });
  const lines = await firstLines(file);
  return [notice("warning", message(error.message)), lines && h("pre", { "aria-label": "First lines" }, lines)];
}

/** `onColumns` is given the preview, with the file's columns and those that were chosen. */
export async function preview(file, options, onColumns, signal) {
  let found;
  try {
    found = await read(file, options, signal);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return refused(file, options, error, onColumns, signal);
  }
  if (!found) return soft("A file of this kind and size has no preview. The report will say how it was read.");
  onColumns(found);
  const { notes } = found.load;
  const fault = found.isWhole && notes.find((note) => CUT_SHORT.test(note));
  const remarks = [
    fault && notice("warning", message(fault.replace(CUT_SHORT, ""))),
    loadNotes(notes.filter((note) => !CUT_SHORT.test(note))),
  ];
  return h("div", { class: "columns top preview" }, rows(found), h("div", { class: "stack tight" }, remarks));
}
