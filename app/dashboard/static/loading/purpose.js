// After a load with weights: what the graph is for, and the view that does that.

import { link } from "../parts/address.js";
import { card, notice, soft, stack } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { button, choice, field, form, nameInput, submit, text } from "../parts/fields.js";
import { message } from "../parts/messages.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { numeric } from "../service/json.js";
import { sendJson, viewPath } from "../service/requests.js";
import { sidesOf } from "../service/sides.js";

function number(name, attributes, hint) {
  const input = text({ inputmode: "decimal", ...attributes });
  return { element: field(name, input, hint), read: () => numeric(input.value) };
}

function preference() {
  const list = choice([
    ["high", "high, as scores"],
    ["low", "low, as costs"],
  ]);
  return { element: field("Good weights are", list), read: () => list.value };
}

/** A field for each side, or one for all if there are no sides. */
function perSide(name, sides, usual) {
  if (!sides.length) return number(name, { value: usual });
  const each = sides.map((side) => number(`${name} of each ${side}`, { value: usual }));
  const read = () => Object.fromEntries(sides.map((side, at) => [side, each[at].read()]));
  return { element: each.map(({ element }) => element), read };
}

// `ask` takes the graph's sides, and gives the `controls` and the `parameters` that they make. `next` is a page.
const PURPOSES = [
  {
    words: "Link",
    meaning: "Pair each record of one list with at most one of another.",
    view: "links",
    algorithm: "weighted-matching",
    next: ["review", "Review its close calls"],
    ask() {
      const [prefer, limit] = [preference(), number("Worst weight to accept", { placeholder: "any" })];
      const parameters = () => ({
        prefer: prefer.read(),
        [prefer.read() === "low" ? "max_weight" : "min_weight"]: limit.read(),
      });
      return { controls: [prefer, limit], parameters };
    },
  },
  {
    words: "Deduplicate",
    meaning: "Group the records that are the same thing.",
    view: "entities",
    algorithm: "average-clustering",
    next: ["review", "Review its close calls"],
    ask() {
      const least = number("Least mean weight to merge", { value: "0.5" }, "Two groups merge if their pairs reach it.");
      return { controls: [least], parameters: () => ({ threshold: least.read() }) };
    },
  },
  {
    words: "Assign",
    meaning: "Share out work for the best total, within each one's limits.",
    view: "plan",
    algorithm: "optimal-assignment",
    next: ["workloads", "See the workloads"],
    ask(sides) {
      const [prefer, most, fewest] = [
        preference(),
        perSide("Most partners", sides, "1"),
        perSide("Fewest partners", sides, "0"),
      ];
      const parameters = () => ({ prefer: prefer.read(), capacity: most.read(), minimum: fewest.read() });
      return { controls: [prefer, most, fewest], parameters };
    },
  },
];

function purposeForm(graph, { meaning, view, algorithm, next: [page, words], ask }, sides) {
  const [name, result, { controls, parameters }] = [nameInput(), outlet(), ask(sides)];
  async function create() {
    const made = await sendJson("PUT", viewPath(graph, name.value), { algorithm, ...parameters() });
    await catalog.refresh();
    const onward = h("a", { href: link(page, { graph, view: made.name }) }, words);
    return [
      notice("good", `The view ${made.name} is ready. `, onward),
      made.notes.map((note) => notice("warning", message(note))),
    ];
  }
  name.value = view;
  const fields = h(
    "div",
    { class: "fields" },
    controls.map(({ element }) => element),
    field("Name of the view", name),
  );
  const send = () => result.show(create, { working: "Making the view" });
  return stack(
    form("stack", send, soft(meaning), fields, h("div", { class: "row" }, submit("Make the view"))),
    result.element,
  );
}

export function purposeCard(graph) {
  const place = outlet();
  function choose(purpose) {
    for (const [at, each] of buttons.entries()) each.ariaPressed = String(PURPOSES[at] === purpose);
    place.show(async (signal) => purposeForm(graph, purpose, await sidesOf(graph, signal)));
  }
  const buttons = PURPOSES.map((purpose) => button(purpose.words, () => choose(purpose)));
  return card("What is it for?", h("div", { class: "row" }, buttons), place.element);
}
