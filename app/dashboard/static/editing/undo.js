// Going back to an earlier version. It is stored as a new one, so an undo can be undone from the history.

import { notice, region, soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { counted } from "../parts/words.js";
import { versionOf } from "../service/cursors.js";
import { personName } from "../service/person.js";
import { get, graphPath, sendJson } from "../service/requests.js";
import { committer, makesDecisions, overtaken } from "./commit.js";
import { counts, effects, viewsToTry } from "./effects.js";
import { versionEntry } from "./versions.js";

const MOST_LISTED = 20;

const revert = (graph, body, options) =>
  sendJson("POST", `${graphPath(graph)}/revert`, { ...body, by: personName() }, options);

function undone(target, { version }) {
  return notice(
    "good",
    `Undone. The graph is as it was at version ${versionOf(target)}, and is now at version ${version}.`,
  );
}

async function laterVersions(graph, since, latest, signal) {
  const count = latest - since;
  if (count <= 0) return null;
  const { versions } = await get(`${graphPath(graph)}/history`, { since, limit: Math.min(count, MOST_LISTED) }, signal);
  return [
    notice("warning", `The graph has been edited since. Going back also undoes ${counted(count, "later version")}:`),
    h(
      "ul",
      { class: "entries" },
      versions.map((version) => versionEntry(version)),
    ),
    count > versions.length &&
      soft(`The graph's history lists the other ${counted(count - versions.length, "version")}.`),
  ];
}

/** Shows in `place`, an outlet, all that going back to `target`, a version or a cursor, would do. Then it offers that. */
export function reviewUndo(place, { graph, view, target }) {
  const unwanted = versionOf(target) + 1;
  async function review(signal) {
    const views = await viewsToTry(graph, view, signal);
    const dryRun = (names, how) => revert(graph, { version: target, dry_run: true, views: names }, how);
    const trial = await dryRun(views.names, { signal });
    const later = await laterVersions(graph, unwanted, trial.version, signal);
    return region(
      "Undo",
      h("h2", {}, `If version ${unwanted} is undone`),
      later,
      effects(trial, views, dryRun),
      committer({
        graph,
        words: later ? `Undo versions ${unwanted} to ${trial.version}` : `Undo version ${unwanted}`,
        beside: button("Leave it as it is", () => place.clear()),
        decides: makesDecisions(trial),
        send: (sending) => revert(graph, { version: target, if_version: trial.cursor, views: [] }, sending),
        done: (result) => undone(target, result),
        onConflict: () => overtaken(graph, () => reviewUndo(place, { graph, view, target })),
      }),
    );
  }
  place.show(review, { working: "Working out what would change", focus: true });
}

/** What follows a stored edit or sync: its version, and a button that undoes it, if no other has come since. */
export function applied({ graph, view }, trial, result) {
  if (result.version === trial.version || !counts(result).length)
    return notice("plain", "The graph was like this already, so nothing was stored.");
  // Others may have edited between the dry run and this version, and their edits stay.
  const [target, review] = [result.version - 1, outlet()];
  return committer({
    graph,
    words: "Undo",
    kind: "",
    beside: notice("good", `Applied. The graph is now at version ${result.version}.`),
    send: (sending) => revert(graph, { version: target, if_version: result.cursor, views: [] }, sending),
    done: (reverted) => undone(target, reverted),
    onConflict() {
      reviewUndo(review, { graph, view, target });
      return review.element;
    },
  });
}
