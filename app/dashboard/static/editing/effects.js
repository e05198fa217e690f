// What an edit, a sync or an undo would do, from its dry run.

import { loadNotes } from "../loading/report.js";
import { soft } from "../parts/blocks.js";
import { difference } from "../parts/difference.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { counted, totalOf } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { Problem, get, graphPath, sendJson, viewPath, withQuery } from "../service/requests.js";

/** Up to this many vertices, to ask a local view about all of them costs about what a sample does. */
export const MOST_COUNTED = 5000;

/** The counts of an edit or a version that are not 0, in words. */
export function counts(edit) {
  const figures = [
    [edit.edges_added, "added", "edge"],
    [edit.edges_removed, "removed", "edge"],
    [edit.weights_changed, "changed", "weight"],
    [edit.vertices_added, "added", "vertex", "vertices"],
    [edit.vertices_removed, "removed", "vertex", "vertices"],
    [edit.marks_changed, "changed", "mark"],
    [edit.capacities_changed, "changed", "capacity", "capacities"],
    [edit.holds_changed, "changed", "hold"],
  ];
  return figures.filter(([count]) => count).map(([count, verb, ...noun]) => `${counted(count, ...noun)} ${verb}`);
}

/** A dry run covers the `chosen` view, and the local ones. Each of the others would solve the graph twice. */
export async function viewsToTry(graph, chosen, signal) {
  const algorithms = await catalog.algorithms();
  const { views } = await get(`${graphPath(graph)}/views`, {}, signal);
  const tried = [...views.filter(({ name }) => name === chosen), ...views.filter((v) => v.local && v.name !== chosen)];
  const described = (view) => ({ ...view, algorithm: algorithms.find(({ name }) => name === view.algorithm) });
  return {
    graph,
    names: tried.map(({ name }) => name),
    tried: tried.map(described),
    skipped: views.filter((view) => !tried.includes(view)).map(described),
  };
}

/** How a scored matching's total changes. The totals themselves follow, where they cost little more to find. */
function totals(graph, view, { version }, change) {
  const element = h("p", { class: "total" }, `The total weight changes by ${change > 0 ? "+" : ""}${totalOf(change)}.`);
  if (view.local && catalog.graph(graph).vertices > MOST_COUNTED) return element;
  const add = ({ weight: { value } }) =>
    element.append(` It goes from ${totalOf(value)} to ${totalOf(value + change)}.`);
  const path = withQuery(`${viewPath(graph, view.name)}/estimate`, { version });
  sendJson("POST", path, { samples: "all" }).then(add, (error) => error instanceof Problem || reportError(error));
  return element;
}

/**
 * `views` is from `viewsToTry`. `dryRun(names, { signal })` repeats the trial for other views. `excuse` may say why a
 * view of some algorithm does not change.
 */
export function effects(trial, { graph, tried, skipped }, dryRun, excuse) {
  function changeOf(view, run) {
    const change = run.changes[view.name];
    const isSame = change.complete && !change.added.length && !change.removed.length;
    const reason = isSame && excuse?.(view.algorithm);
    const hasTotal = change.weight_change !== undefined && !(isSame && !change.weight_change);
    return [
      reason ? soft(`No change. ${reason}`) : difference(change, view.algorithm.element, `${graph}-${view.name}`),
      hasTotal && totals(graph, view, run, change.weight_change),
    ];
  }
  function offer(view) {
    const place = outlet();
    const task = async (signal) => [h("strong", {}, view.name), changeOf(view, await dryRun([view.name], { signal }))];
    const show = () => place.show(task, { working: `Solving ${view.name}` });
    place.clear(h("div", { class: "row small" }, button(`Show what moves in ${view.name}`, show)));
    place.element.classList.add("tight");
    return place.element;
  }
  const entry = (view) => h("li", {}, h("strong", {}, view.name), changeOf(view, trial));
  return [
    counts(trial).length > 0 && h("p", {}, `${counts(trial).join(", ")}.`),
    loadNotes(trial.notes, "warning"),
    h("ul", { class: "entries effects" }, tried.map(entry)),
    skipped.map(offer),
  ];
}
