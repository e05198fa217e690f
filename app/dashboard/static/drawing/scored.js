// The two matchings that honour weights, capacities and marks.
//
// `rows` maps each vertex that was asked about to a page of its neighbours, as the service gives it.

import { whole } from "../parts/words.js";
import { Links, endsOf, stepsOf, untouchedLinks, weighed } from "./links.js";
import { MATCHING_WORDS } from "./matching.js";

function capacityOf(vertex, row, { capacity }) {
  if (row.capacity !== null) return Number(row.capacity);
  if (typeof capacity !== "object") return Number(capacity);
  const side = vertex.split(":")[0];
  return vertex.includes(":") && Object.hasOwn(capacity, side) ? Number(capacity[side]) : 1;
}

/** A link from the row of either end. It has no note if the pair is past the pages. */
function linkInRow(u, v, member, rows, view) {
  const find = (from, to) => rows.get(from)?.neighbors.find((neighbor) => String(neighbor.v) === to);
  const entry = find(u, v) ?? find(v, u);
  return { kind: member ? "taken" : "rejected", ...weighed(entry ?? {}, view) };
}

/** What both matchings draw. `blockers` are the vertices that are known to be full, besides those asked about. */
function scoredSearch(answer, view, rows, links, blockers) {
  const roots = endsOf(answer);
  const asked = roots.length === 2 ? (links.get(...roots) ?? linkInRow(...roots, answer.member, rows, view)) : null;
  if (asked) links.join(...roots, asked);
  const partnerCount = (vertex) => links.at(vertex).filter(([, { kind }]) => kind === "taken").length;
  const full = new Set([...blockers, ...roots.filter((v) => partnerCount(v) >= capacityOf(v, rows.get(v), view))]);
  return {
    roots,
    asked,
    links,
    degrees: new Map(roots.map((root) => [root, rows.get(root).degree])),
    statesOf: (vertex) => ({ full: full.has(vertex) }),
  };
}

/** The steps may be cut short, and the answer never is. */
function addPartners(vertex, partners, links, rows, view) {
  for (const partner of partners.map(String)) {
    if (!links.get(vertex, partner)) links.join(vertex, partner, linkInRow(vertex, partner, true, rows, view));
  }
}

export function weightedSearch(explanation, view, rows) {
  const [steps, links] = [stepsOf(explanation), new Links()];
  for (const step of steps) {
    links.join(...step.path, { kind: step.member ? "taken" : "rejected", ...weighed(step, view), order: step.order });
  }
  addPartners(String(explanation.v), explanation.partners ?? [], links, rows, view);
  const blockers = steps.filter(({ blocker }) => blocker !== null).map(({ blocker }) => String(blocker));
  const best = view.prefer === "low" ? "lowest" : "highest";
  return {
    ...scoredSearch(explanation, view, rows, links, blockers),
    untouched: untouchedLinks(explanation, links, (edge) => weighed(edge, view)),
    words: MATCHING_WORDS,
    subject: "Pair",
    notes: [
      `The number on a line is its weight. The pins go first, and then each edge from the ${best} weight on is matched if both its ends have room.`,
      "A vertex is marked full if it was asked about and has no room, or if it turned an edge away.",
    ],
  };
}

/** An assignment has no search, so this is each vertex with its neighbours. `partners` maps it to its own. */
export function assignmentSurroundings(answer, view, rows, partners) {
  const links = new Links();
  for (const [vertex, row] of rows) {
    const chosen = new Set(partners.get(vertex).map(String));
    for (const neighbor of row.neighbors) {
      const kind = chosen.has(String(neighbor.v)) ? "taken" : "rejected";
      links.set(vertex, String(neighbor.v), { kind, ...weighed(neighbor, view) });
    }
    addPartners(vertex, [...chosen], links, rows, view);
  }
  const cut = [...rows.values()].find(({ next }) => next !== null);
  return {
    ...scoredSearch(answer, view, rows, links, []),
    words: { taken: "Assigned", rejected: "Not chosen" },
    notes: [
      "The number on a line is its weight. The assignment is the best for the whole graph, so a vertex may give up its best edge where others gain more.",
      cut
        ? `Beside the partners are the best of the first ${whole(cut.neighbors.length)} neighbours by label.`
        : "Beside the partners are the best of the other neighbours.",
    ],
  };
}
