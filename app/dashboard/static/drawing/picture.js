// A tree as SVG. The kinds of edge differ in weight, dashes and marks as well as in colour.

import { svg } from "../parts/dom.js";
import { LINE_HEIGHT, descendants, layOut } from "./layout.js";

const LEAST_SCALE = 0.85;
const MOST_SCALE = 1.15;
const FIRST_BASELINE = 16.5;
const REPLAY_SECONDS = 1.5;
// From the back to the front. The line to "more edges" has no kind.
const LAYERS = [undefined, "untouched", "rejected", "earlier", "chain", "taken"];

export const cross = (x, y) => svg("path", { class: "cross", d: `M${x - 4} ${y - 4}l8 8m0 -8l-8 8` });

export const pin = (cx, cy) => svg("circle", { class: "pin", cx, cy, r: 5 });

function edge(link, ends, d, middle, note, delay) {
  const { kind, mark, note: words } = link;
  return svg(
    "g",
    { class: `edge ${kind}`, "data-ends": JSON.stringify(ends), style: `animation-delay: ${delay}s` },
    svg("path", { class: "line", d }),
    kind === "rejected" && cross(...middle),
    mark === "pinned" && pin(...middle),
    svg("text", note, words),
  );
}

function branch(node, delayOf) {
  const { parent, side, x, y } = node;
  const [from, level] = [parent.x + side * parent.width, x - side * node.level];
  const bend = (from + level) / 2;
  const d = `M${from} ${parent.y}C${bend} ${parent.y} ${bend} ${y} ${level} ${y}H${x}`;
  if (node.more) return svg("path", { class: "line rest", d });
  const note = { x: x - side * 6, y: y - 8, "text-anchor": side > 0 ? "end" : "start" };
  return edge(node.link, [parent.vertex, node.vertex], d, [x - (side * node.level) / 2, y], note, delayOf(node.link));
}

function askedEdge([a, b], link, delayOf) {
  const level = a.side !== b.side;
  const x = level ? 0 : Math.min(a.width, b.width) / 2;
  const y = (a.y + b.y) / 2;
  const d = level ? `M${a.x} 0H${b.x}` : `M${x} ${a.y}V${b.y}`;
  const note = level ? { x, y: -14, "text-anchor": "middle" } : { x: x + 13, y: y + 4 };
  return [svg("path", { class: "halo", d }), edge(link, [a.vertex, b.vertex], d, [x, y], note, delayOf(link))];
}

function vertex(node, linkTo) {
  const { x, y, side, width, height, lines, suffix, caption, states } = node;
  if (node.more)
    return svg("text", { class: "rest", x: x + side * 6, y: y + 4, "text-anchor": side > 0 ? "start" : "end" }, lines);
  const left = side > 0 ? x : x - width;
  const place = (at) => ({
    x: left + width / 2,
    y: y - height / 2 + FIRST_BASELINE + at * LINE_HEIGHT,
    "text-anchor": "middle",
  });
  const rx = states.includes("hidden") ? 2 : 12;
  return svg(
    "a",
    { class: ["vertex", ...states].join(" "), href: linkTo(node.vertex) },
    svg("title", {}, node.vertex),
    svg("rect", { x: left, y: y - height / 2, width, height, rx }),
    lines.map((line, at) =>
      svg(
        "text",
        place(at),
        svg("tspan", {}, line),
        at === lines.length - 1 && svg("tspan", { class: "rest" }, suffix),
      ),
    ),
    caption !== "" &&
      svg(
        "text",
        { ...place(lines.length), class: "caption" },
        svg("title", {}, node.record),
        svg("tspan", {}, caption),
      ),
  );
}

/** The decided edges appear in the order of their steps. A picture that `room` would make too small scrolls. */
export function picture({ roots, asked }, room, linkTo) {
  const box = layOut({ roots, asked }, room / LEAST_SCALE);
  const nodes = roots.flatMap(descendants);
  const orders = [asked, ...nodes.map(({ link }) => link)]
    .map((link) => link?.order)
    .filter((order) => order !== undefined);
  const delayOf = ({ order }) =>
    Math.min(0.25, REPLAY_SECONDS / orders.length) * orders.filter((other) => other < order).length;
  const scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, room / box.width));
  return svg(
    "svg",
    {
      class: "picture",
      viewBox: `${box.x} ${box.y} ${box.width} ${box.height}`,
      width: Math.floor(scale * box.width),
      role: "group",
      "aria-label": "The search",
    },
    LAYERS.map((kind) =>
      nodes.filter(({ parent, link }) => parent && link?.kind === kind).map((node) => branch(node, delayOf)),
    ),
    asked && askedEdge(roots, asked, delayOf),
    nodes.map((node) => vertex(node, linkTo)),
  );
}
