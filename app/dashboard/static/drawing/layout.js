// Places a tree's nodes. Each leaf has a row and each depth a column, so nothing can overlap.

export const LINE_HEIGHT = 14;
const NODE_HEIGHT = 24;
const BETWEEN_ROWS = 12;
// An edge bends over this width, and then runs level under its note.
const BEND = 44;
const LEAST_LEVEL = 52;
const MARGIN = 8;
const PADDING = 10;
// Labels are broken or cut to the first of these widths at which the picture fits.
const TEXT_WIDTHS = [320, 240, 180, 150, 124];
const LEAST_LINE_WIDTH = 160;
const MOST_CAPTION_WIDTH = 240;
const MOST_CAPTION_LETTERS = 60;

const [ruler, captionRuler] = [0, 1].map(() => document.createElement("canvas").getContext("2d"));
const widthOf = (text) => ruler.measureText(text).width;
const captionWidthOf = (text) => captionRuler.measureText(text).width;

const lettersOf = (text) => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);

export const descendants = (node) => [node, ...node.children.flatMap(descendants)];

/** A long label loses its middle: names often differ only at the end. */
function shortened(label, widest) {
  if (widthOf(label) <= widest) return label;
  const letters = lettersOf(label);
  let text = label;
  for (let keep = Math.min(30, letters.length >> 1); keep >= 0 && widthOf(text) > widest; keep--) {
    text = [...letters.slice(0, keep), "…", ...letters.slice(letters.length - keep)].join("");
  }
  return text;
}

/** A long label is broken in two after a space or a colon, where that makes the most even lines. */
function linesOf(label, widest) {
  const breaks = widthOf(label) > widest ? [...label.matchAll(/[ :](?=\S)/g)].map(({ index }) => index + 1) : [];
  const [at] = breaks.sort((a, b) => Math.abs(2 * a - label.length) - Math.abs(2 * b - label.length));
  if (!at) return [shortened(label, widest)];
  return [label.slice(0, at), label.slice(at)].map((line) => shortened(line, Math.max(widest, LEAST_LINE_WIDTH)));
}

/** A long record loses its end. */
function captionOf(record, widest) {
  const letters = lettersOf(record.slice(0, MOST_CAPTION_LETTERS));
  let text = record;
  while (captionWidthOf(text) > widest && letters.pop()) text = `${letters.join("").replace(/[ ·]+$/, "")}…`;
  return text;
}

/** The suffix follows the label's last line, and the caption stands under that. */
function measure(node, widest) {
  node.lines = node.more ? [node.more] : linesOf(node.vertex, widest);
  node.suffix = (node.states.includes("full") ? " · full" : "") + (node.undrawn ? ` +${node.undrawn}` : "");
  node.caption = node.record ? captionOf(node.record, Math.min(widest, MOST_CAPTION_WIDTH)) : "";
  const text = Math.max(widthOf(node.lines[0]), widthOf(node.lines.at(-1) + node.suffix), captionWidthOf(node.caption));
  node.width = Math.max(NODE_HEIGHT + 6, Math.ceil(text) + 2 * PADDING);
  node.height = NODE_HEIGHT + (node.lines.length - (node.caption ? 0 : 1)) * LINE_HEIGHT;
}

const levelFor = (links) => Math.max(LEAST_LEVEL, ...links.map((link) => Math.ceil(widthOf(link?.note ?? "")) + 4));

/** Gives the top of the row after the node's last. A row is as high as the highest node that may share it. */
function placeRows(node, top, leastHeight = 0) {
  const height = Math.max(leastHeight, node.height);
  const bottom = node.children.reduce((y, child) => placeRows(child, y, node.children.length > 1 ? 0 : height), top);
  const row = height + BETWEEN_ROWS;
  node.y = node.children.length ? (node.children[0].y + node.children.at(-1).y) / 2 : top + row / 2;
  return Math.max(bottom, top + row);
}

/** `side` is 1 to grow to the right of `start`, and -1 to the left. A node's `x` is its edge nearest the root. */
function placeColumns(nodes, start, side, leastRootWidth = 0) {
  for (let depth = 0, x = start, column; (column = nodes.filter((node) => node.depth === depth)).length; depth++) {
    for (const node of column) Object.assign(node, { x, side });
    const parents = column.filter((node) => node.children.length);
    // A leaf has its row to itself, so only the parents decide where the next column starts.
    x += side * Math.max(depth ? 0 : leastRootWidth, ...parents.map((node) => node.width));
    const children = parents.flatMap((node) => node.children);
    const level = levelFor(children.map((child) => child.link));
    for (const child of children) child.level = level;
    x += side * (BEND + level);
  }
}

function bounds(nodes) {
  const xs = nodes.flatMap((node) => [node.x, node.x + node.side * node.width]);
  const ys = nodes.flatMap((node) => [-1, 1].map((way) => node.y + (way * (node.height + BETWEEN_ROWS)) / 2));
  const [x, y] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  return { x, y, width: Math.max(...xs) + MARGIN - x, height: Math.max(...ys) + MARGIN - y };
}

function backToBack(roots, asked) {
  roots.forEach((root, at) => {
    const side = at ? 1 : -1;
    placeRows(root, 0);
    placeColumns(descendants(root), (side * (BEND + levelFor([asked]))) / 2, side);
    const middle = root.y;
    for (const node of descendants(root)) node.y -= middle;
  });
}

function stacked(roots, asked) {
  roots.reduce((top, root) => placeRows(root, top) + NODE_HEIGHT + BETWEEN_ROWS, 0);
  // The line between two roots runs down from their middle, and its note must end before those of their edges begin.
  const noteEnd = asked ? Math.min(...roots.map(({ width }) => width)) / 2 + 2 * PADDING + widthOf(asked.note) : 0;
  placeColumns(roots.flatMap(descendants), 0, 1, noteEnd - BEND);
}

/** The ends of an edge grow apart if there is `room`, and otherwise both to the right. Gives the box around them. */
export function layOut({ roots, asked }, room) {
  const nodes = roots.flatMap(descendants);
  const { fontFamily } = getComputedStyle(document.body);
  [ruler.font, captionRuler.font] = [`600 12.5px ${fontFamily}`, `11.5px ${fontFamily}`];
  for (const widest of TEXT_WIDTHS) {
    for (const node of nodes) measure(node, widest);
    if (roots.length === 2) backToBack(roots, asked);
    if (roots.length === 1 || bounds(nodes).width > room) stacked(roots, asked);
    if (bounds(nodes).width <= room) break;
  }
  return bounds(nodes);
}
