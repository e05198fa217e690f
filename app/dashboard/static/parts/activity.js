// Work that changes something goes on when its page is left. Its progress and outcome then move above the next page.

import { heading } from "./blocks.js";
import { h } from "./dom.js";
import { button } from "./fields.js";
import { reveal } from "./outlet.js";

/** Waits for `work`, a promise, and keeps `element`, where it reports, on the screen. */
export async function outlasting(title, element, work) {
  const over = new AbortController();
  const dismiss = button("Dismiss", () => holder.remove(), "quiet");
  const holder = h("section", { class: "card stack", "aria-label": title }, heading(title, dismiss));
  function keepInSight() {
    if (element.isConnected) return;
    holder.append(element);
    document.querySelector("#activity").append(holder);
    reveal(holder);
  }
  dismiss.hidden = true;
  addEventListener("hashchange", keepInSight, { signal: over.signal });
  addEventListener("beforeunload", (event) => event.preventDefault(), { signal: over.signal });
  try {
    return await work;
  } finally {
    over.abort();
    dismiss.hidden = false;
    keepInSight();
  }
}
