// How many partners each vertex has in a scored matching, with the short ones first, and holding the present plan.

import { PageReader, pageLinks } from "../browsing/paging.js";
import { linkWithin, vertexLink } from "../browsing/pairs.js";
import { atVersion } from "../browsing/versions.js";
import { tryWrite } from "../editing/commit.js";
import { counts } from "../editing/effects.js";
import { applied } from "../editing/undo.js";
import { address, pose } from "../parts/address.js";
import { card, heading, inPortions, notice, region, soft, stack, table, tableRow } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { downloads } from "../parts/downloads.js";
import { button, choice } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { totalOf, weightOf, whole } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { get, sendJson } from "../service/requests.js";
import { honoursCapacities, honoursMinimums } from "../service/shapes.js";
import { sidesOf } from "../service/sides.js";

const COLUMNS = ["Vertex", ...["Partners", "Minimum", "Capacity", "Weight", "Best"].map((number) => ({ number })), ""];
const MOST_SHORT = 1000;
const FIRST_SHORT = 10;
const PORTION = 20;

function workloadTable(name, workloads, first = PORTION) {
  const row = ({ v, count, minimum, capacity, weight, best }) =>
    tableRow(COLUMNS, [
      vertexLink(v),
      h("strong", { class: count < minimum && "warning" }, whole(count)),
      whole(minimum),
      whole(capacity),
      totalOf(weight),
      best === null ? "–" : weightOf(best),
      h("a", { href: linkWithin("ask", { v }) }, "Why?"),
    ]);
  const element = table(name, COLUMNS, []);
  element.classList.add("pairs", "workloads");
  inPortions(element.querySelector("tbody"), workloads, row, first, { portion: PORTION, holder: element });
  return element;
}

function shortCard({ workloads, next }) {
  if (!workloads.length) return notice("good", "No vertex is short of its minimum.");
  const lacking = ({ minimum, count }) => minimum - count;
  return region(
    "Short",
    heading("Short of their minimum", soft(`${next === null ? "" : "The first "}${whole(workloads.length)}`)),
    workloadTable(
      "Short",
      workloads.toSorted((a, b) => lacking(b) - lacking(a)),
      FIRST_SHORT,
    ),
  );
}

function sideFilter(sides, side = "") {
  const onchange = () => pose({ side: list.value, version: address().params.version });
  const options = [["", "Both sides"], ...sides.map((each) => [each, each])];
  const list = choice(options, { "aria-label": "Side", class: "compact", onchange });
  list.value = side;
  return list;
}

function holdCard({ graph, view, V, signal }) {
  const result = outlet(signal);
  const write = (terms, how) => sendJson("POST", `${V}/hold`, { ...terms, views: [] }, how);
  const done = (stored, trial) => applied({ graph, view: view.name }, trial, stored);
  async function dryRun(stop) {
    const { trial, offer } = await tryWrite(
      { graph, words: "Hold this plan", write, done, again: start },
      { signal: stop },
    );
    if (!counts(trial).length) return notice("plain", "This plan is held already.");
    return [h("p", {}, `${counts(trial).join(", ")}. The plan itself stays as it is.`), offer];
  }
  const start = () => result.show(dryRun, { working: "Working out what would change" });
  const effect = view.switching_cost
    ? `When the weights change, a held pair counts as ${weightOf(view.switching_cost)} better than its weight.`
    : `${view.name} has no switching_cost, so holding makes no difference to it. A view that has one keeps held pairs.`;
  return card(
    "Hold the present plan",
    soft(effect),
    h("div", { class: "row" }, button("Dry run", start)),
    result.element,
  );
}

async function open(subject) {
  const { graph, view, algorithm, V, signal } = subject;
  const [result, reader, path] = [outlet(signal), new PageReader(), `${V}/workloads`];
  const sides = await sidesOf(graph, signal);

  async function read({ side, page: number }, version, stop) {
    const page = await reader.read(path, { side, version }, number, stop);
    const query = { side, version: page.version };
    const showsShort = honoursMinimums(algorithm) && page.number === 1;
    const content = [
      showsShort && shortCard(await get(path, { ...query, short: true, limit: MOST_SHORT }, stop)),
      region(
        "Workloads",
        heading("All vertices", sides.length > 0 && sideFilter(sides, side), pageLinks(page)),
        workloadTable("Workloads", page.workloads),
        downloads("Download the workloads", path, `${graph}-${view.name}-workloads`, query),
        downloads("Download the pairs", `${V}/solution`, `${graph}-${view.name}`, { version: page.version }),
      ),
    ];
    return { version: page.version, content };
  }

  function update(params, quietly) {
    const task = (stop) =>
      atVersion(
        graph,
        params.version,
        (at) => read(params, at, stop),
        stop,
        () => reader.forget(),
      );
    result.keepShowing(task, { working: "Reading", quietly });
  }

  function showEdited() {
    reader.forget();
    update(address().params, true);
  }

  catalog.addEventListener("edited", showEdited, { signal });
  return { element: stack(result.element, !catalog.isAttached(graph) && holdCard(subject)), update };
}

export const workloads = {
  title: "Workloads",
  purpose: "How many partners each vertex has, beside its minimum and its capacity.",
  about: "view",
  fits: honoursCapacities,
  needs: "a scored matching",
  open,
};
