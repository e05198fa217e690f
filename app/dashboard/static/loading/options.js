// The controls that say how a file is read. One that is left alone is found from the file.

import { fill, h } from "../parts/dom.js";
import { choice, field, text, yesOrNo } from "../parts/fields.js";
import { CONTROLS } from "../parts/messages.js";

const COLUMNS = ["source", "target", "weight"];

const typed = (name) => text({ name, placeholder: "automatic" });
const listed = (name, ...options) => choice([["", "automatic"], ...options], { name });
const labelled = (control, hint) => field(CONTROLS[control.name], control, hint);

export function otherOptions() {
  return h(
    "details",
    {},
    h("summary", {}, "How to read the file"),
    h(
      "div",
      { class: "fields" },
      labelled(yesOrNo({ name: "header" }), "The first row names the columns."),
      labelled(yesOrNo({ name: "bipartite" }), "The two columns number different things."),
      labelled(listed("repeats", ...["min", "max", "sum"].map((way) => [way, way])), "Which weight they keep."),
      labelled(listed("labels", ["id", "id"], ["name", "name"]), "In a file that lists its nodes."),
      labelled(typed("format")),
      labelled(typed("delimiter")),
      labelled(typed("encoding")),
      labelled(typed("sheet")),
      labelled(yesOrNo({ name: "zeros" }), "In a matrix, as among costs."),
      labelled(text({ name: "weight_words" }), 'As in {"yes": 2, "maybe": 1, "conflict": null}.'),
      labelled(text({ name: "source_dataset" }), "Says which table each source is from."),
      labelled(text({ name: "target_dataset" }), "Says which table each target is from."),
    ),
  );
}

/** The ends and the weight. They are typed until `offer` is given a preview that lists the file's columns. */
export function columnOptions() {
  const element = h("div", { class: "fields" });
  let offered;

  function control(name, columns) {
    if (!columns.length) return typed(name);
    const options = columns.map((column, at) => [
      column,
      column === `#${at + 1}` ? `Column ${at + 1}` : `${at + 1}: ${column}`,
    ]);
    return listed(name, ...options, ...(name === "weight" ? [["none", "none"]] : []));
  }

  function offer(preview) {
    const { columns } = preview;
    if (JSON.stringify(columns) !== offered) {
      const controls = COLUMNS.map((name) => control(name, columns));
      for (const each of controls) {
        const before = element.querySelector(`[name=${each.name}]`)?.value;
        // What was typed, such as a column's number, stays chosen.
        if (before && each.options && ![...each.options].some(({ value }) => value === before))
          each.add(new Option(before));
        each.value = before ?? "";
      }
      fill(
        element,
        controls.map((each) => labelled(each)),
      );
    }
    offered = JSON.stringify(columns);
    for (const list of element.querySelectorAll("select")) {
      const found = !list.value && list.name in preview && (preview[list.name] ?? "none");
      list.options[0].text = found ? `automatic: ${found}` : "automatic";
    }
  }

  offer({ columns: [] });
  return { element, offer };
}
