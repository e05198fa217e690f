// Shows the page that the address names, for the graph and view that it names.

import { showTray } from "./editing/tray.js";
import { ask } from "./pages/ask.js";
import { browse } from "./pages/browse.js";
import { compare } from "./pages/compare.js";
import { counts } from "./pages/counts.js";
import { graphPage } from "./pages/graph.js";
import { load } from "./pages/load.js";
import { overview } from "./pages/overview.js";
import { sensitivity } from "./pages/sensitivity.js";
import { views } from "./pages/views.js";
import { welcome } from "./pages/welcome.js";
import { whatIf } from "./pages/what-if.js";
import { address, correct, onMove } from "./parts/address.js";
import { notice } from "./parts/blocks.js";
import { h } from "./parts/dom.js";
import { showFrame, showTrouble } from "./parts/frame.js";
import { outlet } from "./parts/outlet.js";
import { label } from "./parts/words.js";
import { catalog } from "./service/catalog.js";
import { historyOf } from "./service/cursors.js";
import { get, graphPath, viewPath } from "./service/requests.js";

// A page has a `title`, a `purpose`, what it is `about` ("graph" or "view"), whether it only `writes`, and `open`. That
// gives its `element`, and perhaps `update`, which is told the address's parameters at first and whenever they change.
const PAGES = { overview, graph: graphPage, browse, ask, counts, "what-if": whatIf, sensitivity, compare, views, load };

const content = outlet();
let shown = {};

function place() {
  const { name: asked, params } = address();
  const name = Object.hasOwn(PAGES, asked) ? asked : "overview";
  const page = PAGES[name];
  if (page.about) params.graph ??= catalog.graphs?.[0]?.name;
  const graph = catalog.graph(params.graph);
  if (page.about === "view" && graph) params.view ??= graph.views.includes("matching") ? "matching" : graph.views[0];
  return { name, page, params, graph };
}

/** What stands in for a page that has nothing to be about. */
function standIn({ page, params, graph }) {
  const absent = (...words) => h("p", { class: "notice error", role: "alert" }, words);
  if (page.writes && !catalog.mayWrite)
    return notice("plain", "This key can only read. To load a graph, choose “Change key”.");
  if (page !== load && !catalog.graphs.length) return welcome();
  if (page.about && !graph) return absent("There is no graph named ", label(params.graph), ". Choose another.");
  if (page.about !== "view" || graph.views.includes(params.view)) return null;
  if (!graph.views.length) return absent(`${graph.name} has no views. Create one on the Views page.`);
  return absent(`${graph.name} has no view named `, label(params.view), ". Choose another.");
}

async function subject({ page, params, graph }, signal) {
  if (!page.about) return { signal };
  const algorithms = await catalog.algorithms();
  const known = { signal, algorithms, graph: graph.name, G: graphPath(graph.name) };
  if (page.about === "graph") return known;
  const V = viewPath(graph.name, params.view);
  const view = await get(V, {}, signal);
  return { ...known, V, view, algorithm: algorithms.find(({ name }) => name === view.algorithm) };
}

function show(moved) {
  const here = place();
  const { name, page, params, graph } = here;
  correct(name, params);
  showFrame(here);
  if (!catalog.graphs) return;
  showTray(page.about && graph, params.view);
  const instead = standIn(here);
  const key = JSON.stringify([
    name,
    page.about && params.graph,
    page.about && graph && historyOf(graph.cursor),
    page.about === "view" && params.view,
    instead?.textContent,
  ]);
  if (key === shown.key) {
    if (moved) shown.update?.(params);
    return;
  }
  const opening = (shown = { key });
  content.clear();
  if (moved) scrollTo(0, 0);
  content.keepShowing(
    async (signal) => {
      if (instead) return instead;
      const { element, update } = await page.open(await subject(here, signal));
      signal.throwIfAborted();
      opening.update = update;
      update?.(address().params);
      return element;
    },
    { quietly: true },
  );
}

content.element.removeAttribute("aria-live");
document.querySelector("#page").replaceChildren(content.element);
onMove(() => show(true));
catalog.addEventListener("read", () => show(false));
catalog.addEventListener("read", () => showTrouble(null));
catalog.addEventListener("failed", ({ detail }) => showTrouble(detail));
show(false);
catalog.watch();
