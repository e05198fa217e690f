// Every graph and view, and what each costs.

import { link } from "../parts/address.js";
import { heading, soft, stack, table, tiles } from "../parts/blocks.js";
import { fill, h, setText, svg } from "../parts/dom.js";
import { errorLine } from "../parts/outlet.js";
import { brief, figure, size, whole } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { poll } from "../service/polling.js";
import { RATE_SECONDS, lastSeconds, rate, sum } from "../service/rates.js";
import { get, graphPath, viewPath } from "../service/requests.js";

const COLUMNS = [
  "View",
  "Algorithm",
  { number: "Queries" },
  { number: "Per second" },
  { number: "Mean probes" },
  { number: "Share of probes" },
];
const SPARK = { seconds: 60, height: 16 };

function sparkline(series) {
  const values = lastSeconds(series, "queries", SPARK.seconds);
  const top = Math.max(1, ...values);
  return values.map((value, at) => `${at},${SPARK.height - 1 - ((SPARK.height - 2) * value) / top}`).join(" ");
}

function viewRow(graph, view) {
  const href = link("counts", { graph, view: view.name });
  const [queries, perSecond, mean, percent] = [0, 1, 2, 3].map(() => h("span", {}, "–"));
  const [line, bar, over] = [svg("polyline"), h("span"), h("small", { class: "warning" })];
  const cells = [
    h("a", { href, class: "name" }, view.name),
    [
      h(
        "span",
        {},
        view.algorithm,
        " ",
        h("span", { class: view.local ? "tag local" : "tag" }, view.local ? "local" : "whole graph"),
      ),
      h("small", {}, view.guarantee),
    ],
    [queries, over],
    h(
      "span",
      { class: "gauge" },
      svg("svg", { class: "spark", width: SPARK.seconds, height: SPARK.height, "aria-hidden": "true" }, line),
      perSecond,
    ),
    mean,
    h("span", { class: "gauge" }, h("span", { class: "meter" }, bar), percent),
  ];

  function show(stats, share) {
    setText(queries, whole(stats.queries));
    setText(over, stats.over_budget ? `${whole(stats.over_budget)} over budget` : "");
    setText(perSecond, figure(rate(stats.series, "queries")));
    setText(mean, view.local && stats.queries ? figure(stats.probes.mean) : "–");
    setText(percent, share ? `${share < 0.01 ? "<1" : Math.round(100 * share)}%` : "–");
    line.setAttribute("points", sparkline(stats.series));
    bar.style.width = `${100 * share}%`;
  }

  return { cells, show, href, name: `${graph} / ${view.name}`, V: viewPath(graph, view.name) };
}

function graphCard(name, views) {
  const rows = views.map((view) => viewRow(name, view));
  const facts = soft();
  const onward = (page, words) => h("a", { class: "button", href: link(page, { graph: name }) }, words);
  const element = h(
    "section",
    { class: "card stack views", "aria-label": name },
    heading(
      h("a", { href: link("graph", { graph: name }) }, name),
      facts,
      h("div", { class: "row small actions" }, onward("browse", "Browse"), onward("ask", "Ask")),
    ),
    rows.length
      ? table(
          `Views of ${name}`,
          COLUMNS,
          rows.map(({ cells }) => cells),
        )
      : soft("No views."),
  );
  return { name, element, rows, show: (graph) => setText(facts, `${size(graph)}, version ${graph.version}`) };
}

/** Null for what has been deleted since the graphs were read. */
const unlessGone = (reading) =>
  reading.catch((error) => (error.code?.endsWith("-not-found") ? null : Promise.reject(error)));

function open({ signal }) {
  const summary = tiles({
    Graphs: "in this service",
    "Queries per second": `over the last ${RATE_SECONDS} seconds`,
    "Probes per second": "a probe reads one neighbour or one degree",
    "Costliest view": "most probes in the last 10 minutes",
  });
  const [list, errors] = [stack(), errorLine()];
  let cards = new Map();

  /** A card stays while its views are the same, and so does the focus in it. */
  async function showGraphs(graphs) {
    const kept = new Map();
    for (const graph of graphs) {
      const { views } = (await unlessGone(get(`${graphPath(graph.name)}/views`, {}, signal))) ?? { views: [] };
      const key = JSON.stringify([graph.name, views]);
      kept.set(key, cards.get(key) ?? graphCard(graph.name, views));
      kept.get(key).show(graph);
    }
    if (String([...kept.keys()]) !== String([...cards.keys()]) || list.children.length !== kept.size)
      fill(
        list,
        [...kept.values()].map(({ element }) => element),
      );
    cards = kept;
    // A graph may have been deleted while the views were read.
    dropRemoved();
  }

  async function showCounts(rows) {
    const read = [];
    for (const row of rows) {
      const stats = await unlessGone(get(`${row.V}/stats`, {}, signal));
      if (stats) read.push({ row, stats, probes: sum(stats.series.map((tick) => tick.probes)) });
    }
    const probes = sum(read.map((each) => each.probes));
    for (const each of read) each.row.show(each.stats, probes && each.probes / probes);
    const series = read.flatMap(({ stats }) => stats.series);
    const costliest = probes && read.reduce((a, b) => (b.probes > a.probes ? b : a)).row;
    summary.set({
      "Queries per second": figure(rate(series, "queries")),
      "Probes per second": brief(rate(series, "probes")),
      "Costliest view": costliest ? h("a", { href: costliest.href }, costliest.name) : "–",
    });
  }

  async function refresh() {
    await showGraphs(catalog.graphs);
    const rows = [...cards.values()].flatMap((card) => card.rows);
    await showCounts(rows);
    errors.show(null);
    return rows.length + cards.size / 4;
  }

  function dropRemoved() {
    for (const { name, element } of cards.values()) if (!catalog.graph(name)) element.remove();
    summary.set({ Graphs: whole(catalog.graphs.length) });
  }

  catalog.addEventListener("read", dropRemoved, { signal });
  poll(refresh, errors.show, signal);
  return { element: stack(errors.element, summary.element, list) };
}

export const overview = {
  title: "Overview",
  purpose:
    "A view is an algorithm on a graph. A local one answers “is this edge matched?” by reading only the edges near it, so the graph is never solved.",
  open,
};
