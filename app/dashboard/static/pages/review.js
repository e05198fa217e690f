// A view's closest calls, one at a time, each decided with a key.

import { link } from "../parts/address.js";
import { region, soft, stack } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { button, field, text } from "../parts/fields.js";
import { errorLine, outlet } from "../parts/outlet.js";
import { counted } from "../parts/words.js";
import { callParts } from "../reviewing/call.js";
import { DecisionLog } from "../reviewing/log.js";
import { nameForm } from "../reviewing/name.js";
import { CallQueue } from "../reviewing/queue.js";
import { catalog } from "../service/catalog.js";
import { personName } from "../service/person.js";
import { hasCloseCalls } from "../service/shapes.js";

// The service keeps 2,000 bytes, and a letter may take three.
const MOST_LETTERS = 660;

function keyed(words, key, act, kind) {
  // The second half of a double click would decide a pair that nobody has seen.
  const element = button([words, h("kbd", { "aria-hidden": "true" }, key)], ({ detail }) => detail < 2 && act(), kind);
  element.setAttribute("aria-keyshortcuts", key);
  return element;
}

function open(subject) {
  const { graph, signal } = subject;
  const [queue, waiting, errors] = [new CallQueue(subject), outlet(signal), errorLine()];
  const log = new DecisionLog(subject, onSettled);
  const name = nameForm(() => panel.focus());
  const comment = text({ maxlength: MOST_LETTERS, placeholder: "optional", spellcheck: "true" });
  const [above, below] = [h("div", { class: "stack tight", "aria-live": "polite" }), stack()];
  const buttons = {
    s: keyed("Same", "S", () => decide("pin"), "writes primary"),
    d: keyed("Different", "D", () => decide("forbid"), "writes danger"),
    k: keyed("Skip", "K", skip),
    c: keyed("Comment", "C", () => comment.focus(), "writes quiet"),
    u: keyed("Take back", "U", takeBack, "writes"),
  };
  const panel = region(
    "Close call",
    above,
    below,
    h("div", { class: "writes" }, field("Why", comment)),
    h("div", { class: "row middle verdicts" }, buttons.s, buttons.d, buttons.k, buttons.c),
    h("p", { class: "soft reads" }, "To decide takes a write key."),
  );
  let current;
  // A key that follows Take back is meant for the pair that is coming back, and not for the one on the screen.
  let takingBack = 0;

  function show(call) {
    const hadFocus = panel.contains(document.activeElement);
    [current, panel.hidden, comment.value] = [call, !call, ""];
    if (!call) return waiting.keepShowing(readMore, { working: "Finding the close calls", focus: hadFocus });
    const parts = callParts(subject, call);
    fill(above, parts.above);
    fill(below, parts.below);
    waiting.clear();
  }

  async function readMore(stop) {
    await log.settled;
    await queue.read(() => current);
    stop.throwIfAborted();
    const call = queue.take();
    if (call) return show(call);
    const again = () => (queue.forgetSkipped(), show());
    return h(
      "div",
      { class: "blank stack tight" },
      h("strong", {}, "No close calls are left."),
      queue.skipped > 0 && h("p", {}, button(`Show the ${counted(queue.skipped, "skipped pair")} again`, again)),
    );
  }

  function readAhead() {
    if (!current || signal.aborted) return;
    const failed = (error) => signal.aborted || errors.show(error);
    queue.readAhead(() => current).then(() => errors.show(null), failed);
  }

  function onSettled(call, version) {
    queue.endDecision(call, version);
    readAhead();
  }

  function decide(kind) {
    if (takingBack) return;
    if (!personName()) return name.ask();
    queue.beginDecision(current);
    log.decide(current, kind, comment.value.trim() || undefined);
    show(queue.take());
  }

  function skip() {
    if (takingBack) return;
    queue.skip(current);
    show(queue.take());
  }

  async function takeBack() {
    takingBack++;
    const call = await log.takeBack().finally(() => takingBack--);
    if (!call || signal.aborted) return;
    if (current) queue.putBack(current);
    show(call);
  }

  function onKey(event) {
    const { key, target } = event;
    if (target === comment && (key === "Enter" || key === "Escape") && !event.isComposing) return panel.focus();
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || target.closest("input, select, dialog"))
      return;
    const pressed = key.length === 1 && buttons[key.toLowerCase()];
    // A button that is not shown has no key either.
    if (!pressed?.offsetParent) return;
    event.preventDefault();
    pressed.click();
  }

  panel.tabIndex = -1;
  addEventListener("keydown", onKey, { signal });
  // The tray may have decided pairs too.
  catalog.addEventListener("edited", readAhead, { signal });
  show();
  const all = h("a", { href: link("decisions", { graph }) }, "All decisions");
  const progress = region("Progress", log.element, h("div", { class: "row small middle" }, buttons.u, soft(all)));
  progress.classList.add("writes");
  return { element: stack(name.element, errors.element, waiting.element, panel, progress) };
}

export const review = {
  title: "Review",
  purpose: "The answers that are nearest to flipping come first. Same pins a pair, and Different forbids it.",
  about: "view",
  stored: true,
  fits: hasCloseCalls,
  needs: "a scored matching or an average-clustering",
  open,
};
