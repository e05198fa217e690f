// What surrounds every page: the links, the heading, the choice of graph and view, and the state of the service.

import { drafts } from "../editing/draft.js";
import { catalog } from "../service/catalog.js";
import { askForKey } from "../service/key.js";
import { forgetPersonName } from "../service/person.js";
import { ignoresWeights } from "../service/shapes.js";
import { address, go, link } from "./address.js";
import { confirmed } from "./dialogs.js";
import { fill, h, setText } from "./dom.js";
import { button } from "./fields.js";
import { message } from "./messages.js";
import { counted } from "./words.js";

const find = (selector) => document.querySelector(selector);

function offer(select, names, chosen, wordsFor = (name) => name) {
  select.parentElement.hidden = !names?.length;
  if (!names) return;
  // Filling a list again would close it under the user's hand.
  if (String(names.map(wordsFor)) !== String([...select.options].map(({ text }) => text))) {
    fill(
      select,
      names.map((name) => h("option", { value: name }, wordsFor(name))),
    );
  }
  if (select.value !== chosen) select.value = chosen;
}

function viewInWords(graph, name) {
  const { algorithm } = catalog.views?.find(({ view }) => view.name === name) ?? {};
  return graph.load?.weighted && algorithm && ignoresWeights(algorithm) ? `${name} (ignores weights)` : name;
}

/** What the key has shown, the changes that wait and the person's name go with it. */
async function forgetKey() {
  const lost = `${counted(drafts.count(), "change")} that you have not applied would go with it.`;
  if (drafts.count() && !(await confirmed("Forget the key?", lost, "Forget it"))) return;
  sessionStorage.clear();
  forgetPersonName();
  location.reload();
}

/** `viewFor(page, view)` gives the view that the link to a page names. */
export function showFrame({ name, page, params, graph }, viewFor) {
  const { view, u, v } = params;
  for (const anchor of document.querySelectorAll("nav a")) {
    const target = anchor.dataset.page;
    // The link to a list leads to the whole of it.
    const question = "list" in anchor.dataset ? {} : { u, v };
    anchor.href = link(target, { graph: params.graph, view: viewFor(target, view), ...question });
    // On a phone the links are one row, which scrolls.
    if (target === name && !anchor.ariaCurrent) find("nav").scrollLeft = anchor.offsetLeft - innerWidth / 3;
    anchor.ariaCurrent = target === name ? "page" : null;
  }
  document.body.dataset.access = catalog.mayWrite ? "write" : "read";
  document.title = [page.title, page.about && params.graph, "lca"].filter(Boolean).join(" · ");
  setText(find("h1"), page.title);
  setText(find("#purpose"), page.purpose);
  offer(find("#graph"), page.about && catalog.graphs?.map((each) => each.name), params.graph);
  offer(find("#view"), page.about === "view" ? graph?.views : null, view, (each) => viewInWords(graph, each));
}

let trouble;

export function showTrouble(error) {
  const isLocked = error?.code === "locked";
  document.body.dataset.service = error ? "away" : "live";
  setText(find("#status"), isLocked ? "Locked" : error ? "Unavailable" : "Live");
  find("#trouble").hidden = !error;
  // Filling it again would have it read out again.
  if (error?.message === trouble) return;
  trouble = error?.message;
  const next = isLocked ? button("Enter a key", () => askForKey()) : "This page keeps trying, and may be out of date.";
  fill(find("#trouble"), error && [message(error.message), " ", next]);
}

find("#graph").addEventListener("change", ({ target }) => go(address().name, { graph: target.value }));
find("#view").addEventListener("change", ({ target }) =>
  go(address().name, { ...address().params, view: target.value, page: undefined }),
);
find("#forget-key").addEventListener("click", forgetKey);
find("#skip").addEventListener("click", () => find("main").focus());
