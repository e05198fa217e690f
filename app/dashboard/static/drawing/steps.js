// An explanation's steps, as a table under its drawing.

import { table } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { counted, label, rank, whole } from "../parts/words.js";
import { weightText } from "./links.js";

const MOST_NAMED = 3;

const listed = (vertices, between) => vertices.map((v, at) => [at > 0 && between, label(v)]);

function group(members, size) {
  const named = members.slice(0, MOST_NAMED);
  return h("div", {}, listed(named, ", "), size > named.length && ` and ${whole(size - named.length)} more`);
}

function outcome({ member, phase, blocker, mark }, words) {
  return [
    phase > 1 ? `${member ? "Flipped" : "Rejected"} in phase ${phase}` : words[member ? "taken" : "rejected"],
    words.blocked && blocker !== null && [words.blocked, label(blocker)],
    mark && ` (${mark})`,
  ];
}

/** The columns of numbers that these steps have, as a list of [heading, function of a step]. */
function figureColumns(steps, view) {
  const weight = (step) => (step.weight === undefined ? "" : weightText(step.weight, view));
  const isScored = steps.some((step) => step.weight !== undefined || step.mark);
  if (isScored) return [[steps[0].groups ? "Mean" : "Weight", weight]];
  const hasClasses = steps.some((step) => step.degree_class !== undefined);
  const classes = hasClasses ? [["Class", (step) => step.degree_class]] : [];
  return [...classes, ["Rank", (step) => rank(step.rank)]];
}

/** `subject` is the heading for what a step is about. */
export function stepList({ steps, truncated }, view, subject, words) {
  const figures = figureColumns(steps, view);
  const columns = ["Step", subject, "Outcome", ...figures.map(([number]) => ({ number }))];
  const row = (step, at) => [
    whole(at + 1),
    step.groups?.map((members, side) => group(members, step.sizes[side])) ?? listed(step.path, " – "),
    outcome(step, words),
    ...figures.map(([, cell]) => cell(step)),
  ];
  const summary = `${counted(steps.length, "step")}${truncated ? " of a long search" : ""}, in order`;
  return h("details", {}, h("summary", {}, summary), table("Steps", columns, steps.map(row)));
}
