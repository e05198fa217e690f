// A row of buttons that save a solution, a listing or a graph, one for each format.

import { download } from "../service/files.js";
import { soft } from "./blocks.js";
import { h } from "./dom.js";
import { button } from "./fields.js";
import { outlet } from "./outlet.js";

const GRAPH_FORMATS = { csv: "CSV", json: "JSON", parquet: "Parquet", arrow: "Arrow" };
const ANSWER_FORMATS = { xlsx: "Workbook", ...GRAPH_FORMATS };

/** For a solution or a listing. `query` has its parameters. */
export const downloads = (words, path, stem, query) => offer(words, path, stem, query, ANSWER_FORMATS);

export const graphDownloads = (words, path, stem) => offer(words, path, stem, {}, GRAPH_FORMATS);

function offer(words, path, stem, query, formats) {
  const result = outlet();
  const save = (format) => async (signal) => soft(`Saved ${await download(path, stem, { ...query, format }, signal)}.`);
  const buttons = Object.entries(formats).map(([format, name]) =>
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
