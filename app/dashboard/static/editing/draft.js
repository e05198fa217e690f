// The changes that wait to become one edit. Each graph has its own, which last until the tab closes.

import { catalog } from "../service/catalog.js";
import { historyOf } from "../service/cursors.js";
import { targetOf } from "./changes.js";

const PREFIX = "lca-changes-";
const storedAs = (graph) => `${PREFIX}${historyOf(catalog.graph(graph)?.cursor ?? "")}`;

/** Sends "change", whose `detail` is true if changes went because they were applied. */
class Drafts extends EventTarget {
  of(graph) {
    return JSON.parse(sessionStorage.getItem(storedAs(graph))) ?? [];
  }

  /** How many changes wait, for all graphs together. */
  count() {
    const lists = Object.keys(sessionStorage).filter((name) => name.startsWith(PREFIX));
    return lists.flatMap((name) => JSON.parse(sessionStorage.getItem(name))).length;
  }

  /** The waiting change of the same edge, mark or capacity, if there is one. */
  like(graph, change) {
    return this.of(graph).find((each) => targetOf(each) === targetOf(change));
  }

  add(graph, change) {
    this.#store(graph, [...this.of(graph).filter((each) => targetOf(each) !== targetOf(change)), change]);
  }

  /** Their author has seen what became of these changes' targets up to the version `since`, and still wants them. */
  renew(graph, changes, since) {
    const targets = new Set(changes.map(targetOf));
    this.#store(
      graph,
      this.of(graph).map((each) => (targets.has(targetOf(each)) ? { ...each, since } : each)),
    );
  }

  drop(graph, changes, applied = false) {
    const dropped = new Set(changes.map((change) => JSON.stringify(change)));
    const kept = this.of(graph).filter((change) => !dropped.has(JSON.stringify(change)));
    this.#store(graph, kept, applied);
  }

  #store(graph, changes, applied = false) {
    sessionStorage.setItem(storedAs(graph), JSON.stringify(changes));
    this.dispatchEvent(new CustomEvent("change", { detail: applied }));
  }
}

export const drafts = new Drafts();
