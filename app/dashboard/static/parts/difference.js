// What entered and left a view's solution.

import { withRecords } from "../browsing/records.js";
import { saveTable } from "../service/files.js";
import { inPortions, soft } from "./blocks.js";
import { h } from "./dom.js";
import { button } from "./fields.js";
import { label, pair, whole } from "./words.js";

const FIRST_SHOWN = 30;
const FIRST_EVENTS = 8;
const COLUMNS = { edge: ["u", "v"], vertex: ["v"], cluster: ["v", "cluster"] };

function side(words, tag, elements, kind) {
  if (!elements.length) return null;
  const named = {
    edge: ([u, v]) => withRecords(pair(u, v), u, v),
    cluster: ([v, cluster]) => withRecords(pair(v, cluster, "in cluster"), v),
    vertex: (v) => withRecords(label(v), v),
  }[kind];
  const shown = (element) => h(tag, {}, named(element));
  return h(
    "div",
    { class: "side" },
    h("span", { class: "soft" }, `${whole(elements.length)} ${words}`),
    inPortions(h("div", { class: "elements" }), elements, shown, FIRST_SHOWN),
  );
}

function names(clusters) {
  const between = (at) => (at === clusters.length - 1 ? " and " : ", ");
  return clusters.map((name, at) => [at > 0 && between(at), h("strong", {}, label(name))]);
}

function event({ kind, before, after }) {
  const subject = [before.length === 1 ? "The cluster " : "The clusters ", names(before)];
  const verb = { renamed: "takes the name", merged: "merge into", split: "splits into", regrouped: "regroup as" }[kind];
  return h("p", { class: "event" }, subject, ` ${verb} `, names(after), ".");
}

/** `kind` is the algorithm's `element`. `stem` names the file, if the difference is downloaded. */
export function difference({ added, removed, complete, events }, kind, stem) {
  if (!complete)
    return soft("Not known: the graph was replaced, the view has no solution, or the work passed a limit.");
  if (!added.length && !removed.length) return soft("No change.");
  const rows = (change, elements) => elements.map((element) => [change, element].flat());
  const save = () =>
    saveTable(`${stem}-change.csv`, [["change", ...COLUMNS[kind]], ...rows("out", removed), ...rows("in", added)]);
  return h(
    "div",
    { class: "difference" },
    events?.length > 0 && inPortions(h("div", { class: "events" }), events, event, FIRST_EVENTS),
    side("out", "del", removed, kind),
    side("in", "ins", added, kind),
    Math.max(added.length, removed.length) > FIRST_SHOWN &&
      h("div", { class: "row small" }, button("Download this change", save)),
  );
}
