// What a graph with weights is for, and the view that does that.

import { link } from "../parts/address.js";
import { card, notice, stack } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { button, choice, field, form, nameInput, submit, text } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { label } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { numeric } from "../service/json.js";
import { sendJson, viewPath } from "../service/requests.js";
import { examplesOfSides } from "../service/sides.js";
import { loadNotes } from "./report.js";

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
function perSide(name, sides, usual, hintFor) {
  if (!sides.size) return number(name, { value: usual }, hintFor?.());
  const each = [...sides].map(([side, example]) => [
    side,
    number(`${name} of each ${side}`, { value: usual }, hintFor?.(example)),
  ]);
  const read = () => Object.fromEntries(each.map(([side, control]) => [side, control.read()]));
  return { element: each.map(([, { element }]) => element), read };
}

const whoIsMeant = (example) =>
  example ? ["Such as ", label(example), "."] : "For a limit on each side, load the file with “Bipartite: yes”.";

// `ask` takes an example of each side, and gives the `controls` and the `parameters` that they make. `next` is a page.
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
      const [most, fewest] = [perSide("Most partners", sides, "1", whoIsMeant), perSide("Fewest partners", sides, "0")];
      const prefer = preference();
      const bonus = number(
        "Bonus for a held pair",
        { placeholder: "0" },
        "Keeps a held plan steady when weights change.",
      );
      const parameters = () => ({
        prefer: prefer.read(),
        capacity: most.read(),
        minimum: fewest.read(),
        switching_cost: bonus.read(),
      });
      return { controls: [most, fewest, prefer, bonus], parameters };
    },
  },
];

function purposeForm(graph, { view, algorithm, next: [page, words], ask }, sides) {
  const [name, result, { controls, parameters }] = [nameInput(), outlet(), ask(sides)];
  async function create() {
    const made = await sendJson("PUT", viewPath(graph, name.value), { algorithm, ...parameters() });
    await catalog.refresh();
    const onward = h("a", { class: "button primary", href: link(page, { graph, view: made.name }) }, words);
    const records = h("a", { class: "button", href: link("records", { graph }) }, "Load records first");
    return [
      notice("good", `The view ${made.name} is ready.`),
      loadNotes(made.notes, "warning"),
      h("div", { class: "row" }, onward, records),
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
  return stack(form("stack", send, fields, h("div", { class: "row" }, submit("Make the view"))), result.element);
}

export function purposeCard(graph) {
  const place = outlet();
  function choose(purpose) {
    for (const [at, each] of buttons.entries()) each.ariaPressed = String(PURPOSES[at] === purpose);
    place.show(async (signal) => purposeForm(graph, purpose, await examplesOfSides(graph, signal)));
  }
  const buttons = PURPOSES.map((purpose) => {
    const element = button([h("strong", {}, purpose.words), h("small", {}, purpose.meaning)], () => choose(purpose));
    return Object.assign(element, { ariaLabel: purpose.words, ariaDescription: purpose.meaning });
  });
  const element = card("What is it for?", h("div", { class: "purposes" }, buttons), place.element);
  element.classList.add("writes");
  return element;
}
