// What surrounds every page: the links, the heading, the choice of graph and view, and the state of the service.

import { catalog } from "../service/catalog.js";
import { askForKey } from "../service/key.js";
import { address, go, link } from "./address.js";
import { fill, h, setText } from "./dom.js";
import { button } from "./fields.js";
import { message } from "./messages.js";

const find = (selector) => document.querySelector(selector);

function offer(select, names, chosen) {
  select.parentElement.hidden = !names?.length;
  if (!names) return;
  // Filling a list again would close it under the user's hand.
  if (String(names) !== String([...select.options].map(({ value }) => value))) {
    fill(
      select,
      names.map((name) => h("option", {}, name)),
    );
  }
  if (select.value !== chosen) select.value = chosen;
}

export function showFrame({ name, page, params, graph }) {
  const { view, u, v } = params;
  for (const anchor of document.querySelectorAll("nav a")) {
    // Browse's own link leads to the whole list.
    const question = anchor.dataset.page === "browse" ? {} : { u, v };
    anchor.href = link(anchor.dataset.page, { graph: params.graph, view, ...question });
    anchor.ariaCurrent = anchor.dataset.page === name ? "page" : null;
  }
  document.body.dataset.access = catalog.mayWrite ? "write" : "read";
  document.title = [page.title, page.about && params.graph, "lca"].filter(Boolean).join(" · ");
  setText(find("h1"), page.title);
  setText(find("#purpose"), page.purpose);
  offer(find("#graph"), page.about && catalog.graphs?.map((each) => each.name), params.graph);
  offer(find("#view"), page.about === "view" ? graph?.views : null, view);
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
find("#skip").addEventListener("click", () => find("main").focus());
