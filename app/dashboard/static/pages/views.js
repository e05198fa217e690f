// A graph's views: their solutions to download, and a form for another.

import { schemaFields } from "../forms/schema.js";
import { purposeCard } from "../loading/purpose.js";
import { loadNotes } from "../loading/report.js";
import { outlasting } from "../parts/activity.js";
import { link } from "../parts/address.js";
import { card, notice, soft, stack } from "../parts/blocks.js";
import { fill, h, setText } from "../parts/dom.js";
import { downloads } from "../parts/downloads.js";
import { choice, field, form, nameInput, submit, writeButton } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { removeView } from "../parts/removal.js";
import { settings } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { sendJson, viewPath } from "../service/requests.js";
import { ignoresWeights } from "../service/shapes.js";
import { sidesOf } from "../service/sides.js";

function viewEntry(graph, { view, algorithm }, brief) {
  const onward = (page) => link(page, { graph, view: view.name });
  return h(
    "li",
    { class: "stack tight", "aria-label": view.name },
    h(
      "div",
      { class: "heading" },
      h("a", { class: "name", href: onward("ask") }, view.name),
      soft(view.algorithm),
      catalog.graph(graph).load?.weighted &&
        ignoresWeights(algorithm) &&
        h("span", { class: "tag warning" }, "ignores weights"),
      h(
        "div",
        { class: "row small actions" },
        h("a", { class: "button", href: onward("browse") }, "Browse"),
        writeButton("Remove", () => removeView(graph, view)),
      ),
    ),
    !brief && soft(view.guarantee),
    h("div", { class: "elements" }, settings(view)),
    !brief && downloads("Download the solution", `${viewPath(graph, view.name)}/solution`, `${graph}-${view.name}`),
  );
}

/** A graph's views, kept up to date. If `brief`, they have no guarantee and no downloads. */
export function viewList({ graph, signal }, { brief } = {}) {
  const list = stack();
  let listed;

  function entries(views) {
    const items = views.map((view) => viewEntry(graph, view, brief));
    return views.length ? h("ul", { class: "entries" }, items) : soft("None yet.");
  }

  function show() {
    const known = JSON.stringify(catalog.views);
    if (catalog.views && known !== listed) fill(list, entries(catalog.views));
    listed = known;
  }

  catalog.addEventListener("read", show, { signal });
  show();
  return list;
}

function creator({ graph, G, algorithms }, sides) {
  const group = (label, local) =>
    h(
      "optgroup",
      { label },
      algorithms.filter((each) => each.local === local).map(({ name }) => h("option", {}, name)),
    );
  const picker = fill(
    choice([], { onchange: choose }),
    group("Local: reads a little for each answer", true),
    group("Solves the whole graph", false),
  );
  const [name, guarantee, fields, result] = [nameInput(), soft(), h("div", { class: "fields" }), outlet()];
  let parameters;

  function choose() {
    const algorithm = algorithms.find((each) => each.name === picker.value);
    parameters = schemaFields(algorithm.parameters, { G, sides });
    setText(guarantee, algorithm.guarantee);
    fill(fields, parameters.elements);
  }

  async function create() {
    const view = await sendJson("PUT", viewPath(graph, name.value), { algorithm: picker.value, ...parameters.read() });
    await catalog.refresh();
    const onward = h("a", { href: link("ask", { graph, view: view.name }) }, "Ask it something");
    return stack(notice("good", `The view ${view.name} is ready. `, onward), loadNotes(view.notes));
  }

  choose();
  const basics = h("div", { class: "fields" }, field("Name", name), field("Algorithm", picker));
  const send = () => outlasting(`A new view of ${graph}`, result.element, result.show(create));
  const element = card(
    "Create a view",
    form("stack", send, basics, guarantee, fields, h("div", { class: "row" }, submit("Create"))),
    result.element,
  );
  element.classList.add("writes");
  return element;
}

async function open(subject) {
  const list = card(`Views of ${subject.graph}`, viewList(subject));
  return {
    element: stack(
      catalog.graph(subject.graph).load?.weighted && purposeCard(subject.graph),
      h("div", { class: "columns top" }, list, creator(subject, await sidesOf(subject.graph, subject.signal))),
    ),
  };
}

export const views = {
  title: "Views",
  purpose: "A view is an algorithm, its parameters and a seed. It follows the graph's edits.",
  about: "graph",
  open,
};
