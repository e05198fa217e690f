// What the lines and the vertices of a drawing mean.

import { h, svg } from "../parts/dom.js";
import { cross, pin } from "./picture.js";

const COMMON_LINES = ["taken", "rejected", "untouched"];
const RARE_LINES = ["earlier", "chain"];

const entry = (name, shape) => h("li", {}, svg("svg", { width: 34, height: 16, "aria-hidden": "true" }, shape), name);

function line(kind, sign = kind === "rejected" && cross(17, 8)) {
  return svg("g", { class: `edge ${kind}` }, svg("path", { class: "line", d: "M2 8H32" }), sign);
}

const box = (state, rx = 7) =>
  svg("g", { class: `vertex ${state}` }, svg("rect", { x: 4, y: 1, width: 26, height: 14, rx }));

/** `words` names the kinds of link. What is rare is listed only if it is among the kinds, marks and states `used`. */
export function legend(words, used) {
  const kinds = [...COMMON_LINES.filter((kind) => words[kind]), ...RARE_LINES.filter((kind) => used.has(kind))];
  return h(
    "ul",
    { class: "legend" },
    entry("Asked about", box("root")),
    kinds.map((kind) => entry(words[kind], line(kind))),
    used.has("pinned") && entry("Pinned", line("taken", pin(17, 8))),
    used.has("pivot") && words.pivot && entry(words.pivot, box("pivot")),
    used.has("full") && entry("Full", box("full")),
    used.has("again") && entry("Drawn twice", box("again")),
    used.has("hidden") && entry("Hidden by its degree", box("hidden", 2)),
  );
}
