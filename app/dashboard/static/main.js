// Shows the page that the address names, for the graph and view that it names.

import { showTray } from "./editing/tray.js";
import { ask } from "./pages/ask.js";
import { browse } from "./pages/browse.js";
import { compare } from "./pages/compare.js";
import { counts } from "./pages/counts.js";
import { decisions } from "./pages/decisions.js";
import { graphPage } from "./pages/graph.js";
import { ids } from "./pages/ids.js";
import { load } from "./pages/load.js";
import { overview } from "./pages/overview.js";
import { quality } from "./pages/quality.js";
import { records } from "./pages/records.js";
import { review } from "./pages/review.js";
import { sensitivity } from "./pages/sensitivity.js";
import { views } from "./pages/views.js";
import { welcome } from "./pages/welcome.js";
import { whatIf } from "./pages/what-if.js";
import { workloads } from "./pages/workloads.js";
import { address, correct, link, onMove } from "./parts/address.js";
import { card, notice } from "./parts/blocks.js";
import { h } from "./parts/dom.js";
import { showFrame, showTrouble } from "./parts/frame.js";
import { outlet } from "./parts/outlet.js";
import { label } from "./parts/words.js";
import { catalog } from "./service/catalog.js";
import { historyOf } from "./service/cursors.js";
import { graphPath, viewPath } from "./service/requests.js";
import { isScored } from "./service/shapes.js";

// A page has a `title`, a `purpose`, what it is `about` ("graph" or "view"), whether it only `writes`, and `open`. That
// gives its `element`, and perhaps `update`, which is told the address's parameters at first and whenever they change.
// A page may have `fits`, which says whether it can show a view of some algorithm, and `needs`, which says so in words.
// It is `stored` if an attached graph has nothing for it.
const PAGES = {
  overview,
  graph: graphPage,
  review,
  decisions,
  workloads,
  quality,
  ids,
  records,
  browse,
  ask,
  counts,
  "what-if": whatIf,
  sensitivity,
  compare,
  views,
  load,
};

const content = outlet();
let shown = {};

const fitting = (page) => catalog.views?.filter(({ algorithm }) => page.fits?.(algorithm) ?? true) ?? [];

/** A graph with weights opens on a view that reads them. Undefined while that is not known. */
function defaultView(page, graph) {
  if (graph.views.length === 1) return graph.views[0];
  if (!catalog.views) return undefined;
  const offered = fitting(page).length ? fitting(page) : catalog.views;
  const scored = graph.load?.weighted && offered.find(({ algorithm }) => isScored(algorithm));
  return (scored || offered.find(({ view }) => view.name === "matching") || offered[0])?.view.name;
}

/** The view that the link to another page names: the present one, unless that page cannot show it. */
function viewFor(name, view) {
  return !PAGES[name].fits || fitting(PAGES[name]).some((each) => each.view.name === view) ? view : undefined;
}

const described = (name) => catalog.views?.find(({ view }) => view.name === name);

function unfit({ name, page, params }) {
  const to = (words, ...place) => h("a", { class: "button", href: link(...place) }, words);
  const { graph } = params;
  const offers = fitting(page).map(({ view }) => to(`Open ${view.name}`, name, { graph, view: view.name }));
  return card(
    null,
    h("p", {}, `This page needs ${page.needs}, and ${params.view} is not one.`),
    h("div", { class: "row" }, offers.length ? offers : to("Create a view", "views", { graph })),
  );
}

function place() {
  const { name: asked, params } = address();
  const name = Object.hasOwn(PAGES, asked) ? asked : "overview";
  const page = PAGES[name];
  if (page.about) params.graph ??= catalog.graphs?.[0]?.name;
  const graph = catalog.graph(params.graph);
  catalog.attend(params.graph);
  if (page.about === "view" && graph) params.view ??= defaultView(page, graph);
  return { name, page, params, graph };
}

/** What stands in for a page that has nothing to be about. */
function standIn(here) {
  const { page, params, graph } = here;
  const absent = (...words) => h("p", { class: "notice error", role: "alert" }, words);
  if (page.writes && !catalog.mayWrite)
    return notice("plain", "This key can only read. To load a file, choose “Change key”.");
  if (page !== load && !catalog.graphs.length) return welcome();
  if (page.about && !graph) return absent("There is no graph named ", label(params.graph), ". Choose another.");
  if (page.stored && catalog.isAttached(graph.name))
    return notice("plain", `${graph.name} is attached, so it has no decisions, records or ids.`);
  if (page.about !== "view") return null;
  if (described(params.view)) return page.fits?.(described(params.view).algorithm) === false ? unfit(here) : null;
  if (!graph.views.length) return absent(`${graph.name} has no views. Create one on the Views page.`);
  return absent(`${graph.name} has no view named `, label(params.view), ". Choose another.");
}

async function subject({ page, params, graph }, signal) {
  if (!page.about) return { signal };
  const algorithms = await catalog.algorithms();
  const known = { signal, algorithms, graph: graph.name, G: graphPath(graph.name) };
  if (page.about === "graph") return known;
  return { ...known, V: viewPath(graph.name, params.view), ...described(params.view) };
}

function show(moved) {
  const here = place();
  const { name, page, params, graph } = here;
  correct(name, params);
  showFrame(here, viewFor);
  if (!catalog.graphs) return;
  if (page.about === "view" && graph && !catalog.views) {
    shown = {};
    return content.clear();
  }
  showTray(page.about && graph, params.view);
  const instead = standIn(here);
  const key = JSON.stringify([
    name,
    page.about && params.graph,
    page.about && graph && historyOf(graph.cursor),
    page.about === "view" && (described(params.view)?.view ?? params.view),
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
