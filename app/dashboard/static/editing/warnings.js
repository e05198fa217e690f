// What an edit would do that its author may not mean.

import { notice } from "../parts/blocks.js";
import { label, pair } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { get, graphPath, viewPath } from "../service/requests.js";
import { isClustering, isScored } from "../service/shapes.js";
import { KINDS, verticesOf } from "./changes.js";

const RECENT_VERSIONS = 20;

const warning = (...words) => notice("warning", words);
const distinctEnds = (changes) => [...new Set(changes.flatMap(verticesOf))];

/** One that starts as `v` does, whatever its case and accents, or would but for the last letter or two. */
async function similarLabel(G, v, version, signal) {
  const letters = [...v.trim()];
  for (let length = letters.length; length >= Math.max(2, letters.length - 2); length--) {
    const prefix = letters.slice(0, length).join("");
    const [found] = (await get(`${G}/vertices`, { prefix, limit: 1, version }, signal)).vertices;
    if (found !== undefined) return found;
  }
}

async function newVertices(G, changes, { version }, signal) {
  const warnings = [];
  for (const v of distinctEnds(changes.filter(({ kind }) => KINDS[kind].field === "add"))) {
    try {
      await get(`${G}/neighbor`, { v, i: 0, version }, signal);
    } catch (error) {
      if (error.code !== "vertex-not-found") throw error;
      const similar = await similarLabel(G, v, version, signal);
      const hint = similar !== undefined && [" Did you mean ", label(similar), "?"];
      warnings.push(warning(label(v), " is not in the graph, so this edit would add a new vertex.", hint));
    }
  }
  return warnings;
}

async function verticesLeftAlone(G, changes, { version }, signal) {
  const [{ kind }] = changes;
  if (changes.length > 1 || kind !== "remove") return null;
  const warnings = [];
  for (const v of distinctEnds(changes)) {
    const { degree } = await get(`${G}/neighbor`, { v, i: 0, version }, signal);
    if (degree === 1)
      warnings.push(notice("plain", label(v), " would stay, with no edges. “Remove the vertex” takes it out."));
  }
  return warnings;
}

async function missingWeights(G, graph, changes, signal) {
  const bare = changes.filter(({ kind, value }) => kind === "add" && !value);
  if (!bare.length) return null;
  const { versions } = await get(`${G}/history`, { since: Math.max(0, graph.version - RECENT_VERSIONS) }, signal);
  const removed = versions.flatMap((version) => version.removed);
  return bare.map(({ u, v }) => {
    const old = removed.findLast((edge) => [u, v].every((end) => [edge.u, edge.v].map(String).includes(end)));
    if (old ? old.before === 1 : !graph.load?.weighted) return null;
    const before = old && ` It weighed ${old.before} before it was removed.`;
    return warning(pair(u, v), " is given no weight, so it would weigh 1.", before);
  });
}

/** A forbid that leaves its two vertices in one cluster would otherwise look as if it had worked. */
async function stillJoined(graph, changes, { tried }, trial, signal) {
  const forbids = changes.filter(({ kind }) => kind === "forbid");
  const notices = [];
  for (const { name } of tried.filter(({ algorithm }) => isClustering(algorithm) && isScored(algorithm))) {
    const { complete, added } = trial.changes[name];
    const moved = new Map(added.map(([v, cluster]) => [String(v), cluster]));
    const ask = (v) => get(`${viewPath(graph, name)}/vertex`, { v, version: trial.version }, signal);
    const clusterOf = async (v) => String(moved.get(v) ?? (await ask(v)).cluster);
    for (const { u, v } of complete ? forbids : []) {
      if ((await clusterOf(u)) !== (await clusterOf(v))) continue;
      notices.push(warning(pair(u, v), ` would still share a cluster in ${name}, joined through others.`));
    }
  }
  return notices;
}

export async function warningsAbout(graph, changes, views, trial, signal) {
  const G = graphPath(graph);
  return Promise.all([
    trial.vertices_added > 0 && newVertices(G, changes, trial, signal),
    trial.edges_removed > 0 && verticesLeftAlone(G, changes, trial, signal),
    trial.edges_added > 0 && missingWeights(G, catalog.graph(graph), changes, signal),
    trial.marks_changed > 0 && stillJoined(graph, changes, views, trial, signal),
  ]);
}
