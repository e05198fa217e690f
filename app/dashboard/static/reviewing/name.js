// Asking who decides. It is asked once, and can be changed.

import { soft } from "../parts/blocks.js";
import { fill, h } from "../parts/dom.js";
import { button, field, form, submit, text } from "../parts/fields.js";
import { label } from "../parts/words.js";
import { personName, setPersonName } from "../service/person.js";

// The service keeps 200 bytes, and a letter may take three.
const MOST_LETTERS = 64;

/** `ask` puts the focus in its field. `onNamed` hears when a name has been given. */
export function nameForm(onNamed) {
  const element = h("div", { class: "writes" });
  const input = text({ required: true, pattern: ".*\\S.*", maxlength: MOST_LETTERS, autocomplete: "name" });
  const asking = form(
    "row card",
    save,
    field("Your name, to be stored with your decisions", input),
    submit("Continue"),
  );

  function save() {
    setPersonName(input.value.trim());
    showName();
    onNamed();
  }

  function showName() {
    const words = soft("Deciding as ", label(personName()));
    fill(element, h("div", { class: "row small middle" }, words, button("Change the name", ask, "quiet")));
  }

  function ask() {
    input.value = personName() ?? "";
    fill(element, asking);
    input.focus();
  }

  if (personName()) showName();
  else fill(element, asking);
  return { element, ask };
}
