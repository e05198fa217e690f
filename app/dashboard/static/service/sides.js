// The sides of a graph. A side is the text before a label's first colon.

import { catalog } from "./catalog.js";
import { get, graphPath } from "./requests.js";

const SAMPLES = 4;

const sideOf = (label) => String(label).match(/^([^:]+):/)?.[1];

/** Its two sides, or none. A title may have a colon too, so a few edges must all join the same two. */
export async function sidesOf(graph, signal) {
  if (!catalog.graph(graph).edges) return [];
  const edges = await Promise.all(Array.from({ length: SAMPLES }, () => get(`${graphPath(graph)}/sample`, {}, signal)));
  const sides = [...new Set(edges.flatMap(({ u, v }) => [sideOf(u), sideOf(v)]))];
  return sides.length === 2 && !sides.includes(undefined) ? sides.sort() : [];
}
