// Every change to a mark or a capacity, with who made it, when and why.

import { PageReader, pageLinks } from "../browsing/paging.js";
import { vertexLink } from "../browsing/pairs.js";
import { takeBackControl } from "../editing/controls.js";
import { nameLine } from "../editing/name.js";
import { labelField } from "../forms/completion.js";
import { address, pose } from "../parts/address.js";
import { card, heading, region, soft, stack, table } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { downloads } from "../parts/downloads.js";
import { checkbox, field, form, submit } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { label, when, whole } from "../parts/words.js";
import { catalog } from "../service/catalog.js";

const COLUMNS = ["Decision", "About", "Who", "When", "Why", ""];
const MARKS = { pin: "pinned", forbid: "forbidden", unmark: "unmarked" };
const CAUSES = {
  "vertex-removed": "Its vertex was removed",
  revert: "By an undo",
  sync: "By a sync",
  load: "By a load",
};

function cells(graph, decision, version, signal) {
  const { kind, u, v, capacity, cause, by, key, comment, time, in_force: inForce } = decision;
  const outcome = MARKS[kind] ?? (capacity === null ? "capacity cleared" : `capacity ${whole(capacity)}`);
  const named = (end) => h("div", {}, end === null ? h("span", { class: "soft" }, "erased") : vertexLink(end));
  return [
    h("span", { class: `tag ${inForce && MARKS[kind] ? MARKS[kind] : ""}` }, outcome),
    (kind === "capacity" ? [v] : [u, v]).map(named),
    [by && label(by), key && key !== by && h("small", {}, "with the key ", label(key))],
    time !== null && [when(time), h("small", {}, `Version ${decision.version}`)],
    [comment && label(comment), CAUSES[cause] && h("small", {}, CAUSES[cause])],
    inForce &&
      h("div", { class: "row-actions" }, h("small", {}, "in force"), takeBackControl(graph, decision, version, signal)),
  ];
}

function open({ graph, G, signal }) {
  const [result, reader] = [outlet(signal), new PageReader()];
  const vertex = labelField(G, "About the vertex", { placeholder: "any" });
  const filter = () => pose({ v: vertex.read(), in_force: inForce.checked ? "true" : undefined });
  const inForce = checkbox({ onchange: filter });

  async function read({ v, in_force, page: number }, stop) {
    const [path, query] = [`${G}/decisions`, { v, in_force }];
    const page = await reader.read(path, query, number, stop);
    const rows = page.decisions.map((decision) => cells(graph, decision, page.version, stop));
    if (!rows.length) return card(null, soft(v || in_force ? "No decision fits." : "No decisions have been made yet."));
    const list = table("Decisions", COLUMNS, rows);
    list.classList.add("pairs", "decisions");
    const files = downloads("Download these decisions", path, `${graph}-decisions`, query);
    return region("Decisions", heading("Newest first", pageLinks(page)), list, files);
  }

  function update(params, quietly) {
    vertex.write(params.v);
    inForce.checked = params.in_force === "true";
    result.keepShowing((stop) => read(params, stop), { working: "Reading", quietly });
  }

  function showEdited() {
    reader.forget();
    update(address().params, true);
  }

  catalog.addEventListener("edited", showEdited, { signal });
  const filters = form(
    "stack",
    filter,
    h("div", { class: "row" }, vertex.element, submit("Show")),
    h("div", { class: "row middle" }, field("Only those in force", inForce), nameLine(signal)),
  );
  return { element: stack(card(null, filters), result.element), update };
}

export const decisions = {
  title: "Decisions",
  purpose: "Each pin, forbid and capacity, with who decided it, when and why.",
  about: "graph",
  stored: true,
  open,
};
