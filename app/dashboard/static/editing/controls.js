// The buttons that correct a pair or a vertex where it is shown. Each adds a change to those that wait.

import { fill, h } from "../parts/dom.js";
import { button, form, text, writeButton } from "../parts/fields.js";
import { catalog } from "../service/catalog.js";
import { KINDS, verticesOf } from "./changes.js";
import { drafts } from "./draft.js";
import { goToTray } from "./tray.js";

/** A small form in place of the buttons, until it is sent or put away. */
function valueForm(change, present, finish) {
  const { value: name, alone } = KINDS[change.kind];
  const input = text({ "aria-label": name, value: present, required: !alone, placeholder: alone && "the view's" });
  const element = form(
    "row small",
    () => finish({ ...change, value: input.value.trim() }),
    input,
    h("button", {}, "Set"),
    button("Cancel", () => finish()),
  );
  element.addEventListener("keydown", ({ key }) => key === "Escape" && finish());
  return element;
}

/**
 * Each offer is `[words, change, present]`, where `present` is the value that the change would replace. `since` is the
 * version that is shown.
 */
function controls(graph, since, name, offers, signal) {
  if (catalog.isAttached(graph)) return null;
  const element = h("div", { class: "row small controls writes", role: "group", "aria-label": name });
  const waitingAs = (change) => [drafts.like(graph, change)].find((waiting) => waiting?.kind === change.kind);

  function press(at) {
    const [, change, present] = offers[at];
    if (waitingAs(change)) return drafts.drop(graph, [waitingAs(change)]);
    if (!KINDS[change.kind].value || "value" in change) return drafts.add(graph, { ...change, since });
    const finish = (filledIn) => {
      fill(element, buttons, review);
      buttons[at].focus();
      if (filledIn) drafts.add(graph, { ...filledIn, since });
    };
    fill(element, valueForm(change, present, finish))
      .querySelector("input")
      .select();
  }

  function showWaiting() {
    for (const [at, [, change]] of offers.entries()) buttons[at].ariaPressed = String(Boolean(waitingAs(change)));
    review.hidden = !offers.some(([, change]) => waitingAs(change));
  }

  const buttons = offers.map(([words], at) => writeButton(words, () => press(at)));
  // With the keyboard, the tray would be a whole table away.
  const review = button("Go to the changes", goToTray, "shortcut");
  drafts.addEventListener("change", showWaiting, { signal });
  showWaiting();
  return fill(element, buttons, review);
}

/** `weight` and `mark` are what the pair has at `version`, or null. */
export function pairControls(graph, ends, { weight, mark }, version, signal) {
  const [u, v] = ends.map(String);
  const offers = [
    mark === "pinned" ? ["Unmark", { kind: "unmark", u, v }] : ["Pin", { kind: "pin", u, v }],
    mark === "forbidden" ? ["Unmark", { kind: "unmark", u, v }] : ["Forbid", { kind: "forbid", u, v }],
    ["Set weight", { kind: "weight", u, v }, weight],
  ];
  return controls(graph, version, `Correct ${u} and ${v}`, offers, signal);
}

export function capacityControl(graph, { v, capacity, version }, signal) {
  const offer = ["Set capacity", { kind: "capacity", v: String(v) }, capacity];
  return controls(graph, version, `Correct ${v}`, [offer], signal);
}

/** For a decision that is in force at `version`. */
export function takeBackControl(graph, { u, v }, version, signal) {
  const change =
    u === null ? { kind: "capacity", v: String(v), value: "" } : { kind: "unmark", u: String(u), v: String(v) };
  return controls(graph, version, `Correct ${verticesOf(change).join(" and ")}`, [["Take back", change]], signal);
}
