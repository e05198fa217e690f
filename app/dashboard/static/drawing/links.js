// What a drawing says about each pair of vertices. Vertices are labels as text.
//
// A link has a `kind`, which is how it is drawn, and a `note` to show. It may have:
//   place   numbers to sort it by, in the order that the algorithm takes its edges
//   order   the number of its step
//   mark    "pinned" or "forbidden"
//   covers  the links that a folded chain stands for
//   noEdge  true for a marked pair that is no edge

import { digitsNearOne, rank } from "../parts/words.js";

export class Links {
  #from = new Map();

  get(from, to) {
    return this.#from.get(from)?.get(to);
  }

  /** The link is drawn only from `from`. */
  set(from, to, link) {
    if (!this.#from.has(from)) this.#from.set(from, new Map());
    this.#from.get(from).set(to, link);
  }

  /** The link is drawn from whichever end is reached first. */
  join(u, v, link) {
    this.set(u, v, link);
    this.set(v, u, link);
  }

  /** A list of [neighbour, link]. */
  at(vertex) {
    return [...(this.#from.get(vertex) ?? [])];
  }

  /** A list of [from, to, link]. */
  all() {
    return [...this.#from.keys()].flatMap((from) => this.at(from).map(([to, link]) => [from, to, link]));
  }
}

export function byPlace({ place: first = [] }, { place: second = [] }) {
  const at = first.findIndex((number, i) => number !== second[i]);
  return at < 0 ? 0 : first[at] - (second[at] ?? 0);
}

/** The one or two vertices of a question or an answer. */
export const endsOf = ({ u = null, v }) => [...new Set((u === null ? [v] : [u, v]).map(String))];

export const stepsOf = ({ steps }) => steps.map((step, order) => ({ ...step, order, path: step.path.map(String) }));

/** Three digits, or as many more as it takes to be on the right side of each of the view's limits. */
export function weightText(weight, { min_weight: least, max_weight: most, threshold }) {
  const sides = (number) => String([number < (least ?? threshold ?? -Infinity), number > (most ?? Infinity)]);
  const exact = Number(weight);
  for (
    let digits = Math.max(3, String(Math.round(Math.abs(exact))).length, digitsNearOne(exact));
    digits < 17;
    digits++
  ) {
    const rounded = Number(exact.toPrecision(digits));
    if (sides(rounded) === sides(exact)) return String(rounded);
  }
  return String(exact);
}

/** The part of a link that comes from a weight and a mark. The pins go first, and then the best weights. */
export function weighed({ weight = null, mark = null, rank: tieBreak = 0 }, view) {
  return {
    note: [weight !== null && weightText(weight, view), mark].filter(Boolean).join(" "),
    place: [mark === "pinned" ? 0 : 1, view.prefer === "low" ? weight : -weight, tieBreak],
    mark,
    noEdge: mark !== null && weight === null,
  };
}

/** The part of a link that comes from a rank, and in the order by degree from a class. */
export function ranked({ rank: share, degree_class: degreeClass = null, phase = 1 }) {
  const inFirstPhase = degreeClass === null ? rank(share) : `class ${degreeClass} · ${rank(share)}`;
  return { note: phase > 1 ? `phase ${phase}` : inFirstPhase, place: [phase, degreeClass ?? 0, share] };
}

/** The edges that were ranked and passed over. `describe` is `ranked`, or the like. */
export function untouchedLinks({ untouched }, decided, describe) {
  const links = new Links();
  for (const edge of untouched) {
    const [u, v] = [String(edge.u), String(edge.v)];
    if (!decided.get(u, v)) links.set(u, v, { kind: "untouched", ...describe(edge) });
  }
  return links;
}

/** Adds the edges by which the search came to a vertex that its degree hides. */
export function addHiddenLinks(explanation, links) {
  const hidden = new Set(explanation.hidden.map(String));
  // The other dependencies at a hidden vertex only stand for its degree. The search never came to them.
  const reached = new Set([...links.all().map(([from]) => from), ...endsOf(explanation)]);
  for (const [u, v] of explanation.dependencies.map((edge) => edge.map(String))) {
    const [from, to] = hidden.has(v) ? [u, v] : [v, u];
    if (hidden.has(to) && !hidden.has(from) && reached.has(from) && !links.get(from, to)) {
      links.set(from, to, { kind: "rejected", note: "hidden", place: [0], order: 0 });
    }
  }
}

/** The line between two vertices of which a clustering was asked whether they are together. */
export const togetherLink = ({ member }) => ({ kind: "asked", note: member ? "together" : "apart", noEdge: true });
