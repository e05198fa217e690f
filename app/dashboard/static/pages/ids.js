// A graph's lasting ids: issuing them from a clustering, looking one up, and the table.

import { vertexLink } from "../browsing/pairs.js";
import { withRecords } from "../browsing/records.js";
import { tryWrite } from "../editing/commit.js";
import { address, pose } from "../parts/address.js";
import { card, inPortions, notice, soft, stack } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { downloads } from "../parts/downloads.js";
import { button, choice, field, form, submit, text } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import { counted, label } from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { get, sendJson } from "../service/requests.js";
import { isClustering } from "../service/shapes.js";

const FIRST_SHOWN = 20;

function listed(items, noun, outcome, inWords) {
  if (!items.length) return null;
  const list = inPortions(h("ul", { class: "bullets" }), items, (item) => h("li", {}, inWords(item)), FIRST_SHOWN);
  return h("details", {}, h("summary", {}, `${counted(items.length, ...noun)} ${outcome}`), list);
}

function changes({ assigned, removed, retired, revived, complete }) {
  if (!complete) return soft("Too much would change to list it.");
  const vertices = ["vertex", "vertices"];
  const fate = (successor) => (successor === null ? " has no member left" : [" leads to ", label(successor)]);
  const lists = [
    listed(assigned, vertices, "would get a new id", ([v, id]) => withRecords([label(v), " gets ", label(id)], v)),
    listed(retired, ["id"], "would be retired", ([id, successor]) => [label(id), fate(successor)]),
    listed(revived, ["id"], "would be in use again", label),
    listed(removed, vertices, "would leave the table", label),
  ];
  return lists.some(Boolean) ? lists : soft("No id would change.");
}

function issueCard({ graph, view, V, signal }) {
  const result = outlet(signal);
  const write = (terms, how) => sendJson("POST", `${V}/ids`, terms, how);
  const done = ({ entities }) => notice("good", `Issued. ${counted(entities, "id is", "ids are")} in use.`);
  async function dryRun(stop) {
    const { trial, offer } = await tryWrite(
      { graph, words: "Issue these ids", write, done, again: start },
      { signal: stop },
    );
    return [h("p", {}, `${counted(trial.entities, "id")} would be in use.`), changes(trial), offer];
  }
  const start = () => result.show(dryRun, { working: "Working out what would change" });
  return card(
    "Issue ids",
    soft(`Each cluster of ${view.name} gets an id, which it keeps as far as it can. An issue cannot be undone.`),
    h("div", { class: "row" }, button("Dry run", start)),
    result.element,
  );
}

function entity({ id, members, version }, asked) {
  return [
    asked !== undefined &&
      String(id) !== asked &&
      notice("plain", "The id ", label(asked), " leads to ", label(id), "."),
    h("p", { class: "finding" }, "Id ", h("strong", {}, label(id))),
    inPortions(h("div", { class: "elements members" }), members, vertexLink, FIRST_SHOWN),
    soft(`${counted(members.length, "member")}, as issued at version ${version}.`),
  ];
}

function open(subject) {
  const { graph, G, signal } = subject;
  const [found, files] = [outlet(signal), outlet(signal)];
  const kind = choice([
    ["id", "an id, in use or retired"],
    ["v", "a vertex"],
  ]);
  const sought = text({ required: true });
  const search = form(
    "row",
    () => pose({ [kind.value]: sought.value.trim() }),
    field("Look up", kind),
    field("Id or label", sought),
    submit("Find"),
  );

  async function readTable(stop) {
    const { ids, version, revision } = await get(`${G}/ids`, { limit: 1 }, stop);
    if (!ids.length && !revision) return soft("No ids have been issued yet.");
    return [
      version !== null && soft(`Last issued at version ${version}.`),
      downloads("Each vertex with its id", `${G}/ids`, `${graph}-ids`),
      downloads("Each retired id with its successor", `${G}/ids`, `${graph}-retired-ids`, { retired: true }),
    ];
  }

  function update({ id, v }, quietly) {
    [kind.value, sought.value] = id === undefined && v ? ["v", v] : ["id", id ?? ""];
    if (!sought.value) return found.clear();
    const query = { [kind.value]: sought.value };
    found.keepShowing(async (stop) => entity(await get(`${G}/entity`, query, stop), id), { quietly });
  }

  const showTable = () => files.keepShowing(readTable, { quietly: true });
  showTable();
  catalog.addEventListener("edited", showTable, { signal });
  catalog.addEventListener("edited", () => update(address().params, true), { signal });
  const cards = [issueCard(subject), card("Entity", search, found.element), card("The table", files.element)];
  return { element: stack(cards), update };
}

export const ids = {
  title: "Ids",
  purpose: "A lasting id names an entity in other systems. An old one leads to its successor.",
  about: "view",
  stored: true,
  fits: isClustering,
  needs: "a clustering",
  open,
};
