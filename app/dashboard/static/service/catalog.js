// The service's graphs, kept up to date. Reading them also tells whether the service is there.

import { authorization } from "./key.js";
import { poll } from "./polling.js";
import { get, graphPath, request } from "./requests.js";

const PATIENCE = 10_000;

/** Sends "read" after each reading, "failed" with the error, and "edited" when this tab has stored a version. */
class Catalog extends EventTarget {
  graphs = null;
  mayWrite = false;
  keyName = null;
  #attended;
  #views = null;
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

  /** From now on, each reading includes this graph's views. */
  attend(name) {
    if (name === this.#attended) return;
    [this.#attended, this.#views] = [name, null];
    if (name !== undefined && this.graphs) this.refresh();
  }

  /** The attended graph's views, each as `{ view, algorithm }`. Null until they have been read. */
  get views() {
    return this.#views;
  }

  async algorithms() {
    return (this.#algorithms ??= (await get("v1/algorithms")).algorithms);
  }

  async read() {
    const turn = ++this.#begun;
    const { graphs } = await request("v1/graphs", { patience: PATIENCE });
    await this.#readAccess();
    const attended = this.#attended;
    const views = graphs.some(({ name }) => name === attended) ? await this.#readViews(attended) : null;
    if (turn > this.#latest) {
      [this.graphs, this.#latest] = [graphs, turn];
      if (attended === this.#attended) this.#views = views;
    }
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

  async #readViews(graph) {
    const algorithms = await this.algorithms();
    const unlessGone = (error) => (error.code === "graph-not-found" ? {} : Promise.reject(error));
    const { views } = await request(`${graphPath(graph)}/views`, { patience: PATIENCE }).catch(unlessGone);
    return views?.map((view) => ({ view, algorithm: algorithms.find(({ name }) => name === view.algorithm) })) ?? null;
  }

  async #readAccess() {
    const key = JSON.stringify(authorization());
    if (key === this.#accessFor) return;
    const { write, name } = await request("v1/access", { patience: PATIENCE });
    if (key === JSON.stringify(authorization())) [this.mayWrite, this.keyName, this.#accessFor] = [write, name, key];
  }

  #fail(error) {
    // A service that comes back may have other keys.
    this.#accessFor = null;
    this.dispatchEvent(new CustomEvent("failed", { detail: error }));
  }
}

export const catalog = new Catalog();
