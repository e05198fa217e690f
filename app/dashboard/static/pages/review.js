// A view's closest calls, one at a time, each decided with a key.

import { hasName, nameLine } from "../editing/name.js";
import { link } from "../parts/address.js";
import { region, soft, stack } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { button, commentInput } from "../parts/fields.js";
import { errorLine, outlet } from "../parts/outlet.js";
import { counted } from "../parts/words.js";
import { closeCall } from "../reviewing/call.js";
import { DecisionLog } from "../reviewing/log.js";
import { CallQueue } from "../reviewing/queue.js";
import { catalog } from "../service/catalog.js";
import { historyOf } from "../service/cursors.js";
import { hasCloseCalls } from "../service/shapes.js";

const keyCap = (key) => h("kbd", { "aria-hidden": "true" }, key);

function keyed(words, key, act, kind) {
  // The second half of a double click would decide a pair that nobody has seen.
  const element = button([words, keyCap(key)], ({ detail }) => detail < 2 && act(), kind);
  element.setAttribute("aria-keyshortcuts", key);
  return element;
}

// The last review is kept, so that a look at another page does not end it.
let last = {};

function logOf(subject) {
  const key = JSON.stringify([historyOf(catalog.graph(subject.graph).cursor), subject.view]);
  if (key !== last.key) last = { key, log: new DecisionLog(subject) };
  return last.log;
}

function open(subject) {
  const { graph, signal } = subject;
  const log = logOf(subject);
  const [queue, waiting, errors] = [new CallQueue(subject, log), outlet(signal), errorLine()];
  const comment = commentInput({ "aria-keyshortcuts": "C" });
  const shown = h("div", { class: "stack", "aria-live": "polite" });
  const buttons = {
    s: keyed("Same", "S", () => decide("pin"), "writes primary"),
    d: keyed("Different", "D", () => decide("forbid"), "writes danger"),
    k: keyed("Skip", "K", skip),
    u: keyed("Take back", "U", takeBack),
  };
  const panel = region(
    "Close call",
    h(
      "div",
      { class: "row middle verdicts" },
      [buttons.s, buttons.d, buttons.k],
      h("div", { class: "comment writes" }, comment, keyCap("C")),
      h("p", { class: "soft reads" }, "To decide takes a write key."),
    ),
    shown,
  );
  let current;
  // A key that follows Take back is meant for the pair that is coming back, and not for the one on the screen.
  let takingBack = 0;

  function show(call) {
    const hadFocus = panel.contains(document.activeElement);
    [current, panel.hidden, comment.value] = [call, !call, ""];
    if (!call) return waiting.keepShowing(readMore, { working: "Finding the close calls", focus: hadFocus });
    fill(shown, closeCall(subject, call));
    waiting.clear();
    // After a long record, the next one would start above the window.
    if (panel.getBoundingClientRect().top < 0) panel.scrollIntoView();
  }

  async function readMore(stop) {
    await log.settled;
    await queue.read(() => current);
    stop.throwIfAborted();
    const call = queue.take();
    if (call) return show(call);
    function again() {
      log.forgetSkipped();
      show();
    }
    return h(
      "div",
      { class: "blank stack tight" },
      h("strong", {}, "No close calls are left."),
      log.skipped.length > 0 &&
        h("p", {}, button(`Show the ${counted(log.skipped.length, "skipped pair")} again`, again)),
    );
  }

  function readAhead() {
    if (!current || signal.aborted) return;
    const failed = (error) => signal.aborted || errors.show(error);
    queue.readAhead(() => current).then(() => errors.show(null), failed);
  }

  function onSettled({ detail: { call, version } }) {
    queue.endDecision(call, version);
    readAhead();
  }

  function onPause() {
    for (const each of Object.values(buttons)) each.disabled = log.isPaused;
    if (!log.isPaused) panel.focus();
  }

  async function decide(kind) {
    if (takingBack || !(await hasName())) return;
    queue.beginDecision(current);
    log.decide(current, kind, comment.value.trim() || undefined);
    show(queue.take());
  }

  function skip() {
    if (takingBack) return;
    log.skip(current);
    show(queue.take());
  }

  async function takeBack() {
    takingBack++;
    const undone = await log.takeBack().finally(() => takingBack--);
    if (!undone || signal.aborted) return;
    if (current) queue.putBack(current);
    queue.putBack(undone.call);
    show(queue.take());
    comment.value = undone.comment ?? "";
  }

  function onKey(event) {
    const { key, target } = event;
    if (target === comment && (key === "Enter" || key === "Escape") && !event.isComposing) return panel.focus();
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || target.closest("input, select, dialog"))
      return;
    const control = key.length === 1 && { ...buttons, c: comment }[key.toLowerCase()];
    // A control that is not shown has no key either.
    if (!control?.offsetParent) return;
    event.preventDefault();
    if (control === comment) comment.focus();
    else control.click();
  }

  panel.tabIndex = -1;
  addEventListener("keydown", onKey, { signal });
  log.addEventListener("settled", onSettled, { signal });
  log.addEventListener("pause", onPause, { signal });
  // The tray may have decided pairs too.
  catalog.addEventListener("edited", readAhead, { signal });
  onPause();
  show();
  const all = h("a", { href: link("decisions", { graph }) }, "All decisions");
  const actions = h("div", { class: "row middle" }, buttons.u, all);
  const progress = region("Progress", log.element, actions, nameLine(signal));
  progress.classList.add("writes");
  return { element: h("div", { class: "reviewing" }, stack(errors.element, waiting.element, panel), progress) };
}

export const review = {
  title: "Review",
  purpose: "The closest calls come first. Same pins a pair, and Different forbids it.",
  about: "view",
  stored: true,
  fits: hasCloseCalls,
  needs: "a scored matching or an average-clustering",
  open,
};
