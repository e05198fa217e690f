// A graph's views side by side: what each finds, what it costs, and how much it moves.

import { MOST_COUNTED } from "../editing/effects.js";
import { link, pose } from "../parts/address.js";
import { card, notice, soft, stack } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { checkbox, field, form, submit, text } from "../parts/fields.js";
import { failure, outlet, reveal } from "../parts/outlet.js";
import { counted, figure, settings } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { Problem, get, sendJson, viewPath } from "../service/requests.js";
import { samplesOf, sizeUnit } from "./sensitivity.js";

const DEFAULT_SAMPLES = "1000";

// A row's name, its meaning, the route that gives it, and the field of that route's reply.
const ROWS = [
  ["Size", "What the solution has.", "estimate", "size"],
  ["Total weight", "Of a scored matching's pairs.", "estimate", "weight"],
  ["Probes", "Of one query, on average.", "sensitivity", "mean_probes"],
  ["Change per deletion", "What enters or leaves when a random edge goes.", "sensitivity", "measured"],
  ["Bound from deciding edges", "The tightest bound on that change.", "sensitivity", "decisive_bound"],
  ["Bound from dependencies", "From all that an answer depends on.", "sensitivity", "dependency_bound"],
  ["Bound from probes", "From all that a query reads.", "sensitivity", "query_bound"],
  ["Proven bound", "On the mean over all seeds.", "sensitivity", "proven"],
];

const signed = (number) => (number < 0 ? `-${figure(-number)}` : figure(number));

// Two views' total weights often differ only in a late digit.
const inFull = (number) => Number(number).toLocaleString("en-US", { maximumSignificantDigits: 12 });

/** `reply` is undefined until it has come, and a `Problem` if the request was refused. */
function cell(reply, name, algorithm) {
  if (reply === undefined) return h("small", {}, "not measured yet");
  if (reply instanceof Problem) return h("small", {}, "see below");
  if (reply[name] === null) return "–";
  if (name === "proven") return h("strong", {}, figure(reply.proven));
  const { value, low, high } = reply[name];
  return [
    h("strong", {}, name === "weight" && high === low ? inFull(value) : signed(value)),
    name === "size" && ` ${sizeUnit(value, algorithm)}`,
    h("small", {}, high > low ? `${signed(low)} to ${signed(high)}` : "exact"),
  ];
}

function grid(graph, columns) {
  const head = ({ view }) =>
    h(
      "th",
      { scope: "col", class: "number" },
      h("a", { href: link("ask", { graph, view: view.name }) }, view.name),
      h("small", {}, view.algorithm),
      h("div", { class: "settings" }, settings({ ...view, budget: null })),
    );
  const row = ([title, meaning, route, name]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, title, h("small", {}, meaning)),
      columns.map(({ replies, algorithm }) => h("td", { class: "number" }, cell(replies[route], name, algorithm))),
    );
  const heads = h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Figure"), columns.map(head)));
  const table = h("table", { "aria-label": "Views compared" }, heads, h("tbody", {}, ROWS.map(row)));
  return h("div", { class: "scroll", tabindex: 0 }, table);
}

function troubles({ view, replies }) {
  const refusals = Object.values(replies).filter((reply) => reply instanceof Problem);
  const lines = [...new Map(refusals.map((problem) => [problem.message, failure(problem)])).values()];
  for (const line of lines) line.prepend(h("strong", {}, `${view.name}: `));
  const overBudget = Math.max(0, ...Object.values(replies).map((reply) => reply.over_budget ?? 0));
  const widened = `${view.name}: ${counted(overBudget, "sample")} passed the budget, which makes its figures less certain and its bounds larger.`;
  return [lines, overBudget > 0 && notice("warning", widened)];
}

function comparison(graph, columns) {
  const replies = columns.flatMap((column) => Object.values(column.replies));
  const versions = [...new Set(replies.map(({ version }) => version))].filter((version) => version !== undefined);
  const between = `versions ${Math.min(...versions)} to ${Math.max(...versions)}`;
  return h(
    "section",
    { class: "card stack comparison", "aria-label": "Comparison" },
    grid(graph, columns),
    columns.map(troubles),
    versions.length > 1 && notice("warning", `The graph was edited meanwhile: these are of ${between}. Compare again.`),
    soft(
      versions.length === 1 && `At version ${versions[0]}. `,
      "Each view is measured with its own seed. Under a figure is its 95% interval, and a dash means that the view has no such figure. A vertex that changes cluster counts twice.",
    ),
  );
}

/** One request at a time, the quick ones first. A view that is refused does not keep the others from being measured. */
async function measure(graph, columns, asked, onReply, signal) {
  const { vertices, edges } = catalog.graph(graph) ?? {};
  for (const [route, population] of Object.entries({ estimate: vertices, sensitivity: edges })) {
    // To try everything once is then no more work than the samples are, and is exact.
    const isCheap = population <= asked || (route === "estimate" && population <= MOST_COUNTED);
    const samples = typeof asked === "bigint" && population && isCheap ? "all" : asked;
    for (const { view, replies } of columns.toSorted((a, b) => b.view.local - a.view.local)) {
      const body = { samples, seeds: route === "sensitivity" ? [BigInt(view.seed)] : undefined };
      try {
        replies[route] = await sendJson("POST", `${viewPath(graph, view.name)}/${route}`, body, { signal });
      } catch (error) {
        if (!(error instanceof Problem) || error.passing) throw error;
        replies[route] = error;
      }
      signal.throwIfAborted();
      onReply();
    }
  }
}

async function open({ graph, algorithms, G, signal }) {
  const { views } = await get(`${G}/views`, {}, signal);
  if (!views.length) return { element: notice("plain", `${graph} has no views to compare. Create some first.`) };
  const ticks = new Map(views.map(({ name }) => [name, checkbox()]));
  const samples = text({ required: true });
  const [progress, result] = [outlet(signal), h("div", { class: "outlet stack" })];

  function choose() {
    const names = [...ticks.keys()].filter((name) => ticks.get(name).checked);
    if (names.length) pose({ views: names.join(","), samples: samples.value });
    else progress.show(async () => h("p", { class: "notice error", role: "alert" }, "Tick at least one view."));
  }

  const options = form(
    "stack",
    choose,
    h(
      "fieldset",
      { class: "compared-views" },
      h("legend", {}, "Views"),
      [...ticks].map(([name, tick]) => field(name, tick)),
    ),
    h("div", { class: "row" }, field("Samples, or “all”", samples), submit("Compare")),
  );
  const invitation = h(
    "div",
    { class: "blank" },
    h("strong", {}, "Which view finds the most, for the fewest probes, and moves the least?"),
    soft("A view that is not local solves the graph again for each sample, so give it few on a large graph."),
  );

  function update(params) {
    const names = params.views?.split(",") ?? [...ticks.keys()];
    for (const [name, tick] of ticks) tick.checked = names.includes(name);
    samples.value = params.samples ?? DEFAULT_SAMPLES;
    fill(result);
    if (!params.views) return progress.clear(invitation);
    const [count, gone] = [samplesOf(samples.value), names.filter((name) => !ticks.has(name))];
    const algorithmOf = (view) => algorithms.find(({ name }) => name === view.algorithm);
    const run = async (stop) => {
      const chosen = views.filter(({ name }) => names.includes(name));
      const columns = chosen.map((view) => ({ view, algorithm: algorithmOf(view), replies: {} }));
      await measure(graph, columns, count, () => fill(result, comparison(graph, columns)), stop);
      return gone.length > 0 && notice("warning", `${graph} has no view named ${gone.join(" or ")}.`);
    };
    progress.clear();
    progress.keepShowing(run, { working: "Measuring the views" }).then(() => reveal(result));
  }

  return { element: stack(card(null, options), progress.element, result), update };
}

export const compare = {
  title: "Compare",
  purpose: "Views side by side: what each finds, what a query costs, and how much a deletion changes.",
  about: "graph",
  open,
};
