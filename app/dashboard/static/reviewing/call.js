// One close call, as it is shown.

import { bareLink, linkWithin } from "../browsing/pairs.js";
import { recordLine, recordTable } from "../browsing/records.js";
import { soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { pair, weightOf } from "../parts/words.js";
import { isClustering } from "../service/shapes.js";

function replacements({ u, v, instead, records }) {
  if (!instead.length) return soft("If they are different, nothing takes this pair's place.");
  const isOther = (end) => ![u, v].map(String).includes(String(end));
  const entry = ([a, b, weight]) => {
    const lines = [a, b].filter(isOther).map((end) => recordLine(records.get(String(end))));
    return h("li", {}, pair(a, b), h("span", { class: "soft" }, `, weight ${weightOf(weight)}`), lines);
  };
  return h(
    "div",
    {},
    soft("If they are different, the view chooses instead:"),
    h("ul", { class: "bullets", "aria-label": "Instead" }, instead.map(entry)),
  );
}

/** Gives what stands `above` the buttons, and `below` them. */
export function callParts({ algorithm }, call) {
  const { u, v, weight, margin, member, records } = call;
  const standing = isClustering(algorithm) ? (member ? "In one cluster" : "In two clusters") : "Paired";
  const facts = h(
    "p",
    { class: "facts" },
    h("strong", {}, `${standing} now`),
    h("span", {}, `Weight ${weightOf(weight)}`),
    h("span", {}, `Margin ${weightOf(Number(margin.toFixed(9)))}`),
    h("a", { href: linkWithin("ask", { u, v }) }, "Why?"),
  );
  const both = [u, v].map((end) => records.get(String(end)));
  return {
    above: [facts, recordTable([u, v].map(bareLink), both)],
    below: !isClustering(algorithm) && replacements(call),
  };
}
