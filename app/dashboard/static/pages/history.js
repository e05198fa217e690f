// A graph's kept versions, newest first, each of which can be undone.

import { reviewUndo } from "../editing/undo.js";
import { versionEntry } from "../editing/versions.js";
import { link } from "../parts/address.js";
import { card } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { button, writeButton } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { get } from "../service/requests.js";

const PORTION = 10;

export function historyCard({ graph, G, signal }) {
  const [list, reading, undoing] = [h("ul", { class: "entries" }), outlet(signal), outlet(signal)];
  const earlier = button("Earlier versions", () => show(wanted + PORTION));
  // An entry stays while its version is listed, and so does what the user has unfolded in it.
  const entries = new Map();
  let [wanted, shownFor, shownOldest] = [PORTION];

  function entry(version, oldest) {
    const undo = () => reviewUndo(undoing, { graph, target: version.version - 1 });
    return versionEntry(
      version,
      h("a", { class: "button", href: link("browse", { graph, version: version.version }) }, "Browse"),
      version.version > oldest && writeButton("Undo", undo),
    );
  }

  async function read(stop) {
    const { version: latest, oldest_version: oldest } = catalog.graph(graph);
    const first = Math.max(oldest, latest - wanted + 1);
    const { versions } = await get(
      `${G}/history`,
      { since: first > oldest ? first - 1 : undefined, limit: wanted },
      stop,
    );
    if (oldest !== shownOldest) entries.clear();
    shownOldest = oldest;
    const listed = new Map(versions.map((each) => [each.cursor, entries.get(each.cursor) ?? entry(each, oldest)]));
    entries.clear();
    for (const [cursor, element] of listed) entries.set(cursor, element);
    fill(list, [...listed.values()].reverse());
    earlier.hidden = first === oldest;
  }

  function show(count) {
    wanted = count;
    reading.keepShowing(read, { quietly: true });
  }

  function showIfChanged() {
    const info = catalog.graph(graph);
    const state = info && `${info.oldest_version} ${info.cursor}`;
    if (state && state !== shownFor) show(wanted);
    shownFor = state;
  }

  earlier.hidden = true;
  catalog.addEventListener("read", showIfChanged, { signal });
  showIfChanged();
  return card("History", undoing.element, reading.element, list, h("div", { class: "row small" }, earlier));
}
