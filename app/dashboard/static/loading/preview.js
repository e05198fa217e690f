// The first edges of a file, as a load would read them.

import { notice, soft, table } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { message } from "../parts/messages.js";
import { label, weightOf } from "../parts/words.js";
import { isRefusal } from "./reading.js";
import { loadNotes } from "./report.js";

const ROWS_SHOWN = 8;
const CUT_SHORT = /^The data was read as the start of a file\. If it is the whole file, a load fails: /;
const ONE_SIDE =
  "A row and a column with the same name are read as one vertex. If they are different things, such as workers and tasks, choose “Bipartite: yes” under “How to read the file”.";

function rows({ edges, load, source, target, weight }) {
  const columns = [source ?? "Source", target ?? "Target", ...(load.weighted ? [{ number: weight ?? "Weight" }] : [])];
  const row = ([u, v, value]) => [label(u), label(v), weightOf(value)].slice(0, columns.length);
  return table("First rows", columns, edges.slice(0, ROWS_SHOWN).map(row));
}

/** The refusal, and the file's own first lines. `onColumns` still hears of its columns, if they can be found. */
async function refused(reading, options, error, onColumns, signal) {
  const plainest = { ...options, source: "#1", target: "#2", weight: "none" };
  const found = await reading.preview(plainest, signal).catch(() => null);
  signal.throwIfAborted();
  onColumns({ columns: found?.columns ?? [] });
  const lines = await reading.firstLines();
  return [notice("warning", message(error.message)), lines && h("pre", { "aria-label": "First lines" }, lines)];
}

/** `onColumns` is given the preview, with the file's columns and those that were chosen. */
export async function preview(reading, options, onColumns, signal) {
  let found;
  try {
    found = await reading.preview(options, signal);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return refused(reading, options, error, onColumns, signal);
  }
  if (!found) return soft("A file of this kind and size has no preview. The report will say how it was read.");
  signal.throwIfAborted();
  onColumns(found);
  const { notes, format, bipartite } = found.load;
  const mayHaveSides = format === "matrix" && !bipartite && options.bipartite === undefined;
  const fault = found.isWhole && notes.find((note) => CUT_SHORT.test(note));
  const remarks = [
    fault && notice("warning", message(fault.replace(CUT_SHORT, ""))),
    mayHaveSides && !notes.some((note) => note.includes("bipartite=")) && notice("plain", ONE_SIDE),
    loadNotes(notes.filter((note) => !CUT_SHORT.test(note))),
  ];
  return h("div", { class: "columns top preview" }, rows(found), h("div", { class: "stack tight" }, remarks));
}
