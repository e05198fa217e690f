// One vertex: what the view says of it, and its neighbours.

import { capacityControl } from "../editing/controls.js";
import { heading, region, soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { failure } from "../parts/outlet.js";
import { counted, label, whole } from "../parts/words.js";
import { get } from "../service/requests.js";
import { clusterCard, partnersCard, partnersOf } from "./company.js";
import { pageLinks } from "./paging.js";
import { bareLink, linkWithin, pairTable, vertexLink } from "./pairs.js";
import { recordsAbout } from "./records.js";

// The service lists neighbours by label, so only a list that is read whole can be put in order of weight.
// Past this many, that waits until the person asks for it.
const MOST_READ_UNASKED = 20_000;
const PER_READ = 20_000;

function standing({ view, algorithm }, answer) {
  if (algorithm.fields.includes("cluster")) return ["In the cluster ", bareLink(answer.cluster)];
  if (!algorithm.fields.includes("partner")) return `${answer.member ? "In" : "Not in"} the solution of ${view.name}`;
  return `${partnersOf(answer).length ? counted(partnersOf(answer).length, "partner") : "No partner"} in ${view.name}`;
}

/** All the neighbours, best first. For a hub, a page of them by label, unless `order` is "best". */
async function neighborsOf({ G, view }, reader, { v, page, version, order }, signal) {
  const row = await reader.read(`${G}/neighbors`, { v, version }, page, signal);
  if (row.degree > MOST_READ_UNASKED && order !== "best") return row;
  const pages = row.number === 1 ? [row] : [];
  while (pages.at(-1)?.next !== null) {
    const query = { v, version: row.version, limit: PER_READ, after: pages.at(-1)?.next };
    pages.push(await get(`${G}/neighbors`, query, signal));
  }
  const cost = ({ weight }) => (weight === null ? Number.MAX_VALUE : view.prefer === "low" ? weight : -weight);
  const neighbors = pages.flatMap((each) => each.neighbors).sort((a, b) => cost(a) - cost(b));
  return { ...row, number: 1, next: null, neighbors };
}

function neighborsCard(subject, row, partners, signal) {
  const isPartner = (v) => partners.some((partner) => String(partner) === String(v));
  const pairs = row.neighbors.map((state) => ({
    ends: [row.v, state.v],
    cells: [[vertexLink(state.v), isPartner(state.v) && [" ", h("span", { class: "tag local" }, "partner")]]],
    state,
  }));
  const listing = { name: "Neighbours", headings: ["Neighbour"], pairs, version: row.version };
  const sort = h("a", { href: linkWithin("browse", { v: row.v, order: "best" }) }, "Put the best first");
  return region(
    "Neighbours",
    heading("Neighbours", soft(pageLinks(row) ? ["By label. ", sort] : "Best first"), pageLinks(row)),
    pairs.length ? pairTable(subject, listing, signal) : soft("It has no edges."),
  );
}

/** Gives the `version` that was read, and the `content`. */
export async function vertexCards(subject, reader, params, signal) {
  const [{ graph, algorithm, V }, { v }] = [subject, params];
  const row = await neighborsOf(subject, reader, params, signal);
  // The neighbours are worth showing even if the view cannot answer, as when a query passes its budget.
  let answer, refusal;
  try {
    if (algorithm.vertex) answer = await get(`${V}/vertex`, { v, version: row.version }, signal);
  } catch (error) {
    signal.throwIfAborted();
    refusal = failure(error);
  }
  const partners = answer ? partnersOf(answer) : [];
  const summary = region(
    "Vertex",
    heading(
      h("span", { class: "finding" }, label(row.v)),
      h("div", { class: "actions" }, capacityControl(graph, row, signal)),
    ),
    h(
      "p",
      { class: "facts" },
      answer && h("span", {}, standing(subject, answer)),
      h("span", {}, counted(row.degree, "edge")),
      row.capacity !== null && h("span", {}, `Capacity ${whole(row.capacity)}`),
      h("span", {}, `Version ${row.version}`),
      answer && h("a", { href: linkWithin("ask", { v }) }, "Why?"),
    ),
    await recordsAbout(graph, [row.v]),
    refusal,
  );
  const content = [
    summary,
    partners.length > 0 && partnersCard(subject, answer, signal),
    answer && algorithm.element === "cluster" && clusterCard(subject, answer, signal),
    neighborsCard(subject, row, partners, signal),
  ];
  return { version: row.version, content };
}
