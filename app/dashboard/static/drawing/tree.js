// Unfolds a search into a tree small enough to read. What does not fit is counted, nearest to where it was left out.

import { counted, whole } from "../parts/words.js";
import { byPlace } from "./links.js";

const MOST_ROWS = 14;
const MOST_DEPTH = 5;
const MOST_TAKEN_AT_ROOT = 8;
const mostUntouched = (node) => [3, 2, 1][node.depth] ?? 0;

const isTaken = ([, { kind }]) => kind === "taken" || kind === "earlier";
const takenFirst = (a, b) => isTaken(b) - isTaken(a) || byPlace(a[1], b[1]);
const isUntouched = (node) => node.link?.kind === "untouched";
const untouchedLast = (a, b) => isUntouched(a) - isUntouched(b) || byPlace(a.link, b.link);

class Tree {
  /** In the order that they were reached. */
  nodes = [];
  drawn = new Set();
  #placed = new Map();
  #rows = 0;

  add(parent, vertex, link) {
    const node = {
      vertex,
      link,
      parent,
      depth: parent ? parent.depth + 1 : 0,
      again: this.#placed.has(vertex),
      children: [],
    };
    if (!parent || parent.children.length) this.#rows++;
    parent?.children.push(node);
    this.nodes.push(node);
    if (!node.again) this.#placed.set(vertex, node);
    for (const each of [link, ...(link?.covers ?? [])]) this.drawn.add(each);
    return node;
  }

  nodeOf(vertex) {
    return this.#placed.get(vertex);
  }

  /** A first child shares its parent's row. A root always has room. */
  hasRoom(node) {
    if (!node.depth) return true;
    return node.depth < MOST_DEPTH && (!node.children.length || this.#rows < MOST_ROWS);
  }

  /** Each vertex once, including those that are added on the way. */
  *vertices() {
    for (const node of this.nodes) if (!node.again) yield node;
  }
}

/** Which of a node's undrawn links to draw. A root with many partners still shows some edges that lost. */
function firstLinks(node, undrawn, roots) {
  const sorted = undrawn.sort(takenFirst);
  if (node.depth) return sorted.filter(([vertex]) => !roots.includes(vertex)).slice(0, 3);
  const taken = sorted.filter(isTaken).slice(0, MOST_TAKEN_AT_ROOT);
  const others = sorted.filter((each) => !isTaken(each));
  return [...taken, ...others.slice(0, Math.max(3, 5 - taken.length - node.children.length))];
}

/** The words for the edges and the partners of a root that are not drawn. Empty if there are none. */
function restAt(root, degree, undrawn, drawnPairs) {
  const edges = drawnPairs.filter(([u, v, link]) => !link.noEdge && [u, v].includes(root.vertex));
  const left = degree - new Set(edges.map(([u, v]) => (u === root.vertex ? v : u))).size;
  const partners = undrawn.filter(isTaken).length;
  const words = [left > 0 && counted(left, "more edge"), partners > 0 && `${whole(partners)} more matched`];
  return words.filter(Boolean).join(", ");
}

/**
 * A search has:
 *   roots      the one or two vertices that it starts from
 *   asked      the link between them, if there are two
 *   links      what it decided
 *   statesOf   from a vertex to the states that it is drawn with, such as `{ full: true }`
 *   untouched  perhaps: the links that it passed over
 *   essential  perhaps: a list of [from, to, link] that are drawn whatever the room, once `from` is
 *   degrees    perhaps: of the roots, to count the edges that are not drawn
 *
 * Gives the `roots` as nodes, `asked`, and how many decided edges there are and are drawn. A node has a `vertex`, or
 * else it is the words `more`.
 */
export function unfold({ roots: starts, asked, links, statesOf, untouched, essential = [], degrees }) {
  const tree = new Tree();
  const roots = starts.map((vertex) => tree.add(null, vertex));
  const undrawn = (node) => links.at(node.vertex).filter(([, link]) => !tree.drawn.has(link));
  tree.drawn.add(asked);

  for (const [from, to, link] of essential) {
    if (tree.nodeOf(from) && !tree.drawn.has(link)) tree.add(tree.nodeOf(from), to, link);
  }
  for (const node of tree.vertices()) {
    for (const [vertex, link] of firstLinks(node, undrawn(node), starts)) {
      if (tree.hasRoom(node)) tree.add(node, vertex, link);
    }
  }
  const explored = [...tree.vertices()];
  for (const node of explored) {
    const unseen = (untouched?.at(node.vertex) ?? []).filter(([vertex]) => !tree.nodeOf(vertex));
    for (const [vertex, link] of unseen.slice(0, mostUntouched(node))) {
      if (tree.hasRoom(node)) tree.add(node, vertex, link);
    }
  }

  for (const node of tree.nodes) {
    const states = { root: !node.depth, again: node.again, far: isUntouched(node), ...statesOf(node.vertex) };
    node.states = Object.keys(states).filter((state) => states[state]);
  }
  for (const node of explored) {
    node.children.sort(untouchedLast);
    if (node.depth || !degrees) node.undrawn = undrawn(node).length;
  }
  const pairs = tree.nodes.filter(({ parent }) => parent).map((node) => [node.parent.vertex, node.vertex, node.link]);
  if (asked) pairs.push([...starts, asked]);
  for (const root of degrees ? roots : []) {
    const more = restAt(root, degrees.get(root.vertex), undrawn(root), pairs);
    if (more) root.children.push({ more, parent: root, depth: 1, children: [], states: [] });
  }
  const decided = [...new Set(links.all().map(([, , link]) => link))];
  return { roots, asked, drawn: decided.filter((link) => tree.drawn.has(link)).length, decided: decided.length };
}
