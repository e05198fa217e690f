// What an edit, a sync or an undo would do, from its dry run.

import { notice, soft } from "../parts/blocks.js";
import { difference } from "../parts/difference.js";
import { h } from "../parts/dom.js";
import { message } from "../parts/messages.js";
import { counted } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { get, graphPath } from "../service/requests.js";

/** Only the scored algorithms honour marks, and each of them has one of these parameters. */
export const honoursMarks = ({ parameters: { properties } }) => "min_weight" in properties || "threshold" in properties;
export const honoursCapacities = ({ parameters: { properties } }) => "capacity" in properties;

/** The counts of an edit or a version that are not 0, in words. */
export function counts(edit) {
  const figures = [
    [edit.edges_added, "added", "edge"],
    [edit.edges_removed, "removed", "edge"],
    [edit.weights_changed, "changed", "weight"],
    [edit.vertices_added, "added", "vertex", "vertices"],
    [edit.vertices_removed, "removed", "vertex", "vertices"],
  ];
  return figures.filter(([count]) => count).map(([count, verb, ...noun]) => `${counted(count, ...noun)} ${verb}`);
}

/** A dry run covers the `chosen` view, and the local ones. Each of the others would solve the graph twice. */
export async function viewsToTry(graph, chosen, signal) {
  const algorithms = await catalog.algorithms();
  const { views } = await get(`${graphPath(graph)}/views`, {}, signal);
  const tried = [...views.filter(({ name }) => name === chosen), ...views.filter((v) => v.local && v.name !== chosen)];
  return {
    graph,
    names: tried.map(({ name }) => name),
    algorithms: tried.map((view) => algorithms.find(({ name }) => name === view.algorithm)),
    skipped: views.filter((view) => !tried.includes(view)).map(({ name }) => name),
  };
}

/** `views` is from `viewsToTry`. `excuse` may say why a view of some algorithm does not change. */
export function effects(trial, { graph, names, algorithms, skipped }, excuse) {
  const entry = (name, at) => {
    const change = trial.changes[name];
    const reason = change.complete && !change.added.length && !change.removed.length && excuse?.(algorithms[at]);
    const shown = reason
      ? soft(`No change. ${reason}`)
      : difference(change, algorithms[at].element, `${graph}-${name}`);
    return h("li", {}, h("strong", {}, name), shown);
  };
  return [
    counts(trial).length > 0 && h("p", {}, `${counts(trial).join(", ")}.`),
    trial.notes.map((note) => notice("warning", message(note))),
    h("ul", { class: "entries effects" }, names.map(entry)),
    skipped.length > 0 && h("small", {}, `Not tried, as each would solve the whole graph: ${skipped.join(", ")}.`),
  ];
}
