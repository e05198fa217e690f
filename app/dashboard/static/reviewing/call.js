// One close call, as it is shown.

import { bareLink, linkWithin } from "../browsing/pairs.js";
import { recordLine, recordTable } from "../browsing/records.js";
import { link } from "../parts/address.js";
import { soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { pair, weightOf } from "../parts/words.js";
import { isClustering } from "../service/shapes.js";

const MARGIN = "The least change in weight that would flip this answer.";

function replacements({ u, v, instead, records }) {
  if (!instead.length) return soft("If they are different, nothing takes this pair's place.");
  const isOther = (end) => ![u, v].map(String).includes(String(end));
  const entry = ([a, b, weight]) => {
    const lines = [a, b].filter(isOther).map((end) => recordLine(records.get(String(end)), end));
    return h("li", {}, pair(a, b), h("span", { class: "soft" }, `, weight ${weightOf(weight)}`), lines);
  };
  return h(
    "div",
    {},
    soft("If they are different, the view chooses instead:"),
    h("ul", { class: "bullets", "aria-label": "Instead" }, instead.map(entry)),
  );
}

export function closeCall({ graph, algorithm }, call) {
  const { u, v, weight, margin, member, records } = call;
  const standing = isClustering(algorithm) ? (member ? "In one cluster" : "In two clusters") : "Paired";
  const facts = h(
    "p",
    { class: "facts" },
    h("strong", {}, `${standing} now`),
    h("span", {}, `Weight ${weightOf(weight)}`),
    h("span", { title: MARGIN }, `Margin ${weightOf(Number(margin.toFixed(9)))}`),
    h("a", { href: linkWithin("ask", { u, v }) }, "Why?"),
  );
  const both = [u, v].map((end) => records.get(String(end)));
  const offer = h("a", { class: "writes", href: link("records", { graph }) }, "Load records");
  return [
    h("div", {}, facts, recordTable([u, v].map(bareLink), both)),
    !both.some(Boolean) && soft("These two have no records. ", offer),
    !isClustering(algorithm) && replacements(call),
  ];
}
