// A scored view against labelled data: precision, recall and F1 by threshold.

import { filePicker } from "../loading/picker.js";
import { loadNotes } from "../loading/report.js";
import { link } from "../parts/address.js";
import { card, notice, region, soft, stack, table, tiles } from "../parts/blocks.js";
import { chart, loadPlotly } from "../parts/chart.js";
import { h } from "../parts/dom.js";
import { choice, field, form, submit, text, writeButton, yesOrNo } from "../parts/fields.js";
import { CONTROLS } from "../parts/messages.js";
import { outlet } from "../parts/outlet.js";
import { color } from "../parts/theme.js";
import { counted, weightOf, whole } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { upload } from "../service/files.js";
import { sendJson, viewPath } from "../service/requests.js";
import { isScored, mergesGroups } from "../service/shapes.js";

const TRUTHS = [
  ["matches", "a true pair"],
  ["labels", "a pair, with 1 or 0"],
  ["entities", "a vertex and its true entity"],
];
// A measure's name, its field, and the colour and dashes of its line.
const MEASURES = [
  ["Precision", "precision", "warm", "dash"],
  ["Recall", "recall", "soft", "dot"],
  ["F1", "f1", "accent", "solid"],
];
const CHART_HEIGHT = 320;
// A name has at most 64 letters, and a threshold may take 24.
const NAME_LETTERS_KEPT = 39;

const share = (number) => number.toFixed(3);

function plot({ sweep, own }, signal) {
  const rows = sweep.filter(({ threshold }) => threshold !== null).toSorted((a, b) => a.threshold - b.threshold);
  const line = ([name, measure, shade, dash]) => ({
    name,
    x: rows.map(({ threshold }) => threshold),
    y: rows.map((row) => row[measure]),
    mode: "lines+markers",
    line: { color: color(shade), dash, width: 2 },
    marker: { size: 5 },
    hovertemplate: "%{y:.3f}",
  });
  const present = () => ({
    type: "line",
    x0: own.threshold,
    x1: own.threshold,
    yref: "paper",
    y0: 0,
    y1: 1,
    line: { color: color("faint"), width: 1 },
    label: {
      text: "this view",
      textposition: "start",
      textangle: 0,
      xanchor: "left",
      yanchor: "bottom",
      font: { size: 11 },
    },
  });
  const drawing = chart("Precision, recall and F1 by threshold", CHART_HEIGHT, signal);
  drawing.draw(() => ({
    data: MEASURES.map(line),
    layout: {
      showlegend: true,
      legend: { orientation: "h", y: 1, yanchor: "bottom" },
      hovermode: "x unified",
      xaxis: { title: { text: "Threshold" } },
      yaxis: { range: [-0.03, 1.03] },
      shapes: own.threshold === null ? [] : [present()],
    },
  }));
  return drawing.element;
}

function sweepTable({ sweep }) {
  const columns = ["Threshold", "Found", "Right", ...MEASURES.map(([name]) => name)].map((number) => ({ number }));
  const cells = (row) => [
    row.threshold === null ? "none" : weightOf(row.threshold),
    whole(row.found),
    whole(row.right),
    MEASURES.map(([, measure]) => share(row[measure])),
  ];
  const rows = sweep.map((row) => cells(row).flat());
  return h("details", {}, h("summary", {}, "The figures"), table("Thresholds", columns, rows));
}

/** A button that makes a view like this one, with another threshold. */
function adopter({ graph, view, algorithm }, threshold) {
  const place = outlet();
  const limit = mergesGroups(algorithm) ? "threshold" : view.prefer === "low" ? "max_weight" : "min_weight";
  const kept = Object.keys(algorithm.parameters.properties).map((name) => [name, view[name] ?? undefined]);
  const name = `${view.name.slice(0, NAME_LETTERS_KEPT)}-${threshold}`.replace("+", "");
  async function create() {
    const parameters = { ...Object.fromEntries(kept), seed: BigInt(view.seed), [limit]: threshold };
    await sendJson("PUT", viewPath(graph, name), { algorithm: algorithm.name, ...parameters });
    await catalog.refresh();
    const onward = h("a", { href: link("browse", { graph, view: name }) }, "Browse it");
    return notice("good", `The view ${name} is ready. `, onward);
  }
  const make = writeButton(`Make a view with the threshold ${weightOf(threshold)}`, () => place.show(create));
  place.clear(h("div", { class: "row" }, make));
  return place.element;
}

function report(subject, evaluation, signal) {
  const { own, best, unknown, notes, true_pairs: truePairs, version } = evaluation;
  const figures = tiles(
    {
      Precision: `${whole(own.right)} right of ${whole(own.found)} found`,
      Recall: `of ${counted(truePairs, "true pair")}`,
      F1: "of this view as it is",
      "Best threshold": `with an F1 of ${share(best.f1)}`,
    },
    {
      ...Object.fromEntries(MEASURES.map(([name, measure]) => [name, share(own[measure])])),
      "Best threshold": best.threshold === null ? "none" : weightOf(best.threshold),
    },
  );
  const missing = `${counted(unknown, "label is", "labels are")} not in the graph. Their true pairs count as missed.`;
  return region(
    "Quality",
    figures.element,
    unknown > 0 && notice("warning", missing),
    plot(evaluation, signal),
    sweepTable(evaluation),
    loadNotes(notes),
    best.f1 > own.f1 && best.threshold !== null && adopter(subject, best.threshold),
    soft(`At version ${version}.`),
  );
}

function open(subject) {
  const { V, signal } = subject;
  const [result, picker] = [outlet(signal), filePicker(choose, signal, "A table of labelled pairs or entities.")];
  const truth = choice(TRUTHS, { name: "truth", onchange: evaluate });
  const columns = ["source", "target", "weight"].map((name) => text({ name, placeholder: "automatic" }));
  const options = [...columns, yesOrNo({ name: "header" }), yesOrNo({ name: "bipartite" })];
  let file;

  function choose(chosen) {
    picker.show((file = chosen));
    evaluate();
  }

  function evaluate() {
    if (!file) return;
    const query = Object.fromEntries([truth, ...options].map(({ name, value }) => [name, value]));
    async function task(stop) {
      const [evaluation] = await Promise.all([
        upload("POST", `${V}/evaluate`, file, query, { signal: stop }),
        loadPlotly(),
      ]);
      return report(subject, evaluation, stop);
    }
    result.show(task, { working: "Trying the thresholds" });
  }

  picker.show(null);
  const hint = ({ name }) => name === "weight" && "The one with 1 or 0.";
  const more = h(
    "details",
    {},
    h("summary", {}, "How to read the file"),
    stack(
      h(
        "div",
        { class: "fields" },
        options.map((each) => field(CONTROLS[each.name], each, hint(each))),
      ),
      h("div", { class: "row" }, submit("Read it again")),
    ),
  );
  const fields = form(
    "stack",
    evaluate,
    picker.element,
    h("div", { class: "fields" }, field("Each row is", truth)),
    more,
  );
  return { element: stack(card(null, fields), result.element) };
}

export const quality = {
  title: "Quality",
  purpose: "Score a view against answers that you know, and find its best threshold.",
  about: "view",
  fits: isScored,
  needs: "a view that reads weights",
  open,
};
