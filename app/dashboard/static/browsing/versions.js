// Which version a page shows: the one that its link names, the sign that it is old, and a link that keeps it.

import { address, go, link } from "../parts/address.js";
import { soft } from "../parts/blocks.js";
import { h, setText } from "../parts/dom.js";
import { button, text } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { versionOf } from "../service/cursors.js";
import { get, graphPath } from "../service/requests.js";

const LOST = {
  "version-expired": "This link is to a version that is no longer kept.",
  "version-conflict": "This link is to a version of another graph that had this name.",
};

function latestOffer(words, onLatest) {
  function showLatest() {
    const { name, params } = address();
    onLatest?.();
    go(name, { ...params, version: undefined });
  }
  return h("div", { class: "notice warning row small middle" }, words, button("Show the latest", showLatest));
}

/** Hidden until the graph is past `version`. */
function staleness(graph, version, signal, onLatest) {
  const words = h("span");
  const element = latestOffer(words, onLatest);
  function check() {
    const latest = catalog.graph(graph)?.version;
    element.hidden = !(latest > version);
    if (!element.hidden) setText(words, `This is from version ${version}. The graph is now at version ${latest}.`);
  }
  catalog.addEventListener("read", check, { signal });
  check();
  return element;
}

async function cursorOf(graph, version, signal) {
  const since = version > 0 ? version - 1 : undefined;
  const [found] = (await get(`${graphPath(graph)}/history`, { since, limit: 1 }, signal)).versions;
  return found?.version === version ? found.cursor : version;
}

function linkCopier(graph, version, signal) {
  const result = outlet(signal);
  async function copy(stop) {
    const { name, params } = address();
    const { href } = new URL(link(name, { ...params, version: await cursorOf(graph, version, stop) }), location);
    // A browser offers its clipboard only over HTTPS or on this machine, and may refuse it.
    const isCopied = await navigator.clipboard?.writeText(href).then(
      () => true,
      () => false,
    );
    return [
      soft(`${isCopied ? "Copied" : "Copy this link"}. It opens on version ${version}.`),
      text({ "aria-label": "Link", readonly: true, value: href, onfocus: ({ target }) => target.select() }),
    ];
  }
  return [
    h(
      "div",
      { class: "row small" },
      button("Copy link", () => result.show(copy)),
    ),
    result.element,
  ];
}

/**
 * What `read` gives for `point`, the version or cursor of an address, if it has one. `read` takes a version, and gives
 * the `version` that it read and the `content`. `onLatest` is called before the page is asked for the latest.
 */
export async function atVersion(graph, point, read, signal, onLatest) {
  try {
    const isCursor = point?.includes(".");
    // A query takes only a number. The history refuses the cursor of another graph.
    if (isCursor) await get(`${graphPath(graph)}/history`, { since: point, limit: 1 }, signal);
    const { version, content } = await read(isCursor ? versionOf(point) : point);
    const copier = !catalog.isAttached(graph) && linkCopier(graph, version, signal);
    return [staleness(graph, version, signal, onLatest), content, copier];
  } catch (error) {
    if (!Object.hasOwn(LOST, error.code)) throw error;
    return latestOffer(h("span", {}, point ? LOST[error.code] : "That version is no longer kept."), onLatest);
  }
}
