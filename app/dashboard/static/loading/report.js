// What a load read, dropped and guessed.

import { link } from "../parts/address.js";
import { heading, notice, region, soft, tiles } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { message } from "../parts/messages.js";
import { whole } from "../parts/words.js";

export const loadNotes = (notes, kind = "plain") => notes.map((note) => notice(kind, message(note)));

/** `first` has figures to show before the report's own. */
export function loadFigures(load, first = {}) {
  const figures = {
    ...first,
    "Rows read": load.rows,
    "Repeats merged": load.duplicates,
    "Self-loops dropped": load.self_loops,
  };
  const each = (value) => Object.fromEntries(Object.entries(figures).map(([key, count]) => [key, value(count)]));
  return tiles(
    each(() => null),
    each(whole),
  ).element;
}

export function loaded({ name: graph, vertices, edges, version, load }) {
  const onward = (page, words, kind = "") => h("a", { class: `button ${kind}`, href: link(page, { graph }) }, words);
  return region(
    "Load report",
    heading(`Loaded ${graph}`, soft(`Read as ${load.format}, version ${version}`)),
    loadFigures(load, { Vertices: vertices, Edges: edges }),
    loadNotes(load.notes),
    h(
      "div",
      { class: "row" },
      onward("ask", "Ask about it", load.weighted ? "" : "primary"),
      onward("browse", "Browse it"),
      onward("views", "Create a view"),
      onward("records", "Load its records"),
    ),
  );
}
