"""Every drawing against its answer, and against the reference's solution."""

import itertools
import random
from dataclasses import dataclass

import networkx as nx
import pytest

from tests import reference

# Draws each answer as the Ask page does, and reads the drawing back. Typing the questions would take ten times as long.
DRAW = """async ([graph, name, questions]) => {
  const { get, graphPath, viewPath } = await import("./static/service/requests.js");
  const { catalog } = await import("./static/service/catalog.js");
  const { drawingCard } = await import("./static/drawing/card.js");
  const [G, V, closing] = [graphPath(graph), viewPath(graph, name), new AbortController()];
  const view = await get(V);
  const algorithm = (await catalog.algorithms()).find((each) => each.name === view.algorithm);
  const drawn = await Promise.all(questions.map(async (question) => {
    const answer = await get(`${V}/${view.local ? "explain" : "u" in question ? "edge" : "vertex"}`, question);
    return [answer, await drawingCard({ graph, view, algorithm, G, V }, answer, () => "#", closing.signal)];
  }));
  for (const [, card] of drawn) document.querySelector("main").append(card);
  while (drawn.some(([, card]) => !card.querySelector(".picture"))) await new Promise(requestAnimationFrame);
  const read = drawn.map(([answer, card]) => {
    const all = (selector, read) => [...card.querySelectorAll(`.picture ${selector}`)].map(read);
    const group = (box) => [Number(box.dataset.size), [...box.querySelectorAll(".label")].map((v) => v.textContent)];
    const sidesOf = (mean) => [
      mean.closest(".refusals")?.firstElementChild ?? mean.previousElementSibling,
      mean.nextElementSibling,
    ];
    return {
      answer: { ...answer, steps: null, dependencies: null },
      lines: all(".edge", (line) => ({
        kind: line.classList.item(line.classList.length - 1),
        ends: JSON.parse(line.dataset.ends),
        note: line.textContent,
        pinned: line.querySelector(".pin") !== null,
        sides: line.matches(".mean") ? sidesOf(line).map(group) : null,
      })),
      vertices: all(".vertex", (vertex) => [vertex.querySelector("title").textContent, [...vertex.classList]]),
      records: all(".caption", (line) => [...line.parentNode.querySelectorAll("title")].map((v) => v.textContent)),
      spills: all(".caption", (line) => line.getBBox().width > line.parentNode.children[1].getBBox().width),
      clusters: all(".cluster", group),
      rests: all("text.rest", (rest) => rest.textContent),
      boxes: all(":is(rect, .edge text, text.rest)", (shape) => shape.getBoundingClientRect().toJSON()),
      markup: card.querySelectorAll("b, img").length,
    };
  });
  closing.abort();
  for (const [, card] of drawn) card.remove();
  return read;
}"""


@dataclass
class Line:
    kind: str
    ends: list
    note: str
    pinned: bool
    sides: list | None

    @property
    def pair(self):
        return frozenset(self.ends)


class Drawing:
    """Its labels are those of the graph, not their text."""

    def __init__(self, read):
        self.answer, self.rests, self.boxes = read["answer"], read["rests"], read["boxes"]
        self.asked = [self.answer[end] for end in "uv" if self.answer.get(end) is not None]
        self.lines = [Line(**line | {"ends": labels(line["ends"])}) for line in read["lines"]]
        self.states = [(reference.label(v), states) for v, states in read["vertices"]]
        self.clusters = [(size, labels(members)) for size, members in read["clusters"]]
        self.records = {reference.label(v): record for v, record in read["records"]}
        assert read["markup"] == 0
        assert not any(read["spills"])

    def pairs(self, kind):
        return {line.pair for line in self.lines if line.kind == kind}

    def vertices(self, state):
        return {v for v, states in self.states if state in states}


def labels(texts):
    return [reference.label(text) for text in texts]


def draw(tab, graph, view, questions):
    tab.refresh()
    asked = [dict(zip("uv"[-len(ends) :], ends, strict=True)) for ends in questions]
    drawings = [Drawing(read) for read in tab.page.evaluate(DRAW, [graph, view, asked])]
    for drawing in drawings:
        for a, b in itertools.combinations(drawing.boxes, 2):
            assert min(a["right"], b["right"]) <= max(a["left"], b["left"]) or (
                min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"])
            ), drawing.asked
    return drawings


def check_matching(drawing, graph, matching):
    """A thick line is a pair of the solution, and at what was asked about the reverse holds too."""
    asked, thick = frozenset(drawing.asked), drawing.pairs("taken")
    assert drawing.vertices("root") == asked
    assert thick <= matching
    assert all(graph.has_edge(*line.ends) or line.note in ("pinned", "forbidden") for line in drawing.lines)
    if len(asked) == 2:
        assert [line.kind for line in drawing.lines if line.pair == asked] == [
            "taken" if asked in matching else "rejected"
        ]
        assert drawing.answer["member"] == (asked in matching)
        return
    at_root = {line.pair for line in drawing.lines if asked < line.pair}
    assert {pair for pair in thick if asked < pair} == {pair for pair in matching if asked < pair}
    assert not at_root & drawing.pairs("earlier")
    assert drawing.answer["member"] == bool(at_root & thick)
    left = graph.degree(*asked) - sum(graph.has_edge(*pair) for pair in at_root)
    assert [rest.split()[0] for rest in drawing.rests] == ([f"{left:,}"] if left else [])


def check_weights(drawing, graph, *, weighs_pins=True):
    for line in drawing.lines:
        if line.kind in ("taken", "rejected"):
            marks = [mark for mark in ("pinned", "forbidden") if line.pair in reference.marked(graph, mark)]
            weights = [f"{graph.edges[line.ends]['weight']:g}"] if graph.has_edge(*line.ends) else []
            assert line.note.split() == (weights + marks if weighs_pins or marks != ["pinned"] else marks)
            assert line.pinned == (marks == ["pinned"])


def check_unscored(drawing, graph, seed, phases=1, order="random", degree_threshold=None):
    visible = reference.below_threshold(graph, degree_threshold) if degree_threshold else graph
    after = [reference.augmenting_matching(visible, seed, phase + 1, order) for phase in range(phases)]
    check_matching(drawing, graph, after[-1])
    assert drawing.pairs("earlier") <= set().union(*after[:-1])
    assert phases > 1 or not drawing.pairs("rejected") & after[-1]
    for line in drawing.lines:
        # A partner that the search did not come to is drawn from the answer alone, which gives no class.
        is_from_the_answer = phases > 1 and line.kind == "taken" and not line.note
        if order == "degree" and not line.note.startswith("phase") and not is_from_the_answer:
            assert line.note.split()[:2] == ["class", str(sum(graph.degree(v).bit_length() for v in line.ends))]


def check_scored(solve):
    def check(drawing, graph, seed, **parameters):
        matching = solve(graph, seed, **parameters)
        check_matching(drawing, graph, matching)
        check_weights(drawing, graph)
        assert not drawing.pairs("rejected") & matching
        places = reference.free_places(graph, parameters.get("capacity", 1))
        chosen = matching - reference.marked(graph, "pinned")
        full = {v for v in graph if sum(v in pair for pair in chosen) == places[v]}
        assert drawing.vertices("full") <= full
        assert len(drawing.asked) == 2 or drawing.vertices("full") >= full & set(drawing.asked)

    return check


def check_together(drawing, clusters):
    if len(drawing.asked) == 2:
        together = len({clusters[v] for v in drawing.asked}) == 1
        assert drawing.answer["member"] == together
        assert {line.note for line in drawing.lines if line.kind == "asked"} <= {"together" if together else "apart"}


def check_pivots(drawing, graph, seed):
    clusters = reference.pivot_clustering(graph, seed)
    check_together(drawing, clusters)
    for line in drawing.lines:
        if line.kind in ("taken", "rejected"):
            assert (line.kind == "taken") == (clusters[line.ends[1]] == line.ends[1])
    assert all(clusters[v] == v for v in drawing.vertices("pivot"))
    for v in drawing.asked:
        joined = [line.ends[1] for line in drawing.lines if line.kind == "taken" and line.ends[0] == v]
        assert joined == ([] if clusters[v] == v else [clusters[v]])
        assert clusters[v] in drawing.vertices("pivot")


def check_components(drawing, graph, seed, min_weight):
    clusters = reference.components(graph, min_weight)
    check_together(drawing, clusters)
    check_weights(drawing, graph, weighs_pins=False)
    counting = reference.candidates(graph, min_weight).keys() | reference.marked(graph, "pinned")
    assert drawing.pairs("taken") <= counting
    assert not drawing.pairs("rejected") & counting
    assert drawing.vertices("root") == set(drawing.asked)
    joined = nx.Graph(map(tuple, drawing.pairs("taken") | drawing.pairs("chain")))
    joined.add_nodes_from(drawing.asked)
    assert all(clusters[u] == clusters[v] for u, v in joined.edges)
    start, end = drawing.asked if len(drawing.asked) == 2 else (drawing.asked[0], clusters[drawing.asked[0]])
    assert nx.has_path(joined, start, end) == (clusters[start] == clusters[end])
    assert drawing.vertices("pivot") == (set() if len(drawing.asked) == 2 else {end})


def check_groups(drawing, graph, seed, threshold):
    clusters = reference.average_clustering(graph, seed, threshold)
    check_together(drawing, clusters)
    names = list(dict.fromkeys(clusters[v] for v in drawing.asked))
    for name, (size, shown) in zip(names, drawing.clusters, strict=True):
        members = {v for v in graph if clusters[v] == name}
        assert (size, len(shown)) == (len(members), min(size, 12))
        assert members >= set(shown) >= members & set(drawing.asked)
        assert size == 1 or any(clusters[line.ends[0]] == name for line in drawing.lines if line.kind == "taken")
    weights = {frozenset((u, v)): weight for u, v, weight in graph.edges(data="weight")}
    for line in drawing.lines:
        first, second = (labels(members) for _, members in line.sides)
        assert (line.kind == "taken") == (clusters[first[0]] == clusters[second[0]])
        if line.pinned:
            assert line.pair in reference.marked(graph, "pinned")
            continue
        mean = float(line.note.split()[0])
        assert (line.kind == "taken") == (mean >= threshold and "forbidden" not in line.note)
        if [size for size, _ in line.sides] == [len(first), len(second)]:
            total = sum(weights.get(frozenset(pair), 0) for pair in itertools.product(first, second))
            assert mean == pytest.approx(total / len(first) / len(second), rel=0.006)


VIEWS = [
    ("greedy-matching", {}, check_unscored),
    ("greedy-matching", {"order": "degree"}, check_unscored),
    ("greedy-matching", {"degree_threshold": 6}, check_unscored),
    ("augmenting-matching", {"phases": 3}, check_unscored),
    ("augmenting-matching", {"phases": 2, "order": "degree"}, check_unscored),
    ("vertex-cover", {}, check_unscored),
    ("pivot-clustering", {}, check_pivots),
    ("independent-set", {}, check_pivots),
    ("weighted-matching", {"capacity": {"a": 2}, "min_weight": 0.2}, check_scored(reference.weighted_matching)),
    ("weighted-matching", {"prefer": "low", "max_weight": 0.8}, check_scored(reference.weighted_matching)),
    ("optimal-assignment", {"capacity": 2}, check_scored(reference.optimal_assignment)),
    ("components", {"min_weight": 0.6}, check_components),
    ("average-clustering", {"threshold": 0.2}, check_groups),
]


def random_graph(chance, two_sided):
    """It has marks on edges and on other pairs, capacities, tied weights, and labels of every sort."""
    firsts = [f"a:{i}" for i in range(12)]
    seconds = [*range(9), "<b>bold</b>", "<img src=x>", "a label so long that it must lose its middle " * 2 + "!"]
    pairs = list(itertools.product(firsts, seconds) if two_sided else itertools.combinations(firsts + seconds, 2))
    edges = chance.sample(pairs, chance.randint(30, 60))
    graph = nx.Graph((u, v, {"weight": chance.randint(1, 20) / 20}) for u, v in edges)
    others = [pair for pair in pairs if pair not in edges and set(pair) <= set(graph)]
    marked = [frozenset(pair) for pair in chance.sample(edges, 4) + chance.sample(others, 2)]
    graph.graph.update(pinned=marked[::2], forbidden=marked[1::2])
    nx.set_node_attributes(graph, dict(zip(chance.sample(list(graph), 3), (0, 2, 3), strict=True)), "capacity")
    return graph


def stored(db, graph):
    created = db.create_graph("drawn", list(graph.edges(data="weight", default=1)))
    created.edit(
        pin=list(map(tuple, reference.marked(graph, "pinned"))),
        forbid=list(map(tuple, reference.marked(graph, "forbidden"))),
        capacities=nx.get_node_attributes(graph, "capacity"),
    )
    return created


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(1, 12))])
@pytest.mark.parametrize(("algorithm", "parameters", "check"), VIEWS)
def test_a_drawing_agrees_with_its_answer(tab, db, algorithm, parameters, check, seed):
    chance = random.Random(f"{algorithm} {parameters} {seed}")
    graph = random_graph(chance, two_sided=algorithm == "optimal-assignment")
    records = {v: "<b>wide</b> " * at + "." for at, v in enumerate(chance.sample(list(graph), 8))}
    created = stored(db, graph)
    created.load_records([{"id": str(v), "name": name} for v, name in records.items()])
    created.create_view("view", algorithm, seed=seed, **parameters)
    questions = [(v,) for v in chance.sample(list(graph), 8 if seed else 5)]
    if algorithm not in ("vertex-cover", "independent-set"):
        questions += chance.sample(list(graph.edges), 6 if seed else 3)
    if algorithm in ("weighted-matching", "optimal-assignment", "components", "average-clustering"):
        questions += [tuple(sorted(graph.graph[mark][-1], key=str)) for mark in ("pinned", "forbidden")]
    if algorithm in ("components", "average-clustering"):
        questions.append(questions[0] * 2)
    for drawing in draw(tab, "drawn", "view", questions):
        check(drawing, graph, seed, **parameters)
        assert drawing.records == {v: records[v] for v in drawing.vertices("vertex") if v in records}


def test_every_local_algorithm_is_held_against_its_answer(db):
    assert {each.name for each in db.algorithms() if each.local} <= {algorithm for algorithm, *_ in VIEWS}


def test_a_hub_whose_steps_are_cut_short_is_drawn_with_its_partner(tab, db):
    graph = nx.barabasi_albert_graph(1500, 3, seed=1)
    view = db.create_graph("hubs", graph).create_view("view", "augmenting-matching", phases=3)
    matching = set(map(frozenset, view.solution().elements))
    drawings = draw(tab, "hubs", "view", [(0,), (4,), (5,), (0, view.vertex(0).partner), (0, 1)])
    assert sum(drawing.answer["truncated"] for drawing in drawings) >= 3
    for drawing in drawings:
        check_matching(drawing, graph, matching)


def test_the_ends_of_a_rejected_edge_are_drawn_with_their_partners(tab, db):
    graph = nx.Graph(nx.karate_club_graph().edges)
    db.create_graph("karate", graph).create_view("view", "augmenting-matching", phases=3)
    matching = reference.augmenting_matching(graph, 0, 3)
    (drawing,) = draw(tab, "karate", "view", [(29, 33)])
    check_matching(drawing, graph, matching)
    assert {pair for pair in matching if pair & {29, 33}} <= drawing.pairs("taken")


def test_weights_near_one_are_told_apart(tab, db):
    db.create_graph("sure", [(0, 1, 0.9999991), (0, 2, 0.99951)]).create_view("view", "weighted-matching", capacity=2)
    (drawing,) = draw(tab, "sure", "view", [(0,)])
    assert {line.note for line in drawing.lines} == {"0.9999991", "0.99951"}


@pytest.mark.soak
def test_the_hubs_of_a_real_graph_are_drawn_with_their_partners(tab, db, public_graphs):
    graph = nx.read_edgelist(public_graphs / "Email-Enron.txt", nodetype=int)
    view = db.create_graph("enron", graph).create_view("view", "augmenting-matching", phases=3)
    matching = set(map(frozenset, view.solution().elements))
    hubs = sorted(graph, key=graph.degree)[-10:]
    drawings = draw(tab, "enron", "view", [(v,) for v in [140, *hubs]])
    assert {140, 3639} in drawings[0].pairs("taken")
    assert {140, 3482} in drawings[0].pairs("rejected")
    for drawing in drawings:
        check_matching(drawing, graph, matching)


@pytest.mark.parametrize(("length", "folds"), [(30, {"16 steps", "11 steps"}), (1200, {"many steps"})])
def test_a_long_chain_is_folded(tab, db, length, folds):
    graph = nx.Graph((v, v + 1, {"weight": 0.5004 if v == 17 else 0.9}) for v in range(length))
    stored(db, graph).create_view("view", "components", min_weight=0.5002)
    (drawing,) = draw(tab, "drawn", "view", [(0, length)])
    check_components(drawing, graph, 0, 0.5002)
    assert {line.note for line in drawing.lines if line.kind == "chain"} == folds
    assert length > 1000 or {17, 18} in drawing.pairs("taken")


def test_the_partners_that_do_not_fit_are_counted(tab, db):
    star = db.create_graph("star", [(0, v, v) for v in range(1, 31)])
    for algorithm in "weighted-matching", "optimal-assignment":
        star.create_view(algorithm, algorithm, capacity=20)
        (drawing,) = draw(tab, "star", algorithm, [(0,)])
        assert drawing.pairs("taken") == {frozenset((0, v)) for v in range(23, 31)}
        assert drawing.rests == [f"{30 - len(drawing.lines)} more edges, 12 more matched"]
        assert drawing.vertices("full") == {0}
