// A place for the result of a request: busy while it runs, and then the result or the error.

import { catalog } from "../service/catalog.js";
import { next } from "../service/polling.js";
import { Problem } from "../service/requests.js";
import { notice } from "./blocks.js";
import { fill, h } from "./dom.js";
import { message } from "./messages.js";
import { waiting } from "./waiting.js";

// A quicker answer comes without a flash of the clock.
const LONG_WAIT = 500;
// How much of a tall result must be in the window, in pixels.
const ENOUGH_SHOWN = 160;

export function failure(error) {
  if (!(error instanceof Problem)) reportError(error);
  return h("p", { class: "notice error", role: "alert" }, message(error.message));
}

/** Scrolls no further than it takes to see the start of `element`. */
export function reveal(element) {
  const { top, height } = element.getBoundingClientRect();
  // Work that failed after its page was left must stay in sight.
  if (!height || (element.closest("#page") && document.querySelector("#activity [role=alert]"))) return;
  if (height <= ENOUGH_SHOWN || element.closest("#tray")) return element.scrollIntoView({ block: "nearest" });
  const below = top + ENOUGH_SHOWN - innerHeight;
  if (top < 0) scrollBy(0, top - 16);
  else if (below > 0) scrollBy(0, below);
}

/** Gives the focus to the control that has taken the place of `before`, such as the next page's Next, or to `element`. */
function refocus(element, before) {
  const nameOf = (control) => control.ariaLabel ?? control.textContent;
  const alike = [...element.querySelectorAll("a, select")].filter((each) => before && nameOf(each) === nameOf(before));
  (alike.length === 1 ? alike[0] : element).focus({ preventScroll: true });
}

/**
 * A task gets a signal, which ends when another task takes its place, it is cancelled, or the page closes. Options:
 * - `working`: the words for a long wait, which then shows its time and Cancel.
 * - `afterCancel`: what to offer if it is cancelled.
 * - `meanwhile`: what to show at once, in place of the last result.
 * - `quietly`: leave the scrolling alone.
 * - `focus`: move the focus to the result, because what had it is gone.
 */
export function outlet(pageSignal) {
  const element = h("div", { class: "outlet stack", "aria-live": "polite", tabindex: -1 });
  let running = new AbortController();
  pageSignal?.addEventListener("abort", () => running.abort());

  function clear(...content) {
    running.abort();
    element.ariaBusy = null;
    fill(element, content);
  }

  async function run(task, { repeatable, working, afterCancel, meanwhile, quietly, focus }) {
    running.abort();
    const { signal } = (running = new AbortController());
    const put = (content) => {
      if (signal.aborted) return;
      element.ariaBusy = null;
      const focused = element.contains(document.activeElement) && document.activeElement;
      fill(element, content);
      if (focused || focus) refocus(element, focused);
      if (!quietly) reveal(element);
    };
    const cancel = () => clear(notice("plain", "Cancelled."), afterCancel);
    const slow = working && setTimeout(() => put(waiting(working, cancel)), LONG_WAIT);
    element.ariaBusy = "true";
    if (meanwhile) put(meanwhile);
    let passing;
    try {
      put(await task(signal));
    } catch (error) {
      if (!signal.aborted) put(failure(error));
      passing = error.passing;
    } finally {
      clearTimeout(slow);
    }
    if (!(passing && repeatable)) return;
    await next(catalog, "read");
    if (!signal.aborted) run(task, { repeatable, working, afterCancel, quietly: true });
  }

  return {
    element,
    clear,
    show: (task, options) => run(task, { ...options }),
    /** For a task that changes nothing. If the service is away, it runs again when the service is back. */
    keepShowing: (task, options) => run(task, { ...options, repeatable: true }),
  };
}

/** A line that holds the last error of something repeated, and is empty while all is well. */
export function errorLine() {
  const element = h("div", { class: "outlet" });
  const show = (error) => {
    // The frame speaks for a service that is away.
    const line = error && (!error.passing || error.code === "overloaded") && failure(error);
    if ((line?.textContent ?? "") !== element.textContent) fill(element, line);
  };
  return { element, show };
}
