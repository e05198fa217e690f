// An average clustering: the groups that merged into a cluster and those that stayed apart, with their means.

import { withRecords } from "../browsing/records.js";
import { soft } from "../parts/blocks.js";
import { h, svg } from "../parts/dom.js";
import { counted, label, whole } from "../parts/words.js";
import { Joins } from "./joins.js";
import { endsOf, stepsOf, weighed, weightText } from "./links.js";
import { cross, pin } from "./picture.js";

const MOST_MERGES = 6;
const MOST_REFUSALS = 4;
const MOST_IN_GROUP = 4;
const MOST_IN_CLUSTER = 12;

export const GROUP_WORDS = { taken: "Merged", rejected: "Stayed apart" };

const highestFirst = (a, b) => (b.weight ?? Number.MAX_VALUE) - (a.weight ?? Number.MAX_VALUE);

/** The step with its two sides in such an order that the first is one that `isFirst` accepts, if either is. */
function turned(step, isFirst) {
  const sides = step.path.map((end, at) => ({ end, members: step.groups[at].map(String), size: step.sizes[at] }));
  return { ...step, sides: !isFirst(sides[0]) && isFirst(sides[1]) ? sides.reverse() : sides };
}

/** At most `most` of the steps, in their order, and among them all those that are `essential`. */
function chosen(steps, most, essential) {
  const kept = new Set([...steps.filter((step) => essential.includes(step.order)), ...steps.toReversed()]);
  const shown = new Set([...kept].slice(0, most));
  return steps.filter((step) => shown.has(step));
}

/** What the steps tell of the cluster of `ends`, which are one or two of the vertices `asked` about. */
function clusterOf(ends, asked, steps, joins) {
  const members = new Set(ends.flatMap((end) => [...joins.groupOf(end).keys()]));
  const touching = steps.filter(({ path }) => path.some((end) => members.has(end)));
  const merges = touching
    .filter(({ member }) => member)
    .map((step) => turned(step, (side) => side.members.includes(ends[0])));
  const refusals = touching.filter(({ member }) => !member).map((step) => turned(step, ({ end }) => members.has(end)));
  const sizes = [...merges.map(({ sizes }) => sizes[0] + sizes[1]), ...refusals.map(({ sides }) => sides[0].size)];

  const firstMerges = ends.map((end) => merges.find(({ path }) => path.includes(end))?.order);
  const meeting = Math.max(...(joins.route(ends[0], ends.at(-1)) ?? []).map(([, , step]) => step.order));
  const others = asked.filter((end) => !ends.includes(end)).map((end) => joins.groupOf(end));
  const leadsToAsked = ({ sides }) => others.some((group) => group.has(sides[1].end));
  return {
    members: [...members],
    size: Math.max(members.size, ...sizes),
    merges: chosen(merges.sort(highestFirst), MOST_MERGES, [...firstMerges, meeting]),
    refusals: refusals.sort((a, b) => leadsToAsked(b) - leadsToAsked(a) || highestFirst(a, b)).slice(0, MOST_REFUSALS),
    moreRefusals: Math.max(0, refusals.length - MOST_REFUSALS),
  };
}

export function groupsPicture(explanation, view, linkTo) {
  const [asked, steps] = [endsOf(explanation), stepsOf(explanation)];
  const name = explanation.u === null ? String(explanation.cluster) : null;
  const joins = new Joins(steps);

  function box({ members, size }, most, kind = "") {
    const shown = [...new Set([...asked.filter((v) => members.includes(v)), ...members])].slice(0, most);
    const chip = (v) =>
      h("a", { class: asked.includes(v) ? "member root" : "member", href: linkTo(v) }, withRecords(label(v), v));
    const rest = size > shown.length && h("small", {}, `and ${whole(size - shown.length)} more`);
    return h("div", { class: `group ${kind}`, "data-size": size }, shown.map(chip), rest);
  }

  function mean(step) {
    const [kind, { note, mark }] = [step.member ? "taken" : "rejected", weighed(step, view)];
    const line = svg("path", { class: "line", d: "M0 8H80" });
    const shapes = [line, !step.member && cross(40, 8), mark === "pinned" && pin(40, 8)];
    return h(
      "div",
      { class: `edge mean ${kind}`, "data-ends": JSON.stringify(step.path) },
      note,
      svg("svg", { viewBox: "0 0 80 16", role: "img", "aria-label": GROUP_WORDS[kind] }, shapes),
    );
  }

  function story(ends) {
    const cluster = clusterOf(ends, asked, steps, joins);
    const { size, merges, refusals, moreRefusals } = cluster;
    const members = [...new Set([name ?? ends[0], ...cluster.members])];
    const merge = (step) => [box(step.sides[0], MOST_IN_GROUP), mean(step), box(step.sides[1], MOST_IN_GROUP)];
    const refusal = (step) => [mean(step), box(step.sides[1], MOST_IN_GROUP, "outside")];
    const result = box({ members, size }, MOST_IN_CLUSTER, "cluster");
    result.style.gridRow = `span ${Math.max(1, refusals.length)}`;
    const howMany = merges.length < size - 1 ? `: ${whole(merges.length)} of ${counted(size - 1, "merge")}` : "";
    return h(
      "div",
      { class: "stack tight story" },
      merges.length > 0 && [
        h("h3", {}, "How the cluster of ", label(ends[0]), ` grew${howMany}`),
        h("div", { class: "merges" }, merges.map(merge)),
      ],
      h(
        "h3",
        {},
        size === 1 ? [label(ends[0]), " is alone"] : `Its ${whole(size)} members`,
        refusals.length > 0 && (size === 1 ? ". The nearest groups" : ", and the nearest groups"),
      ),
      h("div", { class: "refusals" }, result, refusals.map(refusal)),
      moreRefusals > 0 && soft(`${counted(moreRefusals, "more group")} stayed apart.`),
    );
  }

  const clusters = explanation.member ? [asked] : asked.map((end) => [end]);
  return h("div", { class: "picture groups stack", role: "group", "aria-label": "The groups" }, clusters.map(story));
}

export function groupsNote(view) {
  const threshold = weightText(view.threshold, view);
  return `The number on a line is the mean weight between two groups, where a pair that is no edge counts as 0. Groups merge, best first, while it reaches ${threshold}. A group outside the cluster is drawn as far as the query came to know it.`;
}
