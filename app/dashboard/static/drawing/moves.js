// The steps of an assignment's explanation: the chain of pairs that would move, or those that hold the scarce places.

import { card, inPortions, soft, table, tableRow } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { weightOf, whole } from "../parts/words.js";
import { stepsOf } from "./links.js";

const MOST_DRAWN = 24;

/** Each chain has its `vertices` in order, and the `steps` between them. */
function chainsOf(steps) {
  const chains = [];
  for (const step of steps) {
    const beyond = (end) => step.path.find((v) => v !== end);
    const { vertices, steps: between } = chains.at(-1) ?? { vertices: [] };
    if (step.path.includes(vertices.at(-1))) {
      vertices.push(beyond(vertices.at(-1)));
      between.push(step);
    } else if (step.path.includes(vertices[0])) {
      vertices.unshift(beyond(vertices[0]));
      between.unshift(step);
    } else chains.push({ vertices: [...step.path], steps: [step] });
  }
  return chains;
}

function chain({ vertices, steps }, named) {
  const move = ({ member, weight, order, path }) =>
    h(
      "div",
      { class: `move ${member ? "leaves" : "enters"}`, "data-ends": JSON.stringify(path) },
      h("strong", {}, member ? "would part" : "would pair"),
      `, weight ${weightOf(weight)}`,
      order === 0 && [" ", h("span", { class: "tag" }, "forced")],
    );
  const items = vertices.map((v, at) => h("li", {}, named(v), at < steps.length && move(steps[at])));
  return h("ol", { class: "chain-of-moves" }, items);
}

function scarcePlaces(short, steps, named) {
  const columns = ["Vertex", "Has a place of", { number: "Weight" }];
  const row = ({ path, weight }) => tableRow(columns, [...path.map(named), weightOf(weight)]);
  const places = table("Places", columns, []);
  inPortions(places.querySelector("tbody"), steps, row, MOST_DRAWN, { holder: places });
  const words = steps.every(({ path }) => path.includes(String(short)))
    ? "It has every place that it can get."
    : "To give it another of these places would leave some vertex at least as short.";
  return card("Who has the scarce places", soft(words), places);
}

/** `named` gives the element for a vertex. Null if there are no steps. */
export function movesCard(explanation, named) {
  const steps = stepsOf(explanation);
  if (!steps.length) return null;
  // For a vertex that is not short, the steps start with a pair that it lacks.
  if (explanation.u === null && steps.every(({ member }) => member)) return scarcePlaces(explanation.v, steps, named);
  const rest = steps.length - MOST_DRAWN;
  return card(
    "The chain of moves",
    soft("If the forced pair went the other way, this is the best that the others could do."),
    chainsOf(steps.slice(0, MOST_DRAWN)).map((each) => chain(each, named)),
    rest > 0 && soft(`${explanation.truncated ? "At least " : ""}${whole(rest)} more would move.`),
  );
}
