// An edit as a dry run, with the offer to apply it.

import { notice } from "../parts/blocks.js";
import { label, pair } from "../parts/words.js";
import { graphPath, sendJson } from "../service/requests.js";
import { KINDS, asEdit } from "./changes.js";
import { committer, notYetStored, overtaken } from "./commit.js";
import { counts, effects, honoursCapacities, honoursMarks, viewsToTry } from "./effects.js";
import { applied } from "./undo.js";
import { warningsAbout } from "./warnings.js";

function nothingToChange([{ kind, u, v }, ...others]) {
  const reason = {
    add: [pair(u, v), " is an edge already."],
    remove: [pair(u, v), " is not an edge."],
    weight: [pair(u, v), " has that weight already."],
    "remove-vertex": [label(v), " is not a vertex."],
  }[kind];
  return notice("plain", others.length ? "The graph is like this already." : reason, " There is nothing to change.");
}

/** `again` repeats the dry run, and `onApplied` hears when the edit is stored. */
export async function reviewEdit({ graph, view, changes, again, onApplied }, signal) {
  const [path, edit] = [`${graphPath(graph)}/edits`, asEdit(changes)];
  const views = await viewsToTry(graph, view, signal);
  const trial = await sendJson("POST", path, { ...edit, dry_run: true, views: views.names }, { signal });
  const changesA = (target) => changes.some(({ kind }) => KINDS[kind].of === target);
  // A dry run does not count marks and capacities.
  if (!counts(trial).length && !changesA("mark") && !changesA("capacity")) return nothingToChange(changes);

  const excuse = (algorithm) =>
    (changesA("mark") && !honoursMarks(algorithm) && `${algorithm.name} ignores marks.`) ||
    (changesA("capacity") && !honoursCapacities(algorithm) && `${algorithm.name} ignores capacities.`);
  return [
    await warningsAbout(graph, changes, trial, signal),
    effects(trial, views, excuse),
    committer({
      graph,
      words: "Apply this edit",
      beside: notYetStored(),
      // `if_version` makes sure that what is applied is what was shown.
      send: (sending) => sendJson("POST", path, { ...edit, views: [], if_version: trial.cursor }, sending),
      done(result) {
        onApplied?.();
        return applied({ graph, view }, trial, result);
      },
      onConflict: () => overtaken(graph, again),
    }),
  ];
}
