// The sides of a graph. A side is the text before a label's first colon.

import { catalog } from "./catalog.js";
import { get, graphPath } from "./requests.js";

const SAMPLES = 4;

const sideOf = (label) => String(label).match(/^([^:]+):/)?.[1];

/** A label of each of its two sides, by side, or none. A title may have a colon too, so a few edges must agree. */
export async function examplesOfSides(graph, signal) {
  if (!catalog.graph(graph).edges) return new Map();
  const edges = await Promise.all(Array.from({ length: SAMPLES }, () => get(`${graphPath(graph)}/sample`, {}, signal)));
  const examples = new Map(
    edges
      .flatMap(({ u, v }) => [u, v])
      .sort()
      .map((v) => [sideOf(v), v]),
  );
  return examples.size === 2 && !examples.has(undefined) ? examples : new Map();
}

export const sidesOf = async (graph, signal) => [...(await examplesOfSides(graph, signal)).keys()];
