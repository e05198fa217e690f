// Removing a graph or a view, after a confirmation that names what goes.

import { catalog } from "../service/catalog.js";
import { graphPath, send, viewPath } from "../service/requests.js";
import { soft, stack } from "./blocks.js";
import { h } from "./dom.js";
import { button, writeButton } from "./fields.js";
import { outlet } from "./outlet.js";
import { counted, size } from "./words.js";

function confirmRemoval({ kind, name, path, details, then }) {
  const result = outlet();
  async function remove() {
    // A second try, after a reply was lost, finds it gone already.
    await send(path, { method: "DELETE" }).catch(
      (error) => error.code?.endsWith("-not-found") || Promise.reject(error),
    );
    dialog.close();
    then?.();
    await catalog.refresh();
  }
  const title = `Remove the ${kind} ${name}?`;
  const keep = button("Cancel", () => dialog.close());
  const go = writeButton(`Remove the ${kind}`, () => result.show(remove), "danger");
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    stack(h("h2", {}, title), details, result.element, h("div", { class: "row" }, keep, go)),
  );
  document.body.append(dialog);
  dialog.showModal();
}

export function removeGraph(name, then) {
  const graph = catalog.graph(name);
  const losses = [
    graph.edges === null ? "its link to the table, which itself stays" : `${size(graph)}, and all marks and capacities`,
    graph.views.length > 0 && `${counted(graph.views.length, "view")}: ${graph.views.join(", ")}`,
    graph.edges !== null && `its history of ${counted(graph.version - graph.oldest_version + 1, "version")}`,
  ];
  const items = losses.filter(Boolean).map((loss) => h("li", {}, loss));
  const details = [h("p", {}, "This cannot be undone. These go with it:"), h("ul", { class: "bullets" }, items)];
  confirmRemoval({ kind: "graph", name, path: graphPath(name), details, then });
}

export function removeView(graph, { name, algorithm }) {
  const details = [
    h("p", {}, `Its settings for ${algorithm} and its query counts go, and programs that ask it will get an error.`),
    soft(`The graph ${graph}, its marks and its other views stay.`),
  ];
  confirmRemoval({ kind: "view", name, path: viewPath(graph, name), details });
}
