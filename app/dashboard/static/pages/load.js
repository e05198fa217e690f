// Loading a file as a new graph, or syncing a graph with one.

import { nameFor } from "../loading/names.js";
import { columnOptions, otherOptions } from "../loading/options.js";
import { filePicker } from "../loading/picker.js";
import { preview } from "../loading/preview.js";
import { Reading, lossesOf, nullIfRefused } from "../loading/reading.js";
import * as sending from "../loading/sending.js";
import { correct } from "../parts/address.js";
import { card, notice, stack } from "../parts/blocks.js";
import { confirmed } from "../parts/dialogs.js";
import { fill, h, setText } from "../parts/dom.js";
import { checkbox, field, form, nameInput, submit } from "../parts/fields.js";
import { CONTROLS } from "../parts/messages.js";
import { failure, outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";

const REPLACING =
  "Start again from this file, read as the last one was. Its views stay, but its history goes, so this cannot be undone.";
const SYNCING = "A sync makes its edges equal to the file's, keeps its marks, and can be undone.";
const SYNCING_AN_EXPORT =
  "This file is a JSON export, so a sync also makes the graph's marks and capacities equal to the file's, and drops any others. It can be undone.";

const valuesIn = (element) => {
  const given = [...element.querySelectorAll("[name]")].filter((each) => each.type !== "checkbox" || each.checked);
  return Object.fromEntries(given.filter(({ value }) => value).map(({ name, value }) => [name, value]));
};

/** What is offered for a name in use. Each choice holds for one file and one name. */
function nameInUse() {
  const tick = (name, hint) => field(CONTROLS[name], checkbox({ name, value: "true" }), hint);
  const [words, replace] = [notice("plain"), tick("replace", REPLACING)];
  const syncOptions = h("div", { class: "stack tight" }, tick("keep_vertices"), tick("allow_empty"));
  const element = stack(words, syncOptions, replace);
  const isReplacing = () => replace.querySelector("input").checked;
  return {
    element,
    isReplacing,
    options: () => valuesIn(isReplacing() ? replace : syncOptions),
    reset: () => element.querySelectorAll("input").forEach((box) => (box.checked = false)),
    show(graph, isExport) {
      element.hidden = !graph;
      syncOptions.hidden = isReplacing();
      const offer = isExport ? SYNCING_AN_EXPORT : SYNCING;
      setText(words, `A graph named ${graph?.name} exists. ${offer} For a new graph, choose another name.`);
    },
  };
}

function open({ signal }) {
  const [name, start, inUse, picker] = [nameInput(), submit("Load"), nameInUse(), filePicker(choose, signal)];
  const [rows, reading, results] = [outlet(signal), stack(), stack()];
  const fields = h("fieldset", { class: "stack" });
  const formCard = card(null, form("stack", send, fields));
  let [file, suggested, isExport, source, columns, previewed, result] = [null, "", false];

  const isSync = () => Boolean(catalog.graph(name.value)) && !inUse.isReplacing();

  const lastLoad = () => catalog.graph(name.value)?.load;

  function onPreview(found) {
    columns.offer(found);
    isExport = found.load?.format === "export";
    inUse.show(catalog.graph(name.value), isExport);
  }

  function showPreview() {
    const [given, last] = [valuesIn(reading), lastLoad()];
    if (JSON.stringify([given, last]) === previewed) return;
    previewed = JSON.stringify([given, last]);
    const task = async (stop) => preview(source, (await source.options(given, last, stop)).all, onPreview, stop);
    rows.keepShowing(task, { quietly: true });
  }

  function show() {
    picker.show(file);
    inUse.show(catalog.graph(name.value), file && isExport);
    reading.hidden = start.disabled = !file;
    setText(start, isSync() ? "Dry run the sync" : "Load");
    if (file) showPreview();
  }

  /** A result is of the form as it was. A dry run must not be applied once the form says something else. */
  function onEdit({ target }) {
    if (target.type === "file") return;
    if (target === name) inUse.reset();
    if (file) result?.clear();
    show();
  }

  function choose(chosen) {
    // The same file again is a corrected one, which is read as before.
    if (chosen.name !== file?.name) {
      columns = columnOptions();
      rows.clear();
      fill(reading, h("h2", {}, "Preview"), columns.element, rows.element, otherOptions());
    }
    if (name.value === suggested) name.value = suggested = nameFor(chosen.name);
    [file, source, isExport, previewed] = [chosen, new Reading(chosen), false];
    inUse.reset();
    result?.clear();
    formCard.after(results);
    show();
  }

  /** The outcome goes above the emptied form, and the links to other pages lead to this graph. */
  function startAfresh() {
    if (!signal.aborted) correct("load", { graph: name.value });
    formCard.before(results);
    [file, name.value, suggested] = [null, "", ""];
    inUse.reset();
    rows.clear();
    show();
  }

  async function mayReplace(options) {
    const found = await source.preview(options).catch(nullIfRefused);
    const lost = lossesOf(lastLoad(), found, options).join(" and ");
    if (!lost) return true;
    const facts = `${name.value} has ${lost}, and ${found ? "the file is read without them" : "with no preview it is not known whether the file has"}.`;
    const details = `${facts} Without them its views give other answers, and its marks may no longer name its vertices.`;
    if (!found) return confirmed(`Risk the ${lost}?`, details, "Replace all the same");
    return confirmed(`Drop the ${lost}?`, details, `Replace without ${lost}`);
  }

  async function store() {
    const { own, all } = await source.options(valuesIn(reading), lastLoad());
    const job = { graph: name.value, file, onStored: startAfresh };
    const choices = catalog.graph(name.value) && inUse.options();
    // A sync takes over the last load's options by itself.
    if (isSync()) await sending.sync(result, { ...job, options: { ...own, ...choices } });
    else if (!choices || (await mayReplace(all)))
      await sending.load(result, { ...job, options: { ...all, ...choices } });
  }

  async function send() {
    if (fields.disabled || !file) return;
    fill(results, (result = outlet()).element);
    fields.disabled = true;
    await store().catch((error) => result.clear(failure(error)));
    fields.disabled = false;
  }

  fill(
    fields,
    picker.element,
    reading,
    h("div", { class: "fields" }, field("Name", name)),
    inUse.element,
    h("div", { class: "row" }, start),
  );
  name.addEventListener("input", onEdit);
  fields.addEventListener("change", (event) => event.target !== name && onEdit(event));
  // Enter in an option asks for its preview. Only the button, or Enter in the name, stores the file.
  reading.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input, select")) return;
    event.preventDefault();
    onEdit(event);
  });
  catalog.addEventListener("read", show, { signal });

  function update({ sync }) {
    if (sync) name.value = sync;
    show();
  }

  return { element: stack(formCard, results), update };
}

export const load = {
  title: "Load a graph",
  purpose: "You see how the file is read before anything is stored.",
  writes: true,
  open,
};
