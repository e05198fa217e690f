// Numbers, labels and the service's sentences, as they are shown.

import { h } from "./dom.js";

// A quoted label, or a name in backticks.
const QUOTED = /(?<!\w)('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]+`)/;

const format = (number, options) => Number(number).toLocaleString("en-US", options);

export const whole = (number) => BigInt(number).toLocaleString("en-US");
export const figure = (number) =>
  format(number, number >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
export const brief = (number) => format(number, { notation: "compact", maximumSignificantDigits: 3 });
export const rank = (share) => format(share, { maximumSignificantDigits: share < 0.01 ? 2 : 3 });
export const counted = (number, one, many = `${one}s`) => `${whole(number)} ${number === 1 ? one : many}`;
export const capitalized = (text) => text.replace(/^[a-z]+(?= )/, (word) => word[0].toUpperCase() + word.slice(1));
/** Twelve digits leave out the rounding errors of a sum. */
export const totalOf = (weight) => format(Number(Number(weight).toFixed(9)), { maximumSignificantDigits: 12 });

/** The digits that it takes to tell a score such as 0.9999991 from 1: its leading nines, and two more. */
export function digitsNearOne(weight) {
  const gap = 1 - Math.abs(weight);
  return gap > 0 && gap < 0.01 ? Math.min(16, Math.floor(-Math.log10(gap)) + 2) : 0;
}

export const weightOf = (weight) => format(weight, { maximumSignificantDigits: Math.max(6, digitsNearOne(weight)) });

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
export const when = (seconds) => WHEN.format(1000 * seconds);

/** The size of an attached graph is not known. */
export const size = ({ vertices, edges }) =>
  edges === null ? "attached" : `${counted(vertices, "vertex", "vertices")}, ${counted(edges, "edge")}`;

export function bytes(count) {
  const power = Math.min(3, Math.floor(Math.log10(count || 1) / 3));
  return `${figure(count / 1000 ** power)} ${["bytes", "kB", "MB", "GB"][power]}`;
}

export const roughly = (number) =>
  number < 1e6
    ? figure(number)
    : format(number, { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 2 });

/** Reading a whole graph takes a probe for each degree and two for each edge. */
export const probesOfGraph = (graph) => Number(graph.vertices) + 2 * Number(graph.edges);

export function shareOfGraph(probes, graph) {
  const share = probes / probesOfGraph(graph);
  if (!(share > 0 && Number.isFinite(share))) return "–";
  if (share >= 1e-4) return format(share, { style: "percent", maximumSignificantDigits: 2 });
  return `1 in ${roughly(Number((1 / share).toPrecision(2)))}`;
}

/** `bdi` keeps right-to-left text from reordering what is around it. */
export const label = (text) => h("bdi", { class: "label" }, String(text));

export const pair = (u, v, between = "–") =>
  h("span", { class: "pair" }, label(u), h("span", { class: "between" }, ` ${between} `), label(v));

export function sentence(text) {
  const quoted = (part) => (part[0] === "`" ? h("code", {}, part.slice(1, -1)) : h("bdi", {}, part));
  return capitalized(text)
    .split(QUOTED)
    .map((part, at) => (at % 2 ? quoted(part) : part));
}

/** A view's seed and the parameters that are set. */
export function settings({ name, algorithm, local, guarantee, notes, ...parameters }) {
  const shown = (value) =>
    typeof value === "object"
      ? Object.entries(value)
          .map((part) => part.join(" "))
          .join(", ")
      : value;
  return Object.entries(parameters)
    .filter(([, value]) => value !== null && value !== false)
    .map(([key, value]) =>
      h("span", { class: "tag" }, key, value !== true && [" ", label(key === "budget" ? whole(value) : shown(value))]),
    );
}
