// Storing a reviewer's decisions, in order and behind the page, and saying what became of each.

import { NOT_KNOWN, PATIENCE, onceOnly, whatChanged } from "../editing/commit.js";
import { loadNotes } from "../loading/report.js";
import { outlasting } from "../parts/activity.js";
import { fill, h, setText } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { counted, pair } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { personName } from "../service/person.js";
import { Problem, sendJson } from "../service/requests.js";

// The words for each kind of step, and the class of their tag.
const VERDICTS = { pin: ["Same", "pinned"], forbid: ["Different", "forbidden"], skip: ["Skipped", ""] };

/**
 * A step is a decision or a skip. It has its `call`, `kind` and `comment`, its `line` in the list, and once it is stored
 * its `cursor`.
 *
 * Sends "settled" with the `call` of each write that has ended, and its `version` if it is known to be stored. Sends
 * "pause" when `isPaused` changes: a write has failed, and those after it wait until the person says what to do.
 */
export class DecisionLog extends EventTarget {
  isPaused = false;
  #subject;
  #steps = [];
  #stored = 0;
  #writes = Promise.resolve();
  #isWriting = false;
  #count = h("h2", {}, "0 decisions made");
  #list = h("ul", { class: "review-log", "aria-label": "Latest" });
  #trouble = h("div", { class: "outlet" });

  constructor(subject) {
    super();
    this.#subject = subject;
    this.element = h("div", { class: "stack tight", "aria-live": "polite" }, this.#trouble, this.#count, this.#list);
  }

  /** Ends when all that was decided so far is stored or given up. */
  get settled() {
    return this.#writes;
  }

  /** The calls that have been skipped, and not taken back. */
  get skipped() {
    return this.#steps.filter(({ kind }) => kind === "skip").map(({ call }) => call);
  }

  forgetSkipped() {
    for (const { kind, line } of this.#steps) if (kind === "skip") line.remove();
    this.#steps = this.#steps.filter(({ kind }) => kind !== "skip");
  }

  /** `kind` is "pin" or "forbid". It is refused if someone has changed the pair since the call was read. */
  decide(call, kind, comment) {
    const step = this.#add(call, kind, comment);
    this.#inTurn(async () => {
      const result = await this.#write(VERDICTS[kind][0], call, kind, { unchanged_since: call.version, comment });
      if (!result) return step.line.append(h("small", { class: "warning" }, "Given up"));
      step.cursor = result.cursor;
      step.line.append(...loadNotes(result.notes, "warning"));
      this.#tally(1);
    });
  }

  skip(call) {
    this.#add(call, "skip");
  }

  /** Undoes the last step. Gives its `call` and `comment`, to be decided again, unless nothing could be undone. */
  async takeBack() {
    // The step is chosen now. If its write then fails, the one before it must stand.
    const step = this.#steps.pop();
    return step && this.#inTurn(() => this.#undo(step));
  }

  async #undo({ call, kind, comment, cursor, line }) {
    if (!cursor) {
      line.remove();
      return kind === "skip" ? { call } : undefined;
    }
    const result = await this.#write("Take back", call, "unmark", { unchanged_since: cursor });
    if (!result) return undefined;
    line.remove();
    this.#tally(-1);
    return { call: { ...call, version: result.version }, comment };
  }

  #add(call, kind, comment) {
    const [words, tag] = VERDICTS[kind];
    const line = h("li", {}, h("span", { class: `tag ${tag}` }, words), " ", pair(call.u, call.v));
    this.#list.prepend(line);
    this.#steps.push({ call, kind, comment, line });
    return this.#steps.at(-1);
  }

  #tally(change) {
    setText(this.#count, `${counted((this.#stored += change), "decision")} made`);
  }

  /** While any write waits, the log follows the person to other pages, and the tab asks before it closes. */
  #inTurn(task) {
    const work = this.#writes.then(task);
    this.#writes = work.catch(reportError);
    if (!this.#isWriting) outlasting(`The review of ${this.#subject.graph}`, this.element, this.#untilIdle());
    return work;
  }

  async #untilIdle() {
    this.#isWriting = true;
    for (let last; last !== this.#writes;) await (last = this.#writes);
    this.#isWriting = false;
    // The page that the person went to was read before these writes.
    if (this.element.closest("#activity")) catalog.edited();
  }

  /** Gives the result, or undefined if the person gave up on it. */
  async #write(words, call, kind, terms) {
    const body = { [kind]: [[call.u, call.v]], ...terms, by: personName(), views: [] };
    const how = { headers: onceOnly(), patience: PATIENCE };
    let result;
    let inDoubt = false;
    while (!result) {
      try {
        result = await sendJson("POST", `${this.#subject.G}/edits`, body, how);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        inDoubt ||= error.leavesDoubt;
        if (!(await this.#pause([`${words}: `, pair(call.u, call.v), ". "], error, inDoubt))) break;
      }
    }
    this.dispatchEvent(new CustomEvent("settled", { detail: { call, version: result?.version } }));
    return result;
  }

  #setPaused(isPaused) {
    this.isPaused = isPaused;
    this.dispatchEvent(new Event("pause"));
  }

  /** Whether the person wants to try again. */
  async #pause(about, error, inDoubt) {
    const isFinal = error.code.startsWith("version-");
    const words = inDoubt && !isFinal ? NOT_KNOWN : ["This was not stored. ", whatChanged(error)];
    const again = await new Promise((answer) => {
      const buttons = isFinal
        ? [button("Go on", () => answer(false), "primary")]
        : [button("Try again", () => answer(true), "primary"), button("Give up", () => answer(false))];
      const parts = [h("p", {}, about, words), h("div", { class: "row small" }, buttons)];
      fill(this.#trouble, h("div", { class: "notice warning stack tight", role: "alert" }, parts));
      // A space in a comment would press the button.
      if (!document.activeElement.matches("input")) buttons[0].focus();
      this.#setPaused(true);
    });
    fill(this.#trouble);
    this.#setPaused(false);
    return again;
  }
}
