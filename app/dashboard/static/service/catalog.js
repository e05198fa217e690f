// The service's graphs, kept up to date. Reading them also tells whether the service is there.

import { authorization } from "./key.js";
import { poll } from "./polling.js";
import { get, request } from "./requests.js";

const PATIENCE = 10_000;

/** Sends "read" after each reading, "failed" with the error, and "edited" when this tab has stored a version. */
class Catalog extends EventTarget {
  graphs = null;
  mayWrite = false;
  #accessFor = null;
  #algorithms = null;
  #begun = 0;
  #latest = 0;

  graph(name) {
    return this.graphs?.find((graph) => graph.name === name);
  }

  /** An attached graph is read where it is. It has no known size and no history, and is not edited here. */
  isAttached(name) {
    return this.graph(name)?.edges === null;
  }

  async algorithms() {
    return (this.#algorithms ??= (await get("v1/algorithms")).algorithms);
  }

  async read() {
    const turn = ++this.#begun;
    const { graphs } = await request("v1/graphs", { patience: PATIENCE });
    await this.#readAccess();
    if (turn > this.#latest) [this.graphs, this.#latest] = [graphs, turn];
    this.dispatchEvent(new Event("read"));
  }

  /** Shows a change that this page has just made. The change stands even if the reading fails. */
  refresh() {
    return this.read().catch((error) => this.#fail(error));
  }

  async edited() {
    await this.refresh();
    this.dispatchEvent(new Event("edited"));
  }

  watch() {
    addEventListener("keychange", () => this.refresh());
    // A graph's entry costs much less than a view's counts.
    const task = () => this.read().then(() => 6 + this.graphs.length / 4);
    poll(task, (error) => this.#fail(error));
  }

  async #readAccess() {
    const key = JSON.stringify(authorization());
    if (key === this.#accessFor) return;
    const { write } = await request("v1/access", { patience: PATIENCE });
    if (key === JSON.stringify(authorization())) [this.mayWrite, this.#accessFor] = [write, key];
  }

  #fail(error) {
    // A service that comes back may have other keys.
    this.#accessFor = null;
    this.dispatchEvent(new CustomEvent("failed", { detail: error }));
  }
}

export const catalog = new Catalog();
