// A place for the result of a request: busy while it runs, and then the result or the error.

import { catalog } from "../service/catalog.js";
import { next } from "../service/polling.js";
import { Problem } from "../service/requests.js";
import { notice } from "./blocks.js";
import { fill, h } from "./dom.js";
import { waiting } from "./waiting.js";
import { sentence } from "./words.js";

// A quicker answer comes without a flash of the clock.
const LONG_WAIT = 500;
// How much of a tall result must be in the window, in pixels.
const ENOUGH_SHOWN = 160;

export function failure(error) {
  if (!(error instanceof Problem)) reportError(error);
  return h("p", { class: "notice error", role: "alert" }, sentence(error.message));
}

/** Scrolls no further than it takes to see the start of `element`. */
export function reveal(element) {
  const { top, height } = element.getBoundingClientRect();
  if (!height) return;
  const below = top + Math.min(height, ENOUGH_SHOWN) + 16 - innerHeight;
  if (top < 0) scrollBy(0, top - 16);
  else if (below > 0) scrollBy(0, below);
}

/**
 * A task gets a signal, which ends when another task takes its place, it is cancelled, or the page closes. Options:
 * `working` is the words for a long wait, which then shows its time and Cancel; `quietly` leaves the scrolling alone.
 */
export function outlet(pageSignal) {
  const element = h("div", { class: "outlet stack", "aria-live": "polite" });
  let running = new AbortController();
  pageSignal?.addEventListener("abort", () => running.abort());

  function clear(...content) {
    running.abort();
    element.ariaBusy = null;
    fill(element, content);
  }

  async function run(task, { repeatable, working, quietly }) {
    running.abort();
    const { signal } = (running = new AbortController());
    const put = (content) => {
      if (signal.aborted) return;
      element.ariaBusy = null;
      fill(element, content);
      if (!quietly) reveal(element);
    };
    const cancel = () => clear(notice("plain", "Cancelled."));
    const slow = working && setTimeout(() => put(waiting(working, cancel)), LONG_WAIT);
    element.ariaBusy = "true";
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
    if (!signal.aborted) run(task, { repeatable, working, quietly: true });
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
