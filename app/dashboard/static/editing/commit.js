// The step from a dry run to a stored version.

import { outlasting } from "../parts/activity.js";
import { soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { writeButton } from "../parts/fields.js";
import { message } from "../parts/messages.js";
import { failure, outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { hasName } from "./name.js";

export const PATIENCE = 60_000;
export const NOT_KNOWN =
  "No answer came, so it is not known whether this was stored. To try again is safe: it is stored once.";

/** The headers of a write that may be sent again. */
export const onceOnly = () => ({ "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") });

/** Whether a write, or its dry run, is recorded among the graph's decisions. */
export const makesDecisions = (result) => result.marks_changed > 0 || result.capacities_changed > 0;

/** What a refusal by `unchanged_since` says has changed, without its advice for a program. */
export const whatChanged = (error) => message(error.message.replace(/ Nothing was changed\. Look at [^'"]*$/, ""));

/**
 * A button that calls `send` with the options for its request, and then gives way to `done(result)`. Each try has the
 * same idempotency key. If the graph has moved on, `onConflict(error)` gives what to show. `beside` stands next to the
 * button until it is pressed. If the write `decides` anything, the person's name is asked for first.
 */
export function committer({ graph, words, kind = "primary", beside, decides, send, done, onConflict }) {
  const headers = onceOnly();
  const place = outlet();
  let inDoubt = false;

  const offer = (name, ...rest) => h("div", { class: "row middle" }, writeButton(name, commit, kind), rest);

  async function attempt() {
    try {
      const result = await send({ headers, patience: PATIENCE });
      await catalog.edited();
      return done(result);
    } catch (error) {
      if (error.code === "version-conflict") return catalog.refresh().then(() => onConflict(error));
      inDoubt ||= error.leavesDoubt;
      if (!inDoubt) return [failure(error), offer(words)];
      return [h("p", { class: "notice warning", role: "alert" }, NOT_KNOWN), offer("Try again")];
    }
  }

  async function commit() {
    if (decides && !(await hasName())) return;
    const meanwhile = h("div", { class: "row" }, h("button", { disabled: true }, "Storing…"));
    outlasting(`A change to ${graph}`, place.element, place.show(attempt, { meanwhile, focus: true }));
  }

  place.clear(offer(words, beside));
  place.element.classList.add("commit");
  return place.element;
}

/** What stands beside the button that stores a dry run. */
export const notYetStored = () => [
  h("p", { class: "soft writes" }, "Nothing has been stored yet."),
  h("p", { class: "soft reads" }, "This was a dry run. To apply it takes a write key."),
];

/** For a dry run that someone's edit has overtaken. */
export function overtaken(graph, again) {
  const words = `The graph has changed since the dry run, and is at version ${catalog.graph(graph)?.version}.`;
  return [
    h("p", { class: "notice warning", role: "alert" }, words),
    h("div", { class: "row middle" }, writeButton("Repeat the dry run", again), soft("Nothing was stored.")),
  ];
}

/**
 * Makes a write as a dry run. Gives that `trial`, and the `offer` to store it unless the graph has moved on by then.
 * `write(terms, how)` sends the request, and `how` here has the options of the dry run's. `done(result, trial)` gives
 * what follows the stored write, and `again` repeats the dry run.
 */
export async function tryWrite({ graph, words, write, done, again }, how) {
  const trial = await write({ dry_run: true }, how);
  const offer = committer({
    graph,
    words,
    beside: notYetStored(),
    decides: makesDecisions(trial),
    // A large file or graph may take longer than any patience.
    send: ({ headers }) => write({ if_version: trial.cursor }, { headers }),
    done: (result) => done(result, trial),
    onConflict: () => overtaken(graph, again),
  });
  return { trial, offer };
}
