// One question, its answer, and how the answer was found.

import { clusterCard, partnersCard, partnersOf } from "../browsing/company.js";
import { bareLink, linkWithin, pairFacts, vertexLink } from "../browsing/pairs.js";
import { recordsAbout } from "../browsing/records.js";
import { atVersion } from "../browsing/versions.js";
import { drawingCard } from "../drawing/card.js";
import { movesCard } from "../drawing/moves.js";
import { labelField } from "../forms/completion.js";
import { address, link, pose } from "../parts/address.js";
import { card, notice, soft, stack, tiles } from "../parts/blocks.js";
import { h } from "../parts/dom.js";
import { button, form, submit } from "../parts/fields.js";
import { outlet } from "../parts/outlet.js";
import {
  counted,
  label,
  pair,
  probesOfGraph,
  roughly,
  sentence,
  shareOfGraph,
  weightOf,
  whole,
} from "../parts/words.js";
import { catalog } from "../service/catalog.js";
import { get } from "../service/requests.js";

function cost(probes, info) {
  const notes = { Probes: "neighbours and degrees read" };
  if (info.edges === null) return tiles(notes, { Probes: whole(probes) }).element;
  return tiles(
    { ...notes, "Share of the graph": `all of it takes ${roughly(probesOfGraph(info))}` },
    { Probes: whole(probes), "Share of the graph": shareOfGraph(probes, info) },
  ).element;
}

/** The weight and the mark of the pair that an answer is about, and the ways to change them. */
function corrections(subject, [u, v], { version, isEdge }, signal) {
  const { weight, mark, controls } = pairFacts(subject, [u, v], { version }, signal);
  const removal = link("what-if", { graph: subject.graph, view: subject.view.name, edit: "remove", u, v });
  return h(
    "div",
    { class: "row middle corrections" },
    h("span", {}, "Weight ", weight, " ", mark),
    controls,
    h("a", { href: removal }, `What if ${isEdge ? "this" : "their"} edge goes?`),
  );
}

function verdict(subject, { u, v }, answer, signal) {
  const { graph, view, algorithm } = subject;
  const [isEdge, partners, info] = [u !== undefined, partnersOf(answer), catalog.graph(graph)];
  const isStored = !catalog.isAttached(graph);
  const ends = isEdge ? [u, v] : partners.length === 1 && [v, partners[0]];
  const asksCluster = !isEdge && algorithm.element === "cluster";
  const inCluster = [" is in the cluster ", label(answer.cluster)];
  const words = stack(
    h("small", {}, asksCluster ? "The cluster of the vertex" : `Whether ${isEdge ? algorithm.edge : algorithm.vertex}`),
    h(
      "h2",
      { class: "verdict" },
      !asksCluster && h("span", { class: answer.member ? "badge yes" : "badge no" }, answer.member ? "Yes" : "No"),
      h("span", {}, isEdge ? pair(answer.u, answer.v) : ["Vertex ", label(answer.v)], asksCluster && inCluster),
    ),
    answer.reason && h("p", { class: "reason" }, sentence(answer.reason)),
    h(
      "p",
      { class: "facts" },
      partners.length === 1 && h("span", {}, "Partner ", vertexLink(partners[0])),
      partners.length > 1 && h("span", {}, counted(partners.length, "partner")),
      (answer.cluster ?? null) !== null && h("span", {}, "Cluster ", bareLink(answer.cluster)),
      (answer.margin ?? null) !== null && h("span", {}, `Margin ${weightOf(answer.margin)}`),
      h("span", {}, `Version ${answer.version}`),
      isStored && info.version === answer.version && h("span", {}, `${counted(info.edges, "edge")} in all`),
      !isEdge && isStored && h("a", { href: linkWithin("browse", { v }) }, "Its neighbours"),
    ),
    ends && isStored && corrections(subject, ends, { version: answer.version, isEdge }, signal),
  );
  return h("section", { class: "card answer", "aria-label": "Answer" }, words, view.local && cost(answer.probes, info));
}

async function answerTo(subject, question, signal) {
  const { graph, view, algorithm, V } = subject;
  const isVertex = question.u === undefined;
  const explains = view.local || algorithm.fields.includes("partners");
  const route = explains ? "explain" : isVertex ? "vertex" : "edge";
  const answer = await get(`${V}/${route}`, question, signal);
  const drawing = await drawingCard(subject, answer, (v) => linkWithin("ask", { v }), signal);
  const records = await recordsAbout(graph, isVertex ? [answer.v] : [answer.u, answer.v]);
  const content = [
    verdict(subject, question, answer, signal),
    records && card(isVertex ? "Record" : "Records", records),
    isVertex && partnersOf(answer).length > 1 && partnersCard(subject, answer, signal),
    !view.local && explains && movesCard(answer, vertexLink),
    drawing ?? notice("plain", `${view.algorithm} solves the whole graph, so there is no search to draw.`),
    isVertex && algorithm.element === "cluster" && clusterCard(subject, answer, signal),
  ];
  return { version: answer.version, content };
}

function open(subject) {
  const { algorithm, view, G, signal } = subject;
  const first = labelField(G, "Vertex", { required: true });
  const second = labelField(G, "Other end of the edge", {
    required: !algorithm.vertex,
    placeholder: algorithm.vertex && "optional",
  });
  const result = outlet(signal);

  const random = (pick) => () => result.show(async (stop) => pose(pick(await get(`${G}/sample`, {}, stop))));
  const question = form(
    "row",
    () => pose(second.read() ? { u: first.read(), v: second.read() } : { v: first.read() }),
    first.element,
    algorithm.edge && second.element,
    submit("Ask"),
    algorithm.edge &&
      button(
        "Random edge",
        random(({ u, v }) => ({ u, v })),
      ),
    algorithm.vertex &&
      button(
        "Random vertex",
        random(({ u, v }) => ({ v: Math.random() < 0.5 ? u : v })),
      ),
  );
  const meanings = [algorithm.edge, algorithm.vertex].filter(Boolean).join(", or whether ");
  const invitation = h("div", { class: "blank" }, h("strong", {}, `Ask whether ${meanings}.`), soft(view.guarantee));

  function update(params, quietly) {
    // A link may come from a view that answers another kind of question.
    const ends = [params.u, params.v].filter(Boolean).slice(0, algorithm.edge ? 2 : 1);
    first.write(ends[0]);
    second.write(ends[1]);
    if (ends.length < (algorithm.vertex ? 1 : 2)) return result.clear(invitation);
    const asked = ends.length === 2 ? { u: ends[0], v: ends[1] } : { v: ends[0] };
    const task = (stop) =>
      atVersion(subject.graph, params.version, (version) => answerTo(subject, { ...asked, version }, stop), stop);
    result.keepShowing(task, { working: "Finding the answer", quietly });
  }

  catalog.addEventListener("edited", () => update(address().params, true), { signal });
  return { element: stack(card(null, question), result.element), update };
}

export const ask = {
  title: "Ask",
  purpose: "Ask about one edge or vertex, and see how little of the graph decides the answer.",
  about: "view",
  open,
};
