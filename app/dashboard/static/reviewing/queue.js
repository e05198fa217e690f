// A view's close calls, read ahead with their records, so that the next one shows without a wait.

import { recordsOf } from "../service/records.js";
import { get } from "../service/requests.js";

const READ_AHEAD = 100;
const LOW = 20;
// A reading goes through the whole graph. While enough calls are left, readings take at most a fifth of the time.
const PAUSE_PER_READING = 4;

const keyOf = ({ u, v }) => JSON.stringify([String(u), String(v)]);
const verticesOf = ({ u, v, instead }) => [u, v, ...instead.flatMap((other) => other.slice(0, 2))].map(String);

/** A call is a pair of the service's review, with the `version` that it is of and the `records` of its vertices. */
export class CallQueue {
  #subject;
  #calls = [];
  #log;
  // The calls that have been decided, each with the version that stored it, or Infinity until that is known.
  #decided = new Map();
  #reading = null;
  #restUntil = 0;

  /** `log` knows which calls have been skipped. */
  constructor(subject, log) {
    [this.#subject, this.#log] = [subject, log];
  }

  /** Undefined if there is none at hand. */
  take() {
    return this.#calls.shift();
  }

  putBack(call) {
    this.#calls = [call, ...this.#calls.filter((each) => keyOf(each) !== keyOf(call))];
  }

  /** The decision may change the calls around it, so those wait for the next reading. */
  beginDecision(call) {
    this.#decided.set(call, Infinity);
    this.#calls = this.#calls.filter((each) => this.#isCurrent(each));
  }

  /** `version` stored it. It is undefined if the decision failed. */
  endDecision(call, version) {
    if (version === undefined) this.#decided.delete(call);
    else this.#decided.set(call, version);
  }

  get #wantsReading() {
    return this.#calls.length < LOW || performance.now() > this.#restUntil;
  }

  /** Reads the calls again, after any reading that is under way. `shown()` gives the call on the screen. */
  async read(shown) {
    while (this.#reading) await this.#reading.catch(() => {});
    await (this.#reading = this.#read(shown).finally(() => (this.#reading = null)));
  }

  readAhead(shown) {
    return this.#reading || !this.#wantsReading ? Promise.resolve() : this.read(shown);
  }

  async #read(shown) {
    const [{ graph, V, signal }, began] = [this.#subject, performance.now()];
    const { pairs, version } = await get(`${V}/review`, { limit: READ_AHEAD + this.#log.skipped.length }, signal);
    const records = await recordsOf(graph, pairs.flatMap(verticesOf), signal);
    for (const [call, stored] of this.#decided) if (stored <= version) this.#decided.delete(call);
    const seen = new Set([...this.#log.skipped, shown()].filter(Boolean).map(keyOf));
    this.#calls = pairs
      .map((pair) => ({ ...pair, version, records }))
      .filter((call) => !seen.has(keyOf(call)) && this.#isCurrent(call));
    this.#restUntil = performance.now() + PAUSE_PER_READING * (performance.now() - began);
  }

  #isCurrent(call) {
    const near = new Set(verticesOf(call));
    return ![...this.#decided.keys()].some((decided) => verticesOf(decided).some((v) => near.has(v)));
  }
}
