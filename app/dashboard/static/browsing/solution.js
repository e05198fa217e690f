// A view's solution: a page of its pairs, vertices or clusters, and its estimated size.

import { MOST_COUNTED } from "../editing/effects.js";
import { address, pose } from "../parts/address.js";
import { heading, region, soft, table } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { choice } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { counted, weightOf, whole } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { sendJson, withQuery } from "../service/requests.js";
import { PAGE_ITEMS, pageLinks } from "./paging.js";
import { bareLink, linkWithin, pairTable, vertexLink } from "./pairs.js";

const NOUNS = { edge: ["pair", "pairs"], vertex: ["vertex", "vertices"], cluster: ["cluster", "clusters"] };
const MEMBERS_SHOWN = 8;
const LEAST_SIZES = [1, 2, 3, 5, 10, 100];

/** What a solution is made of, in a word. */
export const elementsOf = (algorithm) => NOUNS[algorithm.element][1];

/** One estimate serves all the pages of a version. */
export function sizeEstimate({ graph, V, algorithm, signal }) {
  const place = outlet(signal);
  let estimated;
  async function estimate(version, stop) {
    const body = { samples: catalog.graph(graph).vertices <= MOST_COUNTED ? "all" : undefined };
    const path = withQuery(`${V}/estimate`, { version });
    const { size, weight, exact } = await sendJson("POST", path, body, { signal: stop });
    const noun = NOUNS[algorithm.element];
    if (exact)
      return soft(
        counted(Math.round(size.value), ...noun),
        weight && `, with a total weight of ${weightOf(weight.value)}`,
        ".",
      );
    const about = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 3 });
    const total = weight && `, with a total weight of about ${about(weight.value)}`;
    return soft(`About ${about(size.value)} ${noun[1]} (${about(size.low)} to ${about(size.high)})`, total, ".");
  }
  return (version) => {
    if (version !== estimated) place.keepShowing((stop) => estimate(version, stop), { quietly: true });
    estimated = version;
    return place.element;
  };
}

function clusterTable({ clusters }) {
  const row = ({ cluster, members }) => {
    const rest = members.length - MEMBERS_SHOWN;
    const more = rest > 0 && h("a", { href: linkWithin("browse", { v: cluster }) }, `See all ${whole(members.length)}`);
    const listed = h("div", { class: "elements members" }, members.slice(0, MEMBERS_SHOWN).map(vertexLink), more);
    return [bareLink(cluster), whole(members.length), listed];
  };
  const element = table("Clusters", ["Cluster", { number: "Size" }, "Members"], clusters.map(row));
  element.classList.add("pairs", "clusters");
  return element;
}

function filteredCount({ clusters, number, next }, least) {
  const count = counted((number - 1) * PAGE_ITEMS + clusters.length, "cluster");
  return soft(`${next === null ? count : `At least ${count}`} of ${least} or more members.`);
}

function sizeFilter({ least = "1" }) {
  const words = (size) => (size === 1 ? "Any size" : `${size} or more members`);
  const onchange = () => pose({ least: list.value, version: address().params.version });
  const list = choice(
    LEAST_SIZES.map((size) => [size, words(size)]),
    { "aria-label": "Size of cluster", class: "compact", onchange },
  );
  list.value = least;
  return list;
}

function elementTable(subject, { elements, version }, signal) {
  if (subject.algorithm.element === "vertex") return h("div", { class: "elements members" }, elements.map(vertexLink));
  const pairs = elements.map((ends) => ({ ends, cells: ends.map(vertexLink) }));
  return pairTable(subject, { name: "Pairs", headings: ["Vertex", "With"], pairs, version }, signal);
}

/** Gives the `version` that was read, and the `content`. `estimate` is from `sizeEstimate`. */
export async function solutionCard(subject, reader, estimate, params, signal) {
  const { view, algorithm, V } = subject;
  const [isClustering, noun] = [algorithm.element === "cluster", elementsOf(algorithm)];
  const page = await (isClustering
    ? reader.read(`${V}/clusters`, { version: params.version, min_size: params.least }, params.page, signal)
    : reader.read(`${V}/solution`, { version: params.version }, params.page, signal));
  let list = soft(page.next === null ? `There are no ${noun} to show.` : "None were found so far. Go on with Next.");
  if ((page.clusters ?? page.elements).length)
    list = isClustering ? clusterTable(page) : elementTable(subject, page, signal);
  const content = region(
    "Solution",
    heading(`The ${noun} of ${view.name}`, isClustering && sizeFilter(params), pageLinks(page)),
    // The estimate is of all clusters, whatever their size.
    isClustering && params.least > 1 ? filteredCount(page, params.least) : estimate(page.version),
    list,
  );
  return { version: page.version, content };
}
