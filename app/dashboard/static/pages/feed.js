// A view's changes as they happen, newest first.

import { heading, region, soft } from "../parts/blocks.js";
import { difference } from "../parts/difference.js";
import { fill, h, setText } from "../parts/dom.js";
import { failure } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { historyOf } from "../service/cursors.js";
import { follow } from "../service/feed.js";
import { next } from "../service/polling.js";

const EARLIER_VERSIONS = 10;
const MOST_ENTRIES = 50;

// For each graph's name, the history that this tab last followed.
const followed = new Map();

function start({ name, cursor, version, oldest_version: oldest }, view) {
  const wasLoadedAgain = followed.has(name) && followed.get(name) !== historyOf(cursor);
  followed.set(name, historyOf(cursor));
  if (wasLoadedAgain) return Math.max(oldest, version - MOST_ENTRIES);
  // A view that is not local would solve the graph twice to tell of the past.
  return Math.max(oldest, version - (view.local ? EARLIER_VERSIONS : 0));
}

export function feedCard({ graph, view, algorithm, V, signal }) {
  const list = h("ul", { class: "entries", "aria-live": "polite" });
  const [state, ending] = [h("span", { class: "tag" }, "connecting"), h("div", { class: "outlet" })];
  const quiet = soft("An edit that changes this view appears here at once, whoever makes it.");

  function onChange(change, before) {
    // A view that is not local gives one difference for all the versions since the last.
    const isSpan = !view.local && change.version > before + 1;
    const title = isSpan ? `Versions ${before + 1} to ${change.version}` : `Version ${change.version}`;
    const stem = `${graph}-${view.name}-v${change.version}`;
    quiet.remove();
    list.prepend(h("li", {}, h("strong", {}, title), difference(change, algorithm.element, stem)));
    list.children[MOST_ENTRIES]?.remove();
  }

  function onState(error) {
    setText(state, error ? "reconnecting" : "live");
    state.classList.toggle("local", !error);
    if (!error) fill(ending);
  }

  async function keepFollowing() {
    while (!signal.aborted) {
      try {
        await follow(V, start(catalog.graph(graph), view), { onChange, onState, signal });
      } catch (error) {
        onState(error);
        // The graph or the view was deleted, or restored. The page shows that once the catalog knows it.
        if (!/-not-found$|^version-/.test(error.code)) fill(ending, failure(error));
        await next(catalog, "read");
        fill(list);
      }
    }
  }

  keepFollowing();
  return region("Change feed", heading("Change feed", state), ending, quiet, list);
}
