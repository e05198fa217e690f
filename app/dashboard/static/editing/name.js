// Asking who decides. It is asked at the first decision, on whatever page, and can be changed.

import { soft } from "../parts/blocks.js";
import { openDialog } from "../parts/dialogs.js";
import { fill, h } from "../parts/dom.js";
import { button, field, form, text } from "../parts/fields.js";
import { label } from "../parts/words.js";
import { personName, setPersonName } from "../service/person.js";

// The service keeps 200 bytes, and a letter may take three.
const MOST_LETTERS = 64;

/** Whether a name was given. */
function askName() {
  return new Promise((resolve) => {
    const input = text({ required: true, pattern: ".*\\S.*", maxlength: MOST_LETTERS, value: personName() });
    function save() {
      setPersonName(input.value.trim());
      dialog.close();
      resolve(true);
    }
    const hint = "It is stored with each decision that you make.";
    const asking = form("stack", save, field("Your name", input, hint));
    const go = button("Continue", () => asking.requestSubmit(), "primary");
    const dialog = openDialog("Who is deciding?", asking, go);
    dialog.addEventListener("close", () => resolve(false));
  });
}

/** Asks for the name unless it is known. False if the person cancels. */
export const hasName = async () => Boolean(personName()) || askName();

/** Says whose decisions these are, once that is known. */
export function nameLine(signal) {
  const element = h("div", { class: "row small middle writes" });
  const change = button("Change", askName, "quiet");
  change.ariaLabel = "Change the name";
  const words = soft();
  function show() {
    element.hidden = !personName();
    fill(words, "Deciding as ", label(personName()));
  }
  addEventListener("namechange", show, { signal });
  show();
  return fill(element, words, change);
}
