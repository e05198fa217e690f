// The search of a greedy or augmenting matching, or of the cover that is made from one.

import { Links, addHiddenLinks, endsOf, ranked, stepsOf, untouchedLinks } from "./links.js";

const BY_RANK =
  "Each edge has a random rank. An edge is matched unless one of lower rank at either end was, so the search follows only lower ranks.";
const BY_DEGREE =
  "An edge's class grows with the degrees of its ends, and a random rank breaks ties. An edge is matched unless an earlier one at either end was, so vertices with few edges choose first.";
const PHASES =
  "Later phases swap the edges along a path. The search follows them only as far as the answer needs, so away from the question a pale or dashed edge may still be swapped.";

export const MATCHING_WORDS = {
  taken: "Matched",
  earlier: "Matched in an earlier phase",
  rejected: "Rejected",
  blocked: " at ",
  untouched: "Untouched",
};

const MOST_HOPS = 5;

const bitLength = (degree) => degree.toString(2).length;

/** For each vertex, its `partner` after the latest `phase` that the steps or the answer tell of. */
function latestPartners(steps, answered) {
  const latest = new Map();
  function learn(u, v, phase) {
    if (phase >= (latest.get(u)?.phase ?? 0)) latest.set(u, { partner: v, phase });
    if (phase >= (latest.get(v)?.phase ?? 0)) latest.set(v, { partner: u, phase });
  }
  for (const { path, member, phase } of steps) {
    // A path alternates between edges outside and inside the matching of the phase before. Taking it swaps them.
    for (let i = member ? 0 : 1; i + 1 < path.length; i += 2) learn(path[i], path[i + 1], member ? phase : phase - 1);
  }
  for (const pair of answered) learn(...pair, Infinity);
  return latest;
}

/** The pair that the answer says is matched, if it names one. */
function answeredPair({ u, v, member, partner = null }) {
  const other = u ?? partner;
  return member && other !== null ? [String(other), String(v)] : null;
}

/** A thick line is an edge of the solution. One that only an earlier phase is known to have matched is pale. */
function decidedLinks(explanation, phases, partners) {
  const [links, steps] = [new Links(), stepsOf(explanation)];
  const known = [...partners].filter(([, partner]) => partner !== null).map((pair) => pair.map(String));
  const answered = [answeredPair(explanation), ...known].filter(Boolean);
  for (const step of steps.toSorted((a, b) => a.phase - b.phase)) {
    for (let i = 0; i + 1 < step.path.length; i++) {
      const [u, v] = step.path.slice(i, i + 2);
      if (step.member || !links.get(u, v)) links.join(u, v, { ...ranked(step), order: step.order });
    }
  }
  for (const pair of answered) if (!links.get(...pair)) links.join(...pair, { note: "", order: steps.length });
  const latest = latestPartners(steps, answered);
  for (const [u, v, link] of links.all()) {
    if (latest.get(u)?.partner !== v || latest.get(v)?.partner !== u) link.kind = "rejected";
    else link.kind = latest.get(u).phase >= phases ? "taken" : "earlier";
  }
  return links;
}

/** The last path that was flipped through a vertex, as a list of [from, to, link] that leads away from it. */
function flippedPath(vertex, steps, links) {
  const flips = steps.filter(({ member, phase, path }) => member && phase > 1 && path.includes(vertex));
  const path = flips.sort((a, b) => a.phase - b.phase).at(-1)?.path ?? [vertex];
  const at = path.indexOf(vertex);
  const hops = (way) => way.slice(1, MOST_HOPS + 1).map((to, i) => [way[i], to, links.get(way[i], to)]);
  return [...hops(path.slice(at)), ...hops(path.slice(0, at + 1).reverse())];
}

function askedLink({ member, rank, steps }, view, degrees) {
  const [first, second] = [...degrees.values()].map(bitLength);
  const described = ranked({ rank, degree_class: view.order === "degree" ? first + second : null });
  return { kind: member ? "taken" : "rejected", ...described, order: steps.length };
}

/** `partners` maps an end of the question to its partner, where the explanation may not tell of that. */
export function matchingSearch(explanation, view, degrees, partners) {
  const [roots, phases] = [endsOf(explanation), view.phases ?? 1];
  const links = decidedLinks(explanation, phases, partners);
  const asked = roots.length === 2 ? askedLink(explanation, view, degrees) : null;
  if (asked) links.join(...roots, asked);
  addHiddenLinks(explanation, links);
  const hidden = new Set(explanation.hidden.map(String));
  return {
    roots,
    asked,
    links,
    degrees,
    essential: roots.flatMap((root) => flippedPath(root, stepsOf(explanation), links)),
    untouched: untouchedLinks(explanation, links, ranked),
    statesOf: (vertex) => ({ hidden: hidden.has(vertex) }),
    words: MATCHING_WORDS,
    subject: "Edge or path",
    notes: [view.order === "degree" ? BY_DEGREE : BY_RANK, phases > 1 && PHASES],
  };
}
