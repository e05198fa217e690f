// What a service without graphs shows.

import { go, link } from "../parts/address.js";
import { card, soft } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { writeButton } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { graphPath, sendJson } from "../service/requests.js";

const TORUS = { generator: "torus", shape: [1_000_000, 500_000] };

export function welcome() {
  const result = outlet();
  const makeTorus = () =>
    result.show(async () => {
      await sendJson("PUT", graphPath("torus"), TORUS);
      await catalog.refresh();
      go("ask", { graph: "torus", v: 123_456_789_012 });
    });
  const step = (title, words) => h("li", {}, h("strong", {}, title), soft(words));
  return card(
    "There are no graphs yet",
    h(
      "ol",
      { class: "steps" },
      step("Load a graph", "A file with two names on each line is enough. It gets a matching at once."),
      step("Ask about an edge", "The answer comes from the few edges around it. The graph is never solved."),
      step("Edit it", "See exactly which pairs an edit would change, before you apply it."),
    ),
    h(
      "div",
      { class: "row writes" },
      h("a", { class: "button primary", href: link("load") }, "Load a file"),
      writeButton("Try a trillion-edge torus", makeTorus),
    ),
    h("p", { class: "soft reads" }, "This key can only read. Loading a graph takes a write key."),
    result.element,
  );
}
