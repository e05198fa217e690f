// A field for a vertex's label, which suggests the labels that start as it does.

import { fill, h } from "../parts/dom.js";
import { field, text } from "../parts/fields.js";
import { label } from "../parts/words.js";
import { pause } from "../service/polling.js";
import { Problem, get } from "../service/requests.js";

const MOST_SUGGESTED = 8;
const TYPING_PAUSE = 120;

/**
 * `read` gives the label without the spaces that were typed around it. A label that was chosen from the list, or put
 * there with `write`, is given exactly, since a real one may have spaces at its ends, or a line break.
 */
export function labelField(G, name, { hint, ...attributes } = {}) {
  const input = text({ dir: "auto", role: "combobox", "aria-autocomplete": "list", ...attributes });
  const element = field(name, input, hint);
  const list = h("ul", { id: `${input.id}-list`, class: "suggestions", role: "listbox", "aria-label": "Suggestions" });
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  let exact, suggested, active;
  let asking = new AbortController();

  function show(labels, at = -1) {
    [suggested, active] = [labels, at];
    const option = (each, i) => {
      // A click would come after the field has lost the focus, and the list has closed.
      const onmousedown = (event) => {
        event.preventDefault();
        write(each);
      };
      const state = { id: `${list.id}-${i}`, role: "option", "aria-selected": String(i === at) };
      return h("li", { ...state, onmousedown }, label(each));
    };
    fill(list, labels.map(option));
    list.hidden = !labels.length;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute("aria-activedescendant", at < 0 ? "" : `${list.id}-${at}`);
  }

  function close() {
    asking.abort();
    show([]);
  }

  function write(given = "") {
    input.value = exact = String(given);
    close();
  }

  async function suggest() {
    asking.abort();
    const { signal } = (asking = new AbortController());
    await pause(TYPING_PAUSE);
    const prefix = input.value.trimStart();
    try {
      const labels = (await get(`${G}/vertices`, { prefix, limit: MOST_SUGGESTED }, signal)).vertices.map(String);
      show(labels.length === 1 && labels[0] === prefix ? [] : labels);
    } catch (error) {
      // A graph that cannot list its labels can still be asked about one.
      if (!(error instanceof Problem || signal.aborted)) throw error;
    }
  }

  function onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      if (list.hidden) suggest();
      else show(suggested, (Math.max(active, step > 0 ? -1 : 0) + step + suggested.length) % suggested.length);
    } else if (active >= 0 && (event.key === "Enter" || event.key === "Tab")) {
      if (event.key === "Enter") event.preventDefault();
      write(suggested[active]);
    } else if (event.key === "Enter" || event.key === "Escape") close();
  }

  input.addEventListener("input", () => {
    exact = undefined;
    show(suggested);
    if (input.value.trim()) suggest();
    else close();
  });
  input.addEventListener("keydown", onKey);
  input.addEventListener("blur", close);
  close();
  return { element, input, write, read: () => exact ?? input.value.trim() };
}
