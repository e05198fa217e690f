// The records of vertices. All that a page asks for in one go are read with one request.

import { catalog } from "./catalog.js";
import { graphPath, sendJson } from "./requests.js";

const batches = new Map();

/** A map from each of `labels`, as text, to its record or null. */
export async function recordsOf(graph, labels, signal) {
  const v = [...new Set(labels.map(String))];
  if (!v.length || catalog.isAttached(graph)) return new Map(v.map((label) => [label, null]));
  const { records } = await sendJson("POST", `${graphPath(graph)}/records/lookup`, { v }, { signal });
  return new Map(v.map((label, at) => [label, records[at]]));
}

export async function recordOf(graph, label) {
  if (!batches.has(graph)) {
    const labels = [];
    const found = new Promise((resolve) => setTimeout(resolve)).then(() => {
      batches.delete(graph);
      return recordsOf(graph, labels);
    });
    batches.set(graph, { labels, found });
  }
  const { labels, found } = batches.get(graph);
  labels.push(label);
  return (await found).get(String(label));
}
