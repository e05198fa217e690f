// Records: in a line beside a label, and side by side with what differs marked.

import { address } from "../parts/address.js";
import { h } from "../parts/dom.js";
import { label } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { recordOf } from "../service/records.js";
import { Problem } from "../service/requests.js";

const FIELDS_IN_A_LINE = 4;
const WORD = /([\p{L}\p{M}\p{N}]+)/u;

const asText = (value) => (typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? ""));

/** The first values of the record of `v`, without any that only repeats its label. Empty if there are none. */
export function recordText(record, v) {
  const own = [String(v), String(v).replace(/^[^:]+:/, "")];
  const values = Object.values(record ?? {}).map(asText);
  return values
    .filter((value) => value && !own.includes(value))
    .slice(0, FIELDS_IN_A_LINE)
    .join(" · ");
}

export function recordLine(record, v) {
  const line = recordText(record, v);
  return line ? h("bdi", { class: "record-line", title: line }, line) : null;
}

/** `shown`, which names the vertices `labels` of the address's graph, and under it their records, once they are read. */
export function withRecords(shown, ...labels) {
  const [element, { graph }] = [h("span", { class: "named" }, shown), address().params];
  const add = (records) => element.append(...records.map((record, at) => recordLine(record, labels[at]) ?? ""));
  // A label is worth showing without its record.
  const leaveOut = (error) => error instanceof Problem || reportError(error);
  if (catalog.graph(graph)) Promise.all(labels.map((v) => recordOf(graph, v))).then(add, leaveOut);
  return element;
}

/** `text`, with each word marked that `other` lacks. If they differ only in case, order or punctuation, all of it is. */
function marked(text, other) {
  // A value that only one side has is no disagreement.
  if (text === other || !text || !other) return text;
  const [parts, others] = [text.split(WORD), other.split(WORD)];
  const lacks = (list) => (part, at) => at % 2 === 1 && !list.some((word) => word.toLowerCase() === part.toLowerCase());
  if (!parts.some(lacks(others)) && !others.some(lacks(parts))) return h("mark", {}, text);
  return parts.map((part, at) => (lacks(others)(part, at) ? h("mark", {}, part) : part));
}

/** A column for each of one or two `records`, under its heading. A record may be null. */
export function recordTable(headings, records) {
  const fields = records.map((record) => new Map(Object.entries(record ?? {})));
  const row = (name) => {
    const texts = fields.map((each) => asText(each.get(name)));
    const parts = texts.map((text, at) => marked(text, texts[1 - at]));
    const differs = texts.every(Boolean) && texts[0] !== texts.at(-1);
    const cells = parts.map((part) => h("td", {}, part ? h("bdi", {}, part) : h("span", { class: "soft" }, "–")));
    return (
      texts.some(Boolean) && h("tr", { class: differs && "differs" }, h("th", { scope: "row" }, label(name)), cells)
    );
  };
  const names = [...new Set(fields.flatMap((each) => [...each.keys()]))];
  const head = headings.map((each) => h("th", { scope: "col" }, each));
  return h(
    "table",
    { class: "records", "aria-label": "Records" },
    head.length > 0 && h("thead", {}, h("tr", {}, h("td"), head)),
    h("tbody", {}, names.map(row)),
  );
}

/** The table for one or two vertices, or null if none of them has a record. */
export async function recordsAbout(graph, labels) {
  const records = await Promise.all(labels.map((v) => recordOf(graph, v)));
  return records.some(Boolean) ? recordTable(labels.length > 1 ? labels.map(label) : [], records) : null;
}
