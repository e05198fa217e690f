// Removing a graph or a view, after a confirmation that names what goes.

import { catalog } from "../service/catalog.js";
import { graphPath, send, viewPath } from "../service/requests.js";
import { soft } from "./blocks.js";
import { openDialog } from "./dialogs.js";
import { h } from "./dom.js";
import { writeButton } from "./fields.js";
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
  const go = writeButton(`Remove the ${kind}`, () => result.show(remove), "danger");
  const dialog = openDialog(`Remove the ${kind} ${name}?`, [details, result.element], go);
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
