// An edit as a dry run, and then for real.

import { KINDS, inWords } from "../editing/changes.js";
import { drafts } from "../editing/draft.js";
import { reviewEdit } from "../editing/review.js";
import { labelField } from "../forms/completion.js";
import { pose } from "../parts/address.js";
import { card, notice, region, soft, stack } from "../parts/blocks.js";
import { h, setText } from "../parts/dom.js";
import { button, choice, field, form, submit, text } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { catalog } from "../service/catalog.js";
import { get } from "../service/requests.js";
import { feedCard } from "./feed.js";

/** Removing an edge outside a matching seldom changes anything, so one of the matching is preferred. */
async function randomEdge({ G, V, view, algorithm }, signal) {
  const { u, v } = await get(`${G}/sample`, {}, signal);
  const { partner } = view.local && algorithm.element === "edge" ? await get(`${V}/vertex`, { v: u }, signal) : {};
  return { u, v: partner ?? v };
}

/** The fields of one change. `read` gives it, and `write` shows one. */
function changeFields(G) {
  const kinds = Object.entries(KINDS).map(([kind, { name }]) => [kind, name]);
  const action = choice(kinds, { onchange: fit });
  const [first, second] = ["Vertex", "Other end of the edge"].map((name) => labelField(G, name, { required: true }));
  const value = text({ inputmode: "decimal" });
  const valueField = field("Weight", value);

  function fit() {
    const kind = KINDS[action.value];
    second.element.hidden = second.input.disabled = Boolean(kind.alone);
    valueField.hidden = value.disabled = !kind.value;
    value.required = action.value === "weight";
    value.placeholder = { add: "optional", capacity: "the view's" }[action.value] ?? "";
    setText(valueField.querySelector("label"), kind.value ?? "");
  }

  function read() {
    const ends = KINDS[action.value].alone ? { v: first.read() } : { u: first.read(), v: second.read() };
    return { kind: action.value, ...ends, value: value.disabled ? undefined : value.value.trim() };
  }

  function write({ kind, u, v, value: given = "" }) {
    action.value = Object.hasOwn(KINDS, kind) ? kind : "remove";
    const ends = [u, v].filter(Boolean);
    first.write(ends[0]);
    second.write(ends[1]);
    value.value = given;
    fit();
  }

  return { elements: [field("Edit", action), first.element, second.element, valueField], read, write };
}

function open(subject) {
  const { graph, view, G, signal } = subject;
  if (catalog.isAttached(graph)) {
    return { element: notice("plain", `${graph} is attached, so it is edited in its own database, and not here.`) };
  }
  const [fields, result] = [changeFields(G), outlet(signal)];
  const ask = ({ kind, ...change }) => pose({ edit: kind, ...change });
  // The version of the dry run on the screen. A colleague's later change must not be overruled unseen.
  let seen;
  const addToChanges = () => drafts.add(graph, { ...fields.read(), since: seen ?? catalog.graph(graph).version });
  const editor = form(
    "stack",
    () => ask(fields.read()),
    h("div", { class: "row" }, fields.elements),
    h(
      "div",
      { class: "row" },
      submit("Dry run"),
      button("Add to the changes", () => editor.reportValidity() && addToChanges(), "writes"),
      button("Random removal", () =>
        result.show(async (stop) => ask({ kind: "remove", ...(await randomEdge(subject, stop)) })),
      ),
    ),
  );
  const invitation = h(
    "div",
    { class: "blank" },
    h("strong", {}, "Try a change as a dry run."),
    soft("You see what would leave and enter each solution. Nothing is stored until you apply it."),
  );

  function dryRun(change) {
    seen = catalog.graph(graph).version;
    const review = { graph, view: view.name, changes: [change], again: () => dryRun(change) };
    const task = async (stop) => region("Dry run", h("h2", {}, "If ", inWords(change)), await reviewEdit(review, stop));
    result.keepShowing(task, { working: "Working out what would change" });
  }

  function update({ edit: kind, u, v, value }) {
    seen = undefined;
    fields.write({ kind, u, v, value });
    const change = fields.read();
    if (change.kind === kind && change.v && change.u !== "") dryRun(change);
    else result.clear(invitation);
  }

  return {
    element: stack(card(null, editor), h("div", { class: "columns top" }, result.element, feedCard(subject))),
    update,
  };
}

export const whatIf = {
  title: "What if",
  purpose: "See what an edit would change before you apply it, and follow everyone's edits.",
  about: "view",
  open,
};
