// A list that the service gives in pages. The address holds the page's number, which outlives an edit.

import { address, link } from "../parts/address.js";
import { h } from "../parts/dom.js";
import { whole } from "../parts/words.js";
import { get } from "../service/requests.js";

export const PAGE_ITEMS = 20;

/** Reads the pages of one list after another, and keeps where those of the last one start. */
export class PageReader {
  #list;
  #starts = new Map();

  /** The next page that is read is of the latest version. */
  forget() {
    this.#starts.clear();
  }

  /** The service's answer, with the `number` of the page. Past the end, that is the first. */
  async read(path, query, asked, signal) {
    const [list, number] = [JSON.stringify([path, query]), Math.max(1, Math.floor(Number(asked)) || 1)];
    if (list !== this.#list || number === 1) this.forget();
    this.#list = list;
    let after = this.#starts.get(number);
    if (number > 1) after ??= (await get(path, { ...query, limit: (number - 1) * PAGE_ITEMS }, signal)).next;
    if (after === null) return this.read(path, query, 1, signal);
    const page = await get(path, { ...query, limit: PAGE_ITEMS, after }, signal);
    this.#starts.set(number, after).set(number + 1, page.next);
    return { ...page, number };
  }
}

/** The links to the pages before and after one from a `PageReader`. */
export function pageLinks({ number, next }) {
  if (number === 1 && next === null) return null;
  const { name, params } = address();
  const to = (words, page, exists) =>
    exists
      ? h("a", { class: "button", href: link(name, { ...params, page }) }, words)
      : h("button", { disabled: true }, words);
  return h(
    "div",
    { class: "row small middle actions" },
    h("span", { class: "soft" }, `Page ${whole(number)}`),
    to("Previous", number - 1, number > 1),
    to("Next", number + 1, next !== null),
  );
}
