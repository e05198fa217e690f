// Storing a reviewer's decisions, in order and behind the page, and saying what became of them.

import { NOT_KNOWN, PATIENCE, onceOnly, whatChanged } from "../editing/commit.js";
import { outlasting } from "../parts/activity.js";
import { fill, h, setText } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { message } from "../parts/messages.js";
import { counted, pair } from "../parts/words.js";
import { personName } from "../service/person.js";
import { Problem, sendJson } from "../service/requests.js";

const VERDICTS = { pin: "Same", forbid: "Different", unmark: "Taken back" };

/** `onSettled(call, version)` hears how each write ended. The version is undefined if it is not known to be stored. */
export class DecisionLog {
  #subject;
  #onSettled;
  #stored = [];
  // While this holds, to take back would reach past the slip to a decision that was meant.
  #latestFailed = false;
  #writes = Promise.resolve();
  #count = h("strong", {}, "0 decisions made");
  #latest = h("div", { class: "stack tight" });
  #troubles = h("div", { class: "outlet stack tight" });

  constructor(subject, onSettled) {
    [this.#subject, this.#onSettled] = [subject, onSettled];
    this.element = h("div", { class: "stack tight", "aria-live": "polite" }, this.#troubles, this.#count, this.#latest);
  }

  /** Ends when all that was decided so far has been answered. */
  get settled() {
    return this.#writes;
  }

  /** `kind` is "pin" or "forbid". It is refused if someone has changed the pair since the call was read. */
  decide(call, kind, comment) {
    const done = ({ cursor }) => this.#stored.push({ call, cursor });
    this.#inTurn(this.#write(call, kind, { unchanged_since: call.version, comment }, done));
  }

  /** Unmarks the last pair that was decided here. Gives its call, to be decided again, if that was stored. */
  takeBack() {
    return this.#inTurn(async () => {
      const last = this.#stored.at(-1);
      if (!last || this.#latestFailed) return undefined;
      const drop = () => (this.#stored = this.#stored.filter((each) => each !== last));
      // One that someone has overruled is no longer ours to take back, and must not block those before it.
      const result = await this.#write(last.call, "unmark", { unchanged_since: last.cursor }, drop, drop)();
      return result && { ...last.call, version: result.version };
    });
  }

  #inTurn(task) {
    const work = this.#writes.then(task);
    this.#writes = work.catch(reportError);
    return outlasting(`The review of ${this.#subject.graph}`, this.element, work);
  }

  /** A task that sends the write, and gives its result if it was stored. It may be run again. */
  #write(call, kind, terms, done, onConflict) {
    const body = { [kind]: [[call.u, call.v]], ...terms, by: personName(), views: [] };
    const how = { headers: onceOnly(), patience: PATIENCE };
    const verdict = () => [`${VERDICTS[kind]}: `, pair(call.u, call.v), ". "];
    const attempt = async () => {
      let result;
      try {
        result = await sendJson("POST", `${this.#subject.G}/edits`, body, how);
        done(result);
        const notes = result.notes.map((note) => h("p", { class: "notice warning" }, message(note)));
        fill(this.#latest, h("p", { class: "soft" }, verdict()), notes);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        if (error.code === "version-conflict") onConflict?.();
        this.#report(verdict(), error, () => this.#inTurn(attempt));
      }
      setText(this.#count, `${counted(this.#stored.length, "decision")} made`);
      if (kind !== "unmark") this.#latestFailed = !result;
      this.#onSettled(call, result?.version);
      return result;
    };
    return attempt;
  }

  #report(verdict, error, again) {
    const words = error.leavesDoubt ? NOT_KNOWN : ["This was not stored. ", whatChanged(error)];
    const mayWork = error.leavesDoubt || error.passing;
    function close() {
      line.remove();
      if (mayWork) again();
    }
    const line = h(
      "div",
      { class: "notice warning row small middle", role: "alert" },
      h("span", {}, verdict, words),
      button(mayWork ? "Try again" : "Dismiss", close),
    );
    this.#troubles.append(line);
  }
}
