// One graph: what it holds, how it was loaded, its views and its history.

import { loadFigures, loadNotes } from "../loading/report.js";
import { go, link } from "../parts/address.js";
import { card, heading, notice, region, soft, stack, tiles } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { graphDownloads } from "../parts/downloads.js";
import { writeButton } from "../parts/fields.js";
import { removeGraph } from "../parts/removal.js";
import { label, whole } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { historyCard } from "./history.js";
import { viewList } from "./views.js";

function weights({ weighted, weight, unused_numbers: unused }) {
  if (weighted) return h("p", {}, "The weights were read", weight && [" from ", h("strong", {}, label(weight))], ".");
  const words = "No weights were read, so an edge weighs 1 unless an edit says otherwise.";
  if (!unused) return h("p", {}, words);
  const advice = " holds numbers. To use them, sync the file again with it as the weight column.";
  return notice("warning", `${words} The column `, label(unused), advice);
}

function loadCard(load) {
  if (!load) return null;
  return region(
    "Load report",
    heading("Load report", soft(`Read as ${load.format}`, load.bipartite && ", with the sides left and right")),
    loadFigures(load),
    weights(load),
    loadNotes(load.notes),
  );
}

function dataCard({ graph, G }, isAttached) {
  const sync = h("a", { class: "button writes", href: link("load", { graph, sync: graph }) }, "Sync with a file");
  const records = h("a", { class: "button writes", href: link("records", { graph }) }, "Load records");
  const remove = writeButton("Remove this graph", () => removeGraph(graph, () => go("overview")), "danger");
  return card(
    "Data",
    isAttached
      ? soft("This graph is attached: queries read it where it is, and it has no history here.")
      : [
          graphDownloads("Export the graph", `${G}/export`, graph),
          h("small", {}, "Only JSON also has the marks and capacities."),
        ],
    h("div", { class: "row writes" }, !isAttached && [sync, records], remove),
  );
}

function open(subject) {
  const { graph, signal } = subject;
  const isAttached = catalog.isAttached(graph);
  const figures = tiles({ Vertices: null, Edges: null, Version: null, Views: null });
  const report = h("div", { class: "outlet" });
  let reported;

  function show() {
    const info = catalog.graph(graph);
    if (!info) return;
    if (!isAttached) figures.set({ Vertices: whole(info.vertices), Edges: whole(info.edges) });
    figures.set({ Version: whole(info.version), Views: whole(info.views.length) });
    if (JSON.stringify(info.load) !== reported) fill(report, loadCard(info.load));
    reported = JSON.stringify(info.load);
  }

  catalog.addEventListener("read", show, { signal });
  show();
  const create = h("a", { class: "button writes", href: link("views", { graph }) }, "Create a view");
  const views = region("Views", heading("Views", create), viewList(subject, { brief: true }));
  const columns = [stack(dataCard(subject, isAttached), report, views), !isAttached && historyCard(subject)];
  return { element: stack(figures.element, h("div", { class: "columns top" }, columns)) };
}

export const graphPage = {
  title: "Graph",
  purpose: "What this graph holds, how it was loaded, and each change since.",
  about: "graph",
  open,
};
