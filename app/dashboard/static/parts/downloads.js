// A row of buttons that save a solution or a graph, one for each format.

import { download } from "../service/files.js";
import { soft } from "./blocks.js";
import { h } from "./dom.js";
import { button } from "./fields.js";
import { outlet } from "./outlet.js";

const FORMATS = { csv: "CSV", json: "JSON", parquet: "Parquet", arrow: "Arrow" };

export function downloads(words, path, stem) {
  const result = outlet();
  const save = (format) => async (signal) => soft(`Saved ${await download(path, stem, format, signal)}.`);
  const buttons = Object.entries(FORMATS).map(([format, name]) =>
    button(name, () => result.show(save(format), { working: "Making the file" })),
  );
  return [
    h(
      "div",
      { class: "row middle small", role: "group", "aria-label": words },
      soft(words),
      h("div", { class: "row small" }, buttons),
    ),
    result.element,
  ];
}
