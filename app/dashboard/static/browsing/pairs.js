// Vertices as links, and pairs with their weights, marks and corrections.

import { pairControls } from "../editing/controls.js";
import { address, link } from "../parts/address.js";
import { inPortions, table, tableRow } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { label, weightOf } from "../parts/words.js";
import { pairState } from "../service/pairs.js";
import { Problem } from "../service/requests.js";
import { withRecords } from "./records.js";

const FIRST_ROWS = 20;

/** A link that keeps the graph, the view and any version that the address names. */
export function linkWithin(page, question) {
  const { graph, view, version } = address().params;
  return link(page, { graph, view, ...question, version });
}

export const bareLink = (v) => h("a", { href: linkWithin("browse", { v }) }, label(v));

/** The link, with the vertex's record under it. */
export const vertexLink = (v) => withRecords(bareLink(v), v);

export const markTag = (mark) => mark && h("span", { class: `tag ${mark}` }, mark);

/** The places for a pair's `weight`, `mark` and `controls`. If its `state` is not given, they fill when it is read. */
export function pairFacts({ graph, G }, ends, { version, state }, signal) {
  const places = { weight: h("span"), mark: h("span"), controls: h("div") };
  function show(known) {
    fill(places.weight, known.weight === null ? h("span", { class: "soft" }, "no edge") : weightOf(known.weight));
    fill(places.mark, markTag(known.mark));
    fill(places.controls, pairControls(graph, ends, known, version, signal));
  }
  // The pair itself is worth showing even where the graph cannot list a vertex's neighbours.
  const leaveEmpty = (error) => error instanceof Problem || signal.aborted || reportError(error);
  if (state) show(state);
  else pairState(G, ends, version, signal).then(show, leaveEmpty);
  return places;
}

/**
 * A table with a row for each of `pairs`, which is `{ ends, cells, state }`. `headings` are those of the `cells`, and
 * the weight, the mark and the corrections follow them.
 */
export function pairTable(subject, { name, headings, pairs, version }, signal) {
  const columns = [...headings, { number: "Weight" }, "Mark", ""];
  function cellsOf({ ends, cells, state }) {
    const { weight, mark, controls } = pairFacts(subject, ends, { version, state }, signal);
    const isAskable = subject.algorithm.edge && (state?.weight !== null || subject.algorithm.element === "cluster");
    const why = isAskable && h("a", { href: linkWithin("ask", { u: ends[0], v: ends[1] }) }, "Why?");
    return [...cells, weight, mark, h("div", { class: "row-actions" }, controls, why)];
  }
  const element = table(name, columns, []);
  element.classList.add("pairs");
  const row = (each) => tableRow(columns, cellsOf(each));
  inPortions(element.querySelector("tbody"), pairs, row, FIRST_ROWS, { portion: FIRST_ROWS, holder: element });
  return element;
}
