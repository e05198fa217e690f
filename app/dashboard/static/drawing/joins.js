// The steps that joined two groups in a scored clustering. They form a forest, with a tree for each group.

import { Links } from "./links.js";

export class Joins {
  #steps = new Links();

  constructor(steps) {
    for (const step of steps) if (step.member) this.#steps.join(...step.path, step);
  }

  /** The group of `root`, nearest first. Maps each other member to the [vertex, step] that leads towards the root. */
  groupOf(root) {
    const group = new Map([[root, null]]);
    for (const vertex of group.keys()) {
      for (const [next, step] of this.#steps.at(vertex)) if (!group.has(next)) group.set(next, [vertex, step]);
    }
    return group;
  }

  /** The way from `start` to `end`, as a list of [from, to, step]. Null if the steps that were given have none. */
  route(start, end) {
    const [group, hops] = [this.groupOf(start), []];
    if (!group.has(end)) return null;
    for (let to = end; to !== start; to = group.get(to)[0]) hops.push([group.get(to)[0], to, group.get(to)[1]]);
    return hops.reverse();
  }
}
