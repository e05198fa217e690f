// A question that must be answered before something is lost.

import { stack } from "./blocks.js";
import { h } from "./dom.js";
import { button } from "./fields.js";

/** Shows `content` above Cancel and `action`, a button. */
export function openDialog(title, content, action) {
  const cancel = button("Cancel", () => dialog.close());
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    stack(h("h2", {}, title), content, h("div", { class: "row" }, cancel, action)),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Whether the person pressed the button that says `words`. */
export function confirmed(title, details, words) {
  const agree = button(words, () => dialog.close("agreed"), "danger");
  const dialog = openDialog(title, h("p", {}, details), agree);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "agreed")));
}
