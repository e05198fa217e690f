// What the graph holds about one pair of vertices.

import { get } from "./requests.js";

const FIRST_READ = 200;
const LATER_READS = 5000;

/** `{ weight, mark }`, each null if the pair has none. It is looked for from the end with fewer neighbours. */
export async function pairState(G, ends, version, signal) {
  const find = (row, other) => row.neighbors.find(({ v }) => String(v) === String(other));
  const sides = [];
  for (const [v, other] of [ends, ends.toReversed()]) {
    const row = await get(`${G}/neighbors`, { v, version, limit: FIRST_READ }, signal);
    sides.push({ v, other, row });
    if (find(row, other) || row.next === null) break;
  }
  const isSettled = ({ row, other }) => find(row, other) || row.next === null;
  const side = sides.find(isSettled) ?? sides.reduce((a, b) => (b.row.degree < a.row.degree ? b : a));
  while (!isSettled(side)) {
    side.row = await get(`${G}/neighbors`, { v: side.v, after: side.row.next, limit: LATER_READS }, signal);
  }
  return find(side.row, side.other) ?? { weight: null, mark: null };
}
