// Sending a file: as a load, or as a sync with its dry run.

import { tryWrite } from "../editing/commit.js";
import { counts, effects, viewsToTry } from "../editing/effects.js";
import { applied } from "../editing/undo.js";
import { outlasting } from "../parts/activity.js";
import { card, notice, region, soft } from "../parts/blocks.js";
import { h, setText } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { bytes, label } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { upload } from "../service/files.js";
import { personName } from "../service/person.js";
import { Problem, graphPath } from "../service/requests.js";
import { purposeCard } from "./purpose.js";
import { loaded } from "./report.js";

// A parameter with no value asks for the difference of no view.
export const NO_VIEWS = [""];

function progress(file, cancel, isDryRun) {
  const bar = h("progress", { max: file.size || 1, value: 0, "aria-label": "Upload" });
  const [words, stop] = [soft("Sending"), button("Cancel", cancel)];
  function show(sent) {
    const isSent = sent >= file.size;
    // A bar without a value shows work of unknown length.
    if (isSent) bar.removeAttribute("value");
    else bar.value = sent;
    const reading = `Sent ${bytes(file.size)}. The service is reading the file.`;
    setText(words, isSent ? reading : `Sent ${bytes(sent)} of ${bytes(file.size)}`);
    // Once the service has the whole file, it loads it whatever this page does.
    stop.hidden = isSent && !isDryRun;
  }
  return { element: card(null, bar, h("div", { class: "row middle" }, words, stop)), show };
}

/** Runs `task(signal, onProgress)` in `result`, an outlet, under a bar that shows how much of `file` has gone. */
function withProgress(result, { graph, file }, isDryRun, task) {
  const sending = progress(file, () => result.clear(notice("plain", "Cancelled. Nothing was loaded.")), isDryRun);
  const work = result.show((signal) => task(signal, sending.show), { focus: true, meanwhile: sending.element });
  return outlasting(`${file.name}, for ${graph}`, result.element, work);
}

/** `job` has the `graph`, the `file`, the `options`, and `onStored`, which hears when the file is in the graph. */
export function load(result, job) {
  const { graph, file, options, onStored } = job;
  return withProgress(result, job, false, async (signal, onProgress) => {
    try {
      const info = await upload("PUT", graphPath(graph), file, options, { onProgress, signal });
      onStored();
      return [loaded(info), info.load.weighted && !options.replace && purposeCard(graph)];
    } catch (error) {
      if (!error.leavesDoubt) throw error;
      const detail = `${error.message} It is not known whether ${graph} was loaded: the Overview will show.`;
      throw new Problem({ code: error.code, detail });
    } finally {
      await catalog.refresh();
    }
  });
}

export function sync(result, job) {
  const { graph, file, options, onStored } = job;
  const send = (query, how) => upload("POST", `${graphPath(graph)}/sync`, file, { ...options, ...query }, how);
  return withProgress(result, job, true, async (signal, onProgress) => {
    const views = await viewsToTry(graph, undefined, signal);
    const dryRun = (names, how) => send({ dry_run: true, views: names.length ? names : NO_VIEWS }, how);
    const write = (terms, how) =>
      terms.dry_run ? dryRun(views.names, how) : send({ ...terms, views: NO_VIEWS, by: personName() }, how);
    function done(synced, trial) {
      onStored();
      return applied({ graph }, trial, synced);
    }
    const again = () => sync(result, job);
    const { trial, offer } = await tryWrite(
      { graph, words: "Apply this sync", write, done, again },
      { onProgress, signal },
    );
    const same = !counts(trial).length && h("p", {}, "The file has the edges and weights that the graph has.");
    const title = h("h2", {}, `If ${graph} is synced with `, label(file.name));
    return region("Dry run", title, same, effects(trial, views, dryRun), offer);
  });
}
