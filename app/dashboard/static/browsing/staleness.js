// The sign that what is shown is of an older version than the graph's.

import { address, go } from "../parts/address.js";
import { h, setText } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { catalog } from "../service/catalog.js";

/** Hidden until the graph is past `version`. `onLatest` is called before the page is asked again. */
export function staleness(graph, version, signal, onLatest) {
  const words = h("span");
  function showLatest() {
    const { name, params } = address();
    onLatest?.();
    go(name, { ...params, version: undefined });
  }
  const element = h("div", { class: "notice warning row small middle" }, words, button("Show the latest", showLatest));
  function check() {
    const latest = catalog.graph(graph)?.version;
    element.hidden = !(latest > version);
    if (!element.hidden) setText(words, `This is from version ${version}. The graph is now at version ${latest}.`);
  }
  catalog.addEventListener("read", check, { signal });
  check();
  return element;
}
