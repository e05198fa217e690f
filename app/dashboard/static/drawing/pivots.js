// The search of a pivot clustering or an independent set. A step is a vertex and an earlier neighbour.

import { rank } from "../parts/words.js";
import { Links, addHiddenLinks, endsOf, ranked, stepsOf, togetherLink, untouchedLinks } from "./links.js";

/** `role` is what the algorithm calls a pivot. */
export function pivotSearch(explanation, role, degrees) {
  const [roots, steps, links] = [endsOf(explanation), stepsOf(explanation), new Links()];
  for (const step of steps) {
    links.set(...step.path, { kind: step.member ? "taken" : "rejected", ...ranked(step), order: step.order });
  }
  addHiddenLinks(explanation, links);
  const hidden = new Set(explanation.hidden.map(String));
  // A vertex that was asked about is a pivot unless one of its neighbours was found to be one first.
  const pivots = new Set([
    ...steps.filter(({ member }) => member).map(({ path }) => path[1]),
    ...roots.filter((root) => !links.at(root).some(([, { kind }]) => kind === "taken")),
  ]);
  return {
    roots,
    asked: roots.length === 2 ? togetherLink(explanation) : null,
    links,
    degrees,
    untouched: untouchedLinks(explanation, links, ranked),
    statesOf: (vertex) => ({ hidden: hidden.has(vertex), pivot: pivots.has(vertex) }),
    words: { taken: `Is ${role}`, rejected: `Is not ${role}`, untouched: "Untouched" },
    subject: "Vertex and neighbour",
    notes: [
      `Each vertex has a random rank, shown before it. A vertex is ${role} unless a neighbour of lower rank is, so the search follows only lower ranks.`,
      explanation.rank !== null && `The one asked about has the rank ${rank(explanation.rank)}.`,
    ],
  };
}
