// Places a tree's nodes. Each leaf has a row and each depth a column, so nothing can overlap.

export const NODE_HEIGHT = 24;
const ROW = 36;
// An edge bends over this width, and then runs level under its note.
const BEND = 44;
const LEAST_LEVEL = 52;
const MARGIN = 8;
const PADDING = 10;
// Labels are cut to the first of these widths at which the picture fits.
const TEXT_WIDTHS = [320, 240, 180, 124];

const ruler = document.createElement("canvas").getContext("2d");

export const descendants = (node) => [node, ...node.children.flatMap(descendants)];

/** A long label loses its middle: names often differ only at the end. */
function shortened(label, widest) {
  if (ruler.measureText(label).width <= widest) return label;
  const letters = Array.from(new Intl.Segmenter().segment(label), ({ segment }) => segment);
  let text = label;
  for (let keep = Math.min(30, letters.length >> 1); keep >= 0 && ruler.measureText(text).width > widest; keep--) {
    text = [...letters.slice(0, keep), "…", ...letters.slice(letters.length - keep)].join("");
  }
  return text;
}

function measure(node, widest) {
  node.text = node.more ?? shortened(node.vertex, widest);
  node.suffix = (node.states.includes("full") ? " · full" : "") + (node.undrawn ? ` +${node.undrawn}` : "");
  node.width = Math.max(NODE_HEIGHT + 6, Math.ceil(ruler.measureText(node.text + node.suffix).width) + 2 * PADDING);
}

const levelFor = (links) =>
  Math.max(LEAST_LEVEL, ...links.map((link) => Math.ceil(ruler.measureText(link?.note ?? "").width) + 4));

/** Gives the top of the row after the node's last. */
function placeRows(node, top) {
  const bottom = node.children.reduce((y, child) => placeRows(child, y), top);
  node.y = node.children.length ? (node.children[0].y + node.children.at(-1).y) / 2 : top + ROW / 2;
  return Math.max(bottom, top + ROW);
}

/** `side` is 1 to grow to the right of `start`, and -1 to the left. A node's `x` is its edge nearest the root. */
function placeColumns(nodes, start, side) {
  for (let depth = 0, x = start, column; (column = nodes.filter((node) => node.depth === depth)).length; depth++) {
    for (const node of column) Object.assign(node, { x, side });
    const parents = column.filter((node) => node.children.length);
    // A leaf has its row to itself, so only the parents decide where the next column starts.
    x += side * Math.max(0, ...parents.map((node) => node.width));
    const children = parents.flatMap((node) => node.children);
    const level = levelFor(children.map((child) => child.link));
    for (const child of children) child.level = level;
    x += side * (BEND + level);
  }
}

function bounds(nodes) {
  const xs = nodes.flatMap((node) => [node.x, node.x + node.side * node.width]);
  const ys = nodes.map((node) => node.y);
  const [x, y] = [Math.min(...xs) - MARGIN, Math.min(...ys) - ROW / 2 - MARGIN];
  return { x, y, width: Math.max(...xs) + MARGIN - x, height: Math.max(...ys) + ROW / 2 + MARGIN - y };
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

function stacked(roots) {
  roots.reduce((top, root) => placeRows(root, top) + ROW, 0);
  placeColumns(roots.flatMap(descendants), 0, 1);
}

/** The ends of an edge grow apart if there is `room`, and otherwise both to the right. Gives the box around them. */
export function layOut({ roots, asked }, room) {
  const nodes = roots.flatMap(descendants);
  ruler.font = `600 12.5px ${getComputedStyle(document.body).fontFamily}`;
  for (const widest of TEXT_WIDTHS) {
    for (const node of nodes) measure(node, widest);
    if (roots.length === 2) backToBack(roots, asked);
    if (roots.length === 1 || bounds(nodes).width > room) stacked(roots);
    if (bounds(nodes).width <= room) break;
  }
  return bounds(nodes);
}
