// The step from a dry run to a stored version.

import { outlasting } from "../parts/activity.js";
import { soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { writeButton } from "../parts/fields.js";
import { message } from "../parts/messages.js";
import { failure, outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";

export const PATIENCE = 60_000;
export const NOT_KNOWN =
  "No answer came, so it is not known whether this was stored. To try again is safe: it is stored once.";

/** The headers of a write that may be sent again. */
export const onceOnly = () => ({ "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") });

/** What a refusal by `unchanged_since` says has changed, without its advice for a program. */
export const whatChanged = (error) => message(error.message.replace(/ Nothing was changed\. Look at [^'"]*$/, ""));

/**
 * A button that calls `send` with the options for its request, and then gives way to `done(result)`. Each try has the
 * same idempotency key. If the graph has moved on, `onConflict(error)` gives what to show. `beside` stands next to the
 * button until it is pressed.
 */
export function committer({ graph, words, kind = "primary", beside, send, done, onConflict }) {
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

  function commit() {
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
