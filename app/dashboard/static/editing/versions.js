// One version of a graph's history, in words.

import { withRecords } from "../browsing/records.js";
import { soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { label, pair, when } from "../parts/words.js";
import { counts } from "./effects.js";

const MOST_UNFOLDED = 4;

function lines(version) {
  const weighing = (weight) => (weight === 1 ? "" : `, with the weight ${weight}`);
  const capacity = ({ after }) => (after === null ? " lost its own capacity" : ` got the capacity ${after}`);
  return [
    ...version.added.map(({ u, v, after }) => [pair(u, v), ` was added${weighing(after)}`]),
    ...version.removed.map(({ u, v, before }) => [pair(u, v), ` was removed${weighing(before)}`]),
    ...version.reweighted.map(({ u, v, before, after }) => [pair(u, v), ` went from the weight ${before} to ${after}`]),
    ...version.marks.map(({ u, v, after }) => withRecords([pair(u, v), ` was ${after ?? "unmarked"}`], u, v)),
    ...version.capacities.map((change) => withRecords([label(change.v), capacity(change)], change.v)),
    ...version.added_vertices.map((v) => ["The vertex ", label(v), " was added"]),
    ...version.removed_vertices.map((v) => ["The vertex ", label(v), " was removed"]),
  ];
}

const summary = (version) => counts(version).join(", ");

/** An item of a list. `actions` stand beside its heading. */
export function versionEntry(version, ...actions) {
  const name = `Version ${version.version}`;
  const changes = lines(version).map((line) => h("li", {}, line));
  const list = h("ul", { class: "bullets" }, changes);
  const partly = version.truncated && h("small", {}, "Only the first changes of each kind are listed.");
  let body = list;
  if (!changes.length) body = soft(summary(version) || "The graph was loaded.");
  else if (changes.length > MOST_UNFOLDED) body = h("details", {}, h("summary", {}, summary(version)), list, partly);
  return h(
    "li",
    { class: "stack tight", "aria-label": name },
    h(
      "div",
      { class: "heading" },
      h("strong", {}, name),
      version.time !== null && soft(when(version.time)),
      h("div", { class: "row small actions" }, actions),
    ),
    body,
  );
}
