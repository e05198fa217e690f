// The changes that wait, with what they would do. It stays at the foot of every page about their graph.

import { withRecords } from "../browsing/records.js";
import { confirmed } from "../parts/dialogs.js";
import { fill, h, setText } from "../parts/dom.js";
import { button, commentInput } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { counted } from "../parts/words.js";
import { historyOf } from "../service/cursors.js";
import { inWords, verticesOf } from "./changes.js";
import { drafts } from "./draft.js";
import { reviewEdit } from "./review.js";

const NARROW = matchMedia("(max-width: 820px)");
const tray = document.querySelector("#tray");
const [title, list, review] = [h("h2"), h("ul", { class: "waiting-changes" }), outlet()];
const body = h("div", { class: "tray-body" }, list, review.element);
const folder = button("Hide", () => fold(!body.hidden), "quiet");
const closer = button("Discard", discard, "quiet");
// It keeps its text while changes are added.
const comment = commentInput();
let shown = {};

async function discard() {
  const [{ graph }, changes] = [shown, drafts.of(shown.graph)];
  const title = `Discard ${counted(changes.length, "change")}?`;
  if (!changes.length || (await confirmed(title, "They have not been applied.", "Discard them")))
    drafts.drop(graph, changes);
}

function fold(folded) {
  body.hidden = folded;
  setText(folder, folded ? "Show" : "Hide");
}

function entry(graph, change) {
  const drop = () => {
    drafts.drop(graph, [change]);
    tray.focus();
  };
  return h("li", {}, withRecords(inWords(change), ...verticesOf(change)), button("Drop", drop, "quiet"));
}

function render() {
  const { graph, view } = shown;
  const changes = graph ? drafts.of(graph) : [];
  // On a phone the tray would cover the list that it is filled from, so it opens as one line.
  if (tray.hidden) fold(NARROW.matches);
  if (!changes.length) comment.value = "";
  tray.hidden = !changes.length;
  review.clear();
  if (!changes.length) return;
  setText(title, `${counted(changes.length, "change")} to ${graph}`);
  setText(closer, "Discard");
  fill(
    list,
    changes.map((change) => entry(graph, change)),
  );
  const onApplied = () => drafts.drop(graph, changes, true);
  review.keepShowing((signal) => reviewEdit({ graph, view, changes, again: render, onApplied, comment }, signal), {
    working: "Working out what would change",
    quietly: true,
    afterCancel: h("div", { class: "row" }, button("Repeat the dry run", render)),
  });
}

/** The outcome stays, with its Undo, until the tray is closed or has other changes to show. */
function onChange({ detail: wereApplied }) {
  if (wereApplied) comment.value = "";
  if (!wereApplied || drafts.of(shown.graph).length) {
    render();
    // The tray may have opened over the button that was pressed.
    if (document.activeElement.closest(".controls")) document.activeElement.scrollIntoView({ block: "nearest" });
    return;
  }
  setText(closer, "Close");
  for (const drop of list.querySelectorAll("button")) drop.remove();
}

/** `graph` is the catalog's entry, if the page is about one. */
export function showTray(graph, view) {
  const history = graph && historyOf(graph.cursor);
  const isSame = history === shown.history && (view === shown.view || !drafts.of(graph?.name).length);
  if (history !== shown.history) comment.value = "";
  shown = { graph: graph?.name, view, history };
  if (!isSame) render();
}

export function goToTray() {
  fold(false);
  tray.focus();
}

fill(tray, h("div", { class: "heading" }, title, h("div", { class: "row small actions" }, folder, closer)), body);
drafts.addEventListener("change", onChange);
