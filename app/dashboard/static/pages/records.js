// Loading the records that describe a graph's vertices.

import { tryWrite } from "../editing/commit.js";
import { counts } from "../editing/effects.js";
import { filePicker } from "../loading/picker.js";
import { loadNotes } from "../loading/report.js";
import { NO_VIEWS } from "../loading/sending.js";
import { link } from "../parts/address.js";
import { card, notice, region, stack } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { choice, field, form, submit, text } from "../parts/fields.js";
import { CONTROLS } from "../parts/messages.js";
import { outlet } from "../parts/outlet.js";
import { counted } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { upload } from "../service/files.js";
import { hasCloseCalls } from "../service/shapes.js";
import { sidesOf } from "../service/sides.js";

async function open({ graph, G, signal }) {
  const [result, picker] = [outlet(signal), filePicker(choose, signal, "A table with a row for each vertex.")];
  const sides = await sidesOf(graph, signal);
  const side = choice([...sides.map((each) => [each, each]), ["", "none: the ids are whole labels"]], { name: "side" });
  const [id, sheet] = ["id", "sheet"].map((name) => text({ name, placeholder: "automatic" }));
  const start = submit("Dry run");
  let file;

  function choose(chosen) {
    picker.show((file = chosen));
    start.disabled = !file;
    result.clear();
  }

  function done({ records }) {
    const to = (page, words) => h("a", { class: "button", href: link(page, { graph }) }, words);
    const canReview = catalog.views?.some(({ algorithm }) => hasCloseCalls(algorithm));
    return [
      notice("good", `Stored ${counted(records, "record")}. If there is another table, choose it above.`),
      h("div", { class: "row" }, canReview && to("review", "Review the close calls"), to("browse", "Browse the graph")),
    ];
  }

  async function dryRun(stop) {
    const [chosen, options] = [file, { id: id.value, side: side.value, sheet: sheet.value, views: NO_VIEWS }];
    const write = (terms, how) => upload("POST", `${G}/records`, chosen, { ...options, ...terms }, how);
    const { trial, offer } = await tryWrite(
      { graph, words: "Store these records", write, done, again: tryIt },
      { signal: stop },
    );
    const strangers = `${counts(trial).join(", ")}: an id that is not in the graph becomes a vertex. If that is not meant, check the column of ids and the side.`;
    return region(
      "Dry run",
      h("p", {}, `${counted(trial.records, "record")}. Each takes the place of any that its vertex has.`),
      trial.vertices_added > 0 && notice("warning", strangers),
      loadNotes(trial.notes),
      offer,
    );
  }

  const tryIt = () => result.show(dryRun, { working: "Reading the file" });
  const options = [id, sides.length > 0 && side, sheet].filter(Boolean).map((each) => field(CONTROLS[each.name], each));
  const fields = form(
    "stack",
    tryIt,
    picker.element,
    h("div", { class: "fields" }, options),
    h("div", { class: "row" }, start),
  );
  // A dry run must not be stored once the form says something else.
  fields.addEventListener("input", () => result.clear());
  choose(null);
  return { element: stack(card(null, fields), result.element) };
}

export const records = {
  title: "Load records",
  purpose: "A record says what a vertex stands for, such as a name and an address.",
  about: "graph",
  stored: true,
  writes: true,
  open,
};
