// A sensitivity report: the measured change, beside its bounds.

import { address, link, pose } from "../parts/address.js";
import { card, notice, soft, stack, table } from "../parts/blocks.js";
import { chart, loadPlotly } from "../parts/chart.js";
import { h } from "../parts/dom.js";
import { choice, field, form, submit, text } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { color } from "../parts/theme.js";
import { counted, figure } from "../parts/words.js";
import { numeric } from "../service/json.js";
import { sendJson } from "../service/requests.js";

const DEFAULTS = { samples: "1000", removals: "1", seeds: "all", confidence: "0.95" };
const ELEMENTS = {
  edge: ["edge", "edges"],
  vertex: ["vertex", "vertices"],
  cluster: ["membership of a cluster", "memberships of clusters"],
};
/** The word for what the size of a solution counts. */
export function sizeUnit(size, { element, fields }) {
  const others = element === "cluster" ? ["cluster", "clusters"] : ELEMENTS[element];
  return (fields.includes("partner") ? ["pair", "pairs"] : others)[size === 1 ? 0 : 1];
}

function figuresOf(report) {
  const proven = report.proven === null ? null : { value: report.proven };
  return [
    ["Measured change", report.measured, "What really changed when edges were removed in trials."],
    ["Proven bound", proven, "A formula that holds for the mean over all seeds. One seed may measure more."],
    [
      "Bound from deciding edges",
      report.decisive_bound,
      "The tightest bound. It counts the edges that an answer was built on, and not those that were only ruled out.",
    ],
    [
      "Bound from dependencies",
      report.dependency_bound,
      "An answer can change only if an edge that it depends on goes. This counts those edges.",
    ],
    [
      "Bound from probes",
      report.query_bound,
      "The same, counting all that a query reads. It is looser, and needs only the query counts.",
    ],
  ]
    .filter(([, estimate]) => estimate)
    .map(([name, estimate, meaning]) => ({ name, meaning, low: estimate.value, high: estimate.value, ...estimate }));
}

const isAll = (typed) => typed.trim().toLowerCase() === "all";

/** A number of samples as it was typed, for a request. */
export const samplesOf = (typed) => (isAll(typed) ? "all" : numeric(typed));

/** For a report that was asked for all samples. */
function whyNotExact({ seeds, removals }, report) {
  const causes = [
    !seeds && "there are too many seeds to try them all",
    removals > 1 && `there are too many ways to remove ${figure(removals)} edges to try them all`,
    report.over_budget > 0 && "some samples passed the view's budget",
  ];
  const exact = link("sensitivity", { ...address().params, samples: "all", seeds: "own", removals: 1 });
  return notice(
    "warning",
    `This report is not exact, because ${causes.filter(Boolean).join(", and ")}. `,
    (!seeds || removals > 1) && h("a", { href: exact }, "Run it for one edge and the view's own seed"),
  );
}

function sizeWords({ value, low, high }, algorithm) {
  const size = `${figure(value)} ${sizeUnit(value, algorithm)}`;
  return `For scale, the solution has ${high > low ? `about ${size} (${figure(low)} to ${figure(high)})` : size}.`;
}

function plot(figures, unit, narrow) {
  const values = figures.map(({ value }) => value);
  const log = Math.min(...figures.map(({ low }) => low)) > 0 && Math.max(...values) > 10 * Math.min(...values);
  const fewDecades = !narrow && Math.max(...values) < 1000 * Math.min(...values);
  const trace = ({ name, value, low, high }, at) => ({
    x: [value],
    y: [narrow ? name.replace(/ (?=\w+$)/, "<br>") : name],
    mode: "markers",
    cliponaxis: false,
    marker: { size: 9, color: color(at ? "soft" : "accent"), symbol: at ? "diamond" : "circle" },
    error_x: {
      array: [high - value],
      arrayminus: [value - low],
      visible: high > low,
      color: color(at ? "soft" : "accent"),
      width: 6,
    },
    hovertemplate: `${name}: ${figure(value)}<extra></extra>`,
  });
  const scale = log ? { type: "log", dtick: fewDecades ? "D2" : 1, tickformat: ",~g" } : { rangemode: "tozero" };
  const title = `${narrow ? "change" : `${unit} that change`}${log ? ", on a log scale" : ""}`;
  return {
    data: figures.map(trace),
    layout: {
      xaxis: { ...scale, showgrid: true, title: { text: title } },
      yaxis: { range: [figures.length - 0.5, -0.5], tickfont: { color: color("ink"), size: 13 } },
    },
  };
}

/** `asked` is the body of the request. */
function reportCard({ view, algorithm }, asked, report, signal) {
  const [figures, [one, unit]] = [figuresOf(report), ELEMENTS[algorithm.element]];
  const change = figure(report.measured.value);
  const going = Number(asked.removals) === 1 ? "one random edge goes" : `${figure(asked.removals)} random edges go`;
  const whose = asked.seeds
    ? `For this view's own seed, ${view.seed}.`
    : "The mean over all seeds: each sample draws its own.";
  const level = `${figure(100 * asked.confidence)}% interval`;
  const interval = ({ low, high }) => (high > low ? `${figure(low)} to ${figure(high)}` : "exact");
  const drawing = chart("The measured change and its bounds", 70 + 44 * figures.length, signal);
  drawing.draw((width) => plot(figures, unit, width < 500));
  return h(
    "section",
    { class: "card stack report", "aria-label": "Report" },
    h(
      "h2",
      { class: "finding" },
      `When ${going}, `,
      h("strong", {}, change),
      ` ${change === "1" ? `${one} enters or leaves` : `${unit} enter or leave`} the solution, on average.`,
    ),
    soft(
      `${whose} ${report.exact ? "Exact, from" : "From"} ${counted(report.samples, "sample")}, at version ${report.version}. `,
      report.size && sizeWords(report.size, algorithm),
    ),
    asked.samples === "all" && !report.exact && whyNotExact(asked, report),
    report.over_budget > 0 &&
      notice(
        "warning",
        `${counted(report.over_budget, "sample")} passed the budget. They count as the worst case, which makes these figures larger.`,
      ),
    drawing.element,
    table(
      "Figures",
      ["Figure", { number: "Value" }, { number: level }],
      figures.map((each) => [[each.name, h("small", {}, each.meaning)], figure(each.value), interval(each)]),
    ),
    soft(
      report.mean_probes
        ? `A query took ${figure(report.mean_probes.value)} probes on average (${interval(report.mean_probes)}). An answer that reads little can change only rarely.`
        : `${view.algorithm} solves the whole graph, so it has no bounds from probes.`,
    ),
  );
}

function open(subject) {
  const { view, V, signal } = subject;
  const inputs = {
    removals: text({ required: true, inputmode: "numeric" }),
    // Only one seed can be tried in full, so that is what "all" most likely means.
    samples: text({ required: true, oninput: ({ target }) => isAll(target.value) && (inputs.seeds.value = "own") }),
    seeds: choice([
      ["all", "All seeds"],
      ["own", "The view's own"],
    ]),
    confidence: choice([
      ["0.9", "90%"],
      ["0.95", "95%"],
      ["0.99", "99%"],
    ]),
  };
  const result = outlet(signal);
  const options = form(
    "row",
    () => pose(Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, input.value]))),
    field("Edges removed at once", inputs.removals),
    field("Samples, or “all”", inputs.samples),
    field("Seed", inputs.seeds),
    field("Confidence", inputs.confidence),
    submit("Run the report"),
  );
  const invitation = h(
    "div",
    { class: "blank" },
    h("strong", {}, "How much does the solution move when an edge goes?"),
    soft("A report removes random edges in trials, and counts what changes. The graph itself stays as it is."),
  );

  function update(params) {
    const asked = { ...DEFAULTS, ...(isAll(params.samples ?? "") && { seeds: "own" }), ...params };
    for (const [name, input] of Object.entries(inputs)) input.value = asked[name];
    if (!params.samples) return result.clear(invitation);
    const body = {
      samples: samplesOf(asked.samples),
      removals: numeric(asked.removals) ?? 1,
      confidence: numeric(asked.confidence),
      seeds: asked.seeds === "own" ? [BigInt(view.seed)] : undefined,
    };
    const run = async (stop) => {
      const [report] = await Promise.all([sendJson("POST", `${V}/sensitivity`, body, { signal: stop }), loadPlotly()]);
      return reportCard(subject, body, report, stop);
    };
    result.keepShowing(run, { working: "Running the report" });
  }

  return { element: stack(card(null, options), result.element), update };
}

export const sensitivity = {
  title: "Sensitivity",
  purpose: "How stable the solution is: the change that removing an edge makes, measured and bounded.",
  about: "view",
  open,
};
