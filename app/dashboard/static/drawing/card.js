// The drawing that fits an answer, with its legend and its steps.

import { recordText } from "../browsing/records.js";
import { heading, soft } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { button } from "../parts/fields.js";
import { whole } from "../parts/words.js";
import { recordsOf } from "../service/records.js";
import { Problem, get } from "../service/requests.js";
import { isClustering, isScored, mergesGroups } from "../service/shapes.js";
import { componentSearch } from "./components.js";
import { GROUP_WORDS, groupsNote, groupsPicture } from "./groups.js";
import { descendants } from "./layout.js";
import { legend } from "./legend.js";
import { endsOf } from "./links.js";
import { matchingSearch } from "./matching.js";
import { picture } from "./picture.js";
import { pivotSearch } from "./pivots.js";
import { assignmentSurroundings, weightedSearch } from "./scored.js";
import { stepList } from "./steps.js";
import { unfold } from "./tree.js";

const EXPLORED = "What the query explored";
const CHOOSE = "Choose a vertex to ask about it.";
const NEIGHBORS_READ = 1000;

function card(title, beside, drawing, notes, steps) {
  return h(
    "section",
    { class: "card stack", "aria-label": title, "aria-live": "off" },
    heading(title, beside),
    drawing,
    soft([...notes, CHOOSE].filter(Boolean).join(" ")),
    steps,
  );
}

/** An element that `draw` fills for its width, and the function that fills it again. */
function fitted(draw, signal) {
  const frame = h("div", { class: "scroll frame" });
  let room;
  const redraw = () => fill(frame, draw((room = frame.clientWidth)));
  const observer = new ResizeObserver(() => requestAnimationFrame(() => frame.clientWidth !== room && redraw()));
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  return [frame, redraw];
}

const unlessRefused = (error) => (error instanceof Problem ? new Map() : Promise.reject(error));

async function addRecords(graph, nodes, signal) {
  const named = nodes.filter(({ more }) => !more);
  const records = await recordsOf(
    graph,
    named.map(({ vertex }) => vertex),
    signal,
  ).catch(unlessRefused);
  for (const node of named) node.record = recordText(records.get(node.vertex), node.vertex);
}

async function treeCard(search, answer, { graph, view }, linkTo, signal) {
  const tree = unfold(search);
  const nodes = tree.roots.flatMap(descendants);
  await addRecords(graph, nodes, signal);
  const [frame, redraw] = fitted((room) => picture(tree, room, linkTo), signal);
  const links = [tree.asked, ...nodes.map((node) => node.link)].filter(Boolean);
  const used = new Set([...links.flatMap(({ kind, mark }) => [kind, mark]), ...nodes.flatMap(({ states }) => states)]);
  if (!view.local) return card("Partners and neighbours", legend(search.words, used), frame, search.notes);
  const notes = [
    ...search.notes,
    tree.drawn < tree.decided &&
      `${whole(tree.drawn)} of ${answer.truncated ? "at least " : ""}${whole(tree.decided)} decided edges are drawn.`,
    nodes.some(({ undrawn }) => undrawn) && "“+2” marks two more at a vertex.",
  ];
  const steps = answer.steps.length > 0 && stepList(answer, view, search.subject, search.words);
  return card(EXPLORED, [button("Replay", redraw, "quiet replay"), legend(search.words, used)], frame, notes, steps);
}

function groupsCard(explanation, view, linkTo) {
  const used = new Set(explanation.steps.map(({ mark }) => mark));
  const steps = explanation.steps.length > 0 && stepList(explanation, view, "Two groups", GROUP_WORDS);
  const drawing = groupsPicture(explanation, view, linkTo);
  return card(EXPLORED, legend(GROUP_WORDS, used), drawing, [groupsNote(view)], steps);
}

/** What to draw as a tree, as `unfold` takes it, or null. Whatever else it needs is read at the answer's version. */
async function searchOf({ view, algorithm, G, V }, answer, signal) {
  async function atEachEnd(path, query, pick = (reply) => reply) {
    const read = async (v) => [v, pick(await get(path, { ...query, v, version: answer.version }, signal))];
    return new Map(await Promise.all(endsOf(answer).map(read)));
  }
  const degrees = () => atEachEnd(`${G}/neighbor`, { i: 0 }, ({ degree }) => degree);
  const rows = () => atEachEnd(`${G}/neighbors`, { limit: NEIGHBORS_READ });
  const partners = () => atEachEnd(`${V}/vertex`, {}, (reply) => reply.partners);
  // The search for a rejected edge may stop before the phase that gives its ends their partners.
  const mayStopEarly = view.phases > 1 && answer.u !== null && !answer.member;
  const finalPartners = () =>
    mayStopEarly ? atEachEnd(`${V}/vertex`, {}, (reply) => reply.partner).catch(unlessRefused) : new Map();

  if (algorithm.fields.includes("partners")) {
    if (view.local) return weightedSearch(answer, view, await rows());
    const known = answer.partners ? new Map([[String(answer.v), answer.partners]]) : await partners();
    return assignmentSurroundings(answer, view, await rows(), known);
  }
  if (!view.local) return null;
  if (isClustering(algorithm))
    return isScored(algorithm) ? componentSearch(answer, view) : pivotSearch(answer, "a pivot", await degrees());
  // An independent set ranks vertices. A matching, and the cover that is made from one, rank only edges.
  if (answer.u === null && answer.rank !== null) return pivotSearch(answer, "in the set", await degrees());
  return matchingSearch(answer, view, await degrees(), await finalPartners());
}

/**
 * `answer` is an explanation if the view is local, and `linkTo` gives the address that asks about a vertex. Gives null
 * for an algorithm that has nothing to draw.
 */
export async function drawingCard(subject, answer, linkTo, signal) {
  if (mergesGroups(subject.algorithm)) return groupsCard(answer, subject.view, linkTo);
  const search = await searchOf(subject, answer, signal);
  return search && treeCard(search, answer, subject, linkTo, signal);
}
