// An edit as a dry run, with the offer to apply it.

import { notice, soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { commentInput, writeButton } from "../parts/fields.js";
import { label, pair } from "../parts/words.js";
import { personName } from "../service/person.js";
import { graphPath, sendJson } from "../service/requests.js";
import { honoursCapacities, isScored } from "../service/shapes.js";
import { KINDS, asEdit } from "./changes.js";
import { committer, makesDecisions, notYetStored, whatChanged } from "./commit.js";
import { drafts } from "./draft.js";
import { counts, effects, viewsToTry } from "./effects.js";
import { applied } from "./undo.js";
import { warningsAbout } from "./warnings.js";

const MAYBE_STORED = " If you applied this and no reply came, it was stored.";

function nothingToChange([{ kind, u, v, since }, ...others]) {
  const reason = {
    add: [pair(u, v), " is an edge already."],
    remove: [pair(u, v), " is not an edge."],
    weight: [pair(u, v), " has that weight already."],
    "remove-vertex": [label(v), " is not a vertex."],
  }[kind];
  const words = (!others.length && reason) || "The graph is like this already.";
  return notice("plain", words, " There is nothing to change.", since !== undefined && MAYBE_STORED);
}

const conflict = (words, offer) => [
  h("p", { class: "notice warning", role: "alert" }, words),
  h("div", { class: "row middle" }, offer, soft("Nothing was stored.")),
];

/** The refusal, if someone has changed what `changes` name since the version that they share. */
async function refusalOf(graph, changes, signal) {
  // A mark may name a vertex that another change adds.
  const check = { ...asEdit(changes), add_missing: true, unchanged_since: changes[0].since, dry_run: true, views: [] };
  try {
    await sendJson("POST", `${graphPath(graph)}/edits`, check, { signal });
  } catch (error) {
    if (!["version-conflict", "version-expired"].includes(error.code)) throw error;
    return error;
  }
}

/** For the first waiting change that would overrule someone else's: a notice, and the offer to go on all the same. */
async function firstConflict(graph, changes, { version }, signal) {
  const earlier = changes.filter(({ since }) => since < version);
  for (const since of new Set(earlier.map((change) => change.since))) {
    const group = earlier.filter((change) => change.since === since);
    const refusal = await refusalOf(graph, group, signal);
    const keep = (kept) => writeButton("Keep my change", () => drafts.renew(graph, kept, version));
    if (refusal?.code === "version-expired")
      return conflict(`Version ${since} has expired, so someone may have decided otherwise since.`, keep(group));
    for (const change of refusal ? group : []) {
      const own = group.length > 1 ? await refusalOf(graph, [change], signal) : refusal;
      if (own) return conflict(whatChanged(own), keep([change]));
    }
  }
}

/** `again` repeats the dry run, `onApplied` hears when the edit is stored, and `comment` is the field for a reason. */
export async function reviewEdit({ graph, view, changes, again, onApplied, comment = commentInput() }, signal) {
  const [path, edit] = [`${graphPath(graph)}/edits`, asEdit(changes)];
  const dryRun = (names, how) => sendJson("POST", path, { ...edit, dry_run: true, views: names }, how);
  const views = await viewsToTry(graph, view, signal);
  const trial = await dryRun(views.names, { signal });
  if (!counts(trial).length) return nothingToChange(changes);
  const overruling = await firstConflict(graph, changes, trial, signal);
  if (overruling) return overruling;

  const changesA = (target) => changes.some(({ kind }) => KINDS[kind].of === target);
  const excuse = (algorithm) =>
    (changesA("mark") && !isScored(algorithm) && `${algorithm.name} ignores marks.`) ||
    (changesA("capacity") && !honoursCapacities(algorithm) && `${algorithm.name} ignores capacities.`);
  const decides = makesDecisions(trial);
  const signed = () => decides && { by: personName(), comment: comment.value.trim() || undefined };
  return [
    await warningsAbout(graph, changes, views, trial, signal),
    effects(trial, views, dryRun, excuse),
    committer({
      graph,
      words: "Apply this edit",
      beside: [decides && h("div", { class: "comment writes" }, comment), notYetStored()],
      decides,
      send: (how) => sendJson("POST", path, { ...edit, views: [], unchanged_since: trial.cursor, ...signed() }, how),
      done(result) {
        onApplied?.();
        return applied({ graph, view }, trial, result);
      },
      onConflict: (error) => conflict(whatChanged(error), writeButton("Repeat the dry run", again)),
    }),
  ];
}
