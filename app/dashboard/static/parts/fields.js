// Forms and their fields.

import { h } from "./dom.js";

// The service keeps 2,000 bytes of a comment, and a letter may take three.
const MOST_COMMENT_LETTERS = 660;

let fields = 0;

export const text = (attributes) =>
  h("input", { autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });

/** The name of a new graph or view. It becomes part of a path, so it is checked here. */
export function nameInput() {
  const title = "1 to 64 letters, digits, _, - and ., starting with a letter or digit";
  return text({ required: true, pattern: "[A-Za-z0-9][A-Za-z0-9_.\\-]{0,63}", title });
}

/** Why a decision is made. */
export function commentInput(attributes) {
  const words = { "aria-label": "Comment", placeholder: "Comment (optional)" };
  return text({ ...words, maxlength: MOST_COMMENT_LETTERS, spellcheck: "true", ...attributes });
}

/** `options` is a list of [value, words]. */
export const choice = (options, attributes = {}) =>
  h(
    "select",
    attributes,
    options.map(([value, words]) => h("option", { value }, words)),
  );

export const yesOrNo = (attributes) =>
  choice(
    [
      ["", "automatic"],
      ["true", "yes"],
      ["false", "no"],
    ],
    attributes,
  );

export const checkbox = (attributes) => h("input", { type: "checkbox", ...attributes });

export const button = (words, onclick, kind) => h("button", { type: "button", class: kind, onclick }, words);

/** A read key is not shown it. It ignores the second half of a double click, which was meant for what it replaced. */
export const writeButton = (words, onclick, kind = "") =>
  button(words, (event) => event.detail < 2 && onclick(), `writes ${kind}`);

export const submit = (words) => h("button", { class: "primary" }, words);

export function field(name, control, hint) {
  control.id = `field-${++fields}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div",
    { class: control.type === "checkbox" ? "field tick" : "field" },
    h("label", { for: control.id }, name),
    control,
    hint && h("small", { id: `${control.id}-hint` }, hint),
  );
}

export function form(kind, onSubmit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return h("form", { class: kind, onsubmit }, children);
}
