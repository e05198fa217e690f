// Loading a file as a new graph, or syncing a graph with one.

import { nameFor } from "../loading/names.js";
import { columnOptions, otherOptions } from "../loading/options.js";
import { filePicker } from "../loading/picker.js";
import { preview } from "../loading/preview.js";
import * as sending from "../loading/sending.js";
import { card, notice, stack } from "../parts/blocks.js";
import { fill, h, setText } from "../parts/dom.js";
import { checkbox, field, form, nameInput, submit } from "../parts/fields.js";
import { CONTROLS } from "../parts/messages.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";

const REPLACING = "Start again from this file. Its views stay, but its history goes, so this cannot be undone.";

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
    show(graph) {
      element.hidden = !graph;
      syncOptions.hidden = isReplacing();
      const offer = "A sync makes its edges equal to the file's, keeps its marks, and can be undone.";
      setText(words, `A graph named ${graph?.name} exists. ${offer} For a new graph, choose another name.`);
    },
  };
}

function open({ signal }) {
  const [name, start, inUse, picker] = [nameInput(), submit("Load"), nameInUse(), filePicker(choose, signal)];
  const [rows, reading, results] = [outlet(signal), stack(), stack()];
  const fields = h("fieldset", { class: "stack" });
  let [file, suggested, columns, previewed, result] = [null, ""];

  const isSync = () => Boolean(catalog.graph(name.value)) && !inUse.isReplacing();

  function showPreview() {
    // A sync reads the file as the last load did, unless it is told otherwise.
    const options = { ...(isSync() && catalog.graph(name.value).load?.options), ...valuesIn(reading) };
    if (JSON.stringify(options) === previewed) return;
    previewed = JSON.stringify(options);
    rows.keepShowing((stop) => preview(file, options, columns.offer, stop), { quietly: true });
  }

  function show() {
    picker.show(file);
    inUse.show(catalog.graph(name.value));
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
    [file, previewed] = [chosen];
    inUse.reset();
    result?.clear();
    show();
  }

  function startAfresh() {
    [file, name.value, suggested] = [null, "", ""];
    inUse.reset();
    rows.clear();
    show();
  }

  async function send() {
    if (fields.disabled || !file) return;
    const options = { ...valuesIn(reading), ...(catalog.graph(name.value) && inUse.options()) };
    fill(results, (result = outlet()).element);
    fields.disabled = true;
    await (isSync() ? sending.sync : sending.load)(result, { graph: name.value, file, options, onStored: startAfresh });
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
  catalog.addEventListener("read", show, { signal });

  function update({ sync }) {
    if (sync) name.value = sync;
    show();
  }

  return { element: stack(card(null, form("stack", send, fields)), results), update };
}

export const load = {
  title: "Load a graph",
  purpose: "The format is found from the content. You see how the file is read before anything is stored.",
  writes: true,
  open,
};
