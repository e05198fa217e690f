// What stands in for the result of work that may take long.

import { soft } from "./blocks.js";
import { h, setText } from "./dom.js";
import { button } from "./fields.js";

const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

/** `words`, the time that has passed, and a button that calls `cancel`. The clock stops when it leaves the page. */
export function waiting(words, cancel) {
  const began = performance.now();
  const passed = h("span", { role: "timer" }, clock(0));
  const element = h(
    "div",
    { class: "card waiting" },
    h("progress", { "aria-label": words }),
    h("div", { class: "row middle" }, soft(words, " · ", passed), button("Cancel", cancel)),
  );
  const ticking = setInterval(() => {
    if (!element.isConnected) clearInterval(ticking);
    setText(passed, clock(Math.round((performance.now() - began) / 1000)));
  }, 1000);
  return element;
}
