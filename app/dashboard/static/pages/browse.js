// A view's solution in pages, and any one vertex with its neighbours.

import { PageReader } from "../browsing/paging.js";
import { elementsOf, sizeEstimate, solutionCard } from "../browsing/solution.js";
import { atVersion } from "../browsing/versions.js";
import { vertexCards } from "../browsing/vertex.js";
import { labelField } from "../forms/completion.js";
import { address, pose } from "../parts/address.js";
import { card, notice, stack } from "../parts/blocks.js";
import { button, form, submit } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { get } from "../service/requests.js";

const NO_LIST =
  "An attached graph is not listed in pages. Type a whole label above, or download a solution under Views.";

function open(subject) {
  const { graph, algorithm, G, signal } = subject;
  const [result, estimate] = [outlet(signal), sizeEstimate(subject)];
  // Each keeps its place while the other is read.
  const readers = { solution: new PageReader(), neighbors: new PageReader() };
  const forgetPages = () => Object.values(readers).forEach((reader) => reader.forget());
  const vertex = labelField(G, "Find a vertex", { required: true, placeholder: "the start of its label" });
  const back = button(`All ${elementsOf(algorithm)}`, () => pose({ version: address().params.version }));

  /** What was typed, if it is a label. Otherwise the first label that starts with it. */
  async function search(stop) {
    const [typed, { version }] = [vertex.read(), address().params];
    const found = catalog.isAttached(graph) ? [] : (await get(`${G}/vertices`, { prefix: typed }, stop)).vertices;
    pose({ v: found.map(String).includes(typed) ? typed : (found[0] ?? typed), version });
  }

  function read(params, stop) {
    const cards = (version) =>
      params.v
        ? vertexCards(subject, readers.neighbors, { ...params, version }, stop)
        : solutionCard(subject, readers.solution, estimate, { ...params, version }, stop);
    return atVersion(graph, params.version, cards, stop, forgetPages);
  }

  function update(params, quietly) {
    vertex.write(params.v);
    back.hidden = !params.v || catalog.isAttached(graph);
    if (!params.v && catalog.isAttached(graph)) return result.clear(notice("plain", NO_LIST));
    result.keepShowing((stop) => read(params, stop), { working: "Reading", quietly });
  }

  function showEdited() {
    forgetPages();
    update(address().params, true);
  }

  catalog.addEventListener("edited", showEdited, { signal });
  return {
    element: stack(
      card(
        null,
        form("row", () => result.show(search), vertex.element, submit("Show"), back),
      ),
      result.element,
    ),
    update,
  };
}

export const browse = {
  title: "Browse",
  purpose: "Read what a view has found, and correct what is wrong.",
  about: "view",
  open,
};
