// The search of a component: the edges by which it spread, and those that led out and did not count.

import { counted } from "../parts/words.js";
import { Joins } from "./joins.js";
import { Links, endsOf, stepsOf, togetherLink, weighed, weightText } from "./links.js";

const LONGEST_CHAIN = 5;
const FARTHEST_WAY_OUT = 3;

/** Several hops as one link. */
function folded(hops) {
  if (hops.length < 2) return hops;
  const chain = { kind: "chain", note: counted(hops.length, "step"), covers: hops.map(([, , link]) => link) };
  return [[hops[0][0], hops.at(-1)[1], chain]];
}

/** A long chain keeps its first, its weakest and its last link. */
function shortened(hops, weights) {
  if (hops.length <= LONGEST_CHAIN) return hops;
  const inner = weights.slice(1, -1);
  const weakest = 1 + inner.indexOf(Math.min(...inner));
  const [before, after] = [hops.slice(1, weakest), hops.slice(weakest + 1, -1)];
  return [hops[0], ...folded(before), hops[weakest], ...folded(after), hops.at(-1)];
}

export function componentSearch(explanation, view) {
  const [ends, steps, links] = [endsOf(explanation), stepsOf(explanation), new Links()];
  const joins = new Joins(steps);
  const roots = explanation.member ? ends.slice(0, 1) : ends;
  const groups = roots.map((root) => joins.groupOf(root));
  const leadsOut = ({ path: [near, far] }) => groups.some((group) => group.has(near) && !group.has(far));
  const refusals = steps.filter((step) => !step.member && leadsOut(step)).sort((a, b) => b.weight - a.weight);
  const linkOf = (step, kind) => ({ kind, ...weighed(step, view), order: step.order });
  for (const step of steps.filter(({ member }) => member)) links.join(...step.path, linkOf(step, "taken"));
  for (const step of refusals) links.set(...step.path, linkOf(step, "rejected"));
  const linked = (route) => route.map(([from, to]) => [from, to, links.get(from, to)]);

  function chainTo(end) {
    const route = joins.route(roots[0], end);
    if (!route) return [[roots[0], end, { kind: "chain", note: "many steps" }]];
    return shortened(
      linked(route),
      route.map(([, , step]) => step.weight ?? Infinity),
    );
  }

  function bestWayOut(root, group) {
    const best = refusals.find(({ path }) => group.has(path[0]));
    const route = best && joins.route(root, best.path[0]);
    return route?.length <= FARTHEST_WAY_OUT ? linked([...route, best.path]) : [];
  }

  const name = explanation.u === null ? String(explanation.cluster) : null;
  const least = view.min_weight === null ? "" : ` of at least ${weightText(view.min_weight, view)}`;
  return {
    roots,
    asked: roots.length === 2 ? togetherLink(explanation) : null,
    links,
    essential: [
      ...(roots.length === 1 ? chainTo(name ?? ends.at(-1)) : []),
      ...roots.flatMap((root, at) => bestWayOut(root, groups[at])),
    ],
    statesOf: (vertex) => ({
      root: ends.includes(vertex),
      pivot: vertex === name,
      far: vertex !== name && !groups.some((group) => group.has(vertex)),
    }),
    words: { taken: "Joins", chain: "A chain that joins", rejected: "Does not count", pivot: "Names the cluster" },
    subject: "Pair",
    notes: [
      `The number on a line is its weight. The search spreads over pins, and over edges${least} that are not forbidden. Only the first way that it found to each vertex is drawn.`,
    ],
  };
}
