// The pieces that pages are laid out with.

import { fill, h, setText } from "./dom.js";
import { button } from "./fields.js";
import { whole } from "./words.js";

export const stack = (...children) => h("div", { class: "stack" }, children);
export const soft = (...children) => h("p", { class: "soft" }, children);
export const notice = (kind, ...children) => h("p", { class: `notice ${kind}` }, children);

export const heading = (title, ...beside) => h("div", { class: "heading" }, h("h2", {}, title), beside);

export const card = (title, ...children) => region(title, title && h("h2", {}, title), children);

/** A card whose name is not its heading. */
export const region = (name, ...children) => h("section", { class: "card stack", "aria-label": name }, children);

const kindOf = (column) => (column.number ? "number" : null);

export function tableRow(columns, cells) {
  const cell = (content, at) => h("td", { class: kindOf(columns[at]), "data-column": columns[at].number }, content);
  return h("tr", {}, cells.map(cell));
}

/** A column is its heading, or `{ number: heading }` to set it to the right. */
export function table(name, columns, rows) {
  const head = columns.map((column) => h("th", { scope: "col", class: kindOf(column) }, column.number ?? column));
  const body = rows.map((cells) => tableRow(columns, cells));
  const grid = h("table", { "aria-label": name }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body));
  return h("div", { class: "scroll" }, grid);
}

/**
 * Puts the `first` of `items` in `list`, each as `render` makes it, and the rest a `portion` at a time, at the press of
 * a button. That is the last child of `holder`.
 */
export function inPortions(list, items, render, first, { portion = 1000, holder = list } = {}) {
  const more = button("", () => show(portion), "more");
  let shown = 0;
  function show(count) {
    const added = items.slice(shown, (shown += count)).map((item) => render(item));
    if (holder === list) more.before(...added);
    else list.append(...added);
    const left = items.length - shown;
    if (left <= 0) more.remove();
    else
      setText(more, left > portion ? `Show ${whole(portion)} more of ${whole(left)}` : `Show the other ${whole(left)}`);
  }
  holder.append(more);
  show(first);
  return list;
}

/** Figures under their names. `notes` maps each name to the words below its figure. */
export function tiles(notes, figures = {}) {
  const values = Object.fromEntries(Object.keys(notes).map((name) => [name, h("dd", { class: "value" }, "–")]));
  const tile = ([name, note]) =>
    h("div", { "data-figure": name }, h("dt", {}, name), values[name], note && h("dd", { class: "note" }, note));
  const set = (changed) => {
    for (const [name, value] of Object.entries(changed)) {
      if (typeof value === "string") setText(values[name], value);
      else if (!value.isEqualNode(values[name].firstChild)) fill(values[name], value);
    }
  };
  set(figures);
  return { element: h("dl", { class: "tiles" }, Object.entries(notes).map(tile)), set };
}
