// The changes that make up an edit. One is `{ kind, u, v, value }`, where all are text, and a vertex alone is `v`.
// One that waits also has `since`, the version that its author was looking at.

import { h } from "../parts/dom.js";
import { label, pair } from "../parts/words.js";
import { numeric } from "../service/json.js";

const ends = ({ u, v }) => [u, v];
const mark = (name, field, outcome) => ({ name, field, of: "mark", row: ends, outcome: () => outcome });

/**
 * For each kind: its `name` in a list of choices, its `field` and `row` in an edit, what it is a change `of`, its
 * `outcome` in words, and the name of its `value`, if it takes one.
 */
export const KINDS = {
  remove: { name: "Remove the edge", field: "remove", of: "edge", row: ends, outcome: () => "is removed" },
  add: {
    name: "Add the edge",
    field: "add",
    of: "edge",
    value: "Weight",
    row: ({ u, v, value }) => (value ? [u, v, numeric(value)] : [u, v]),
    outcome: (value) => (value ? `is added with the weight ${value}` : "is added"),
  },
  weight: {
    name: "Set the edge's weight",
    field: "add",
    of: "edge",
    value: "Weight",
    row: ({ u, v, value }) => [u, v, numeric(value) ?? ""],
    outcome: (value) => `weighs ${value}`,
  },
  pin: mark("Pin the pair", "pin", "is pinned"),
  forbid: mark("Forbid the pair", "forbid", "is forbidden"),
  unmark: mark("Unmark the pair", "unmark", "is unmarked"),
  capacity: {
    name: "Set a capacity",
    field: "capacities",
    of: "capacity",
    value: "Capacity",
    alone: true,
    row: ({ v, value }) => [v, numeric(value) ?? null],
    outcome: (value) => (value ? `has the capacity ${value}` : "has no capacity of its own"),
  },
  "remove-vertex": {
    name: "Remove the vertex",
    field: "remove_vertices",
    of: "vertex",
    alone: true,
    row: ({ v }) => v,
    outcome: () => "is removed, with its edges",
  },
};

export const verticesOf = ({ kind, u, v }) => (KINDS[kind].alone ? [v] : [u, v]);

/** Two changes with the same target contradict or repeat each other. */
export const targetOf = (change) => JSON.stringify([KINDS[change.kind].of, verticesOf(change).toSorted()]);

export function inWords({ kind, u, v, value }) {
  return [KINDS[kind].alone ? label(v) : pair(u, v), " ", h("strong", {}, KINDS[kind].outcome(value))];
}

export function asEdit(changes) {
  const edit = {};
  for (const change of changes) (edit[KINDS[change.kind].field] ??= []).push(KINDS[change.kind].row(change));
  return edit;
}
