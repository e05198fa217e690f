"""Small graphs, and what the interface must give for them, worked out from `tests.reference` alone."""

import itertools
import math
import random

import networkx as nx

from tests import reference

LOCAL = ["greedy-matching", "augmenting-matching", "vertex-cover", "independent-set", "pivot-clustering"]


def _mixed():
    """Odd cycles, a hub, a lone vertex, weights with ties, and every kind of label."""
    labels = [0, 1, 2, 3, 4, 5, 7, 10, -3, 2**53, 2**63 - 1, -(2**63), "007", "a", "B", "a b&c=d/é", "日本", "1.5"]
    chance = random.Random(4)
    graph = nx.Graph()
    for u, v in itertools.combinations(labels, 2):
        if chance.random() < (0.6 if u == 0 else 0.16):
            graph.add_edge(u, v, weight=chance.choice([-1, 0, 1, 1, 2.5]))
    graph.add_nodes_from([*labels, "lone"])
    return nx.freeze(graph)


MIXED = _mixed()


def pair(edge):
    return tuple(sorted(edge, key=reference.label_order))


def in_order(elements):
    return sorted(elements, key=lambda e: [reference.label_order(v) for v in (e if isinstance(e, tuple) else [e])])


def solution(graph, algorithm="greedy-matching", *, seed=0, degree_threshold=None, index=False, budget=None, **given):
    """The elements, sorted."""
    if isinstance(degree_threshold, dict):
        degree_threshold = reference.laplace_threshold(seed, **degree_threshold)
    if degree_threshold is not None:
        graph = reference.below_threshold(graph, degree_threshold)
    given = {name: value for name, value in given.items() if value is not None}
    phases = math.ceil(1 / given["epsilon"] - 1) if "epsilon" in given else given.get("phases", 2)
    order = given.get("order", "random")
    found = {
        "greedy-matching": lambda: reference.greedy_matching(graph, seed, order),
        "augmenting-matching": lambda: reference.augmenting_matching(graph, seed, phases, order),
        "vertex-cover": lambda: reference.vertex_cover(graph, seed),
        "independent-set": lambda: reference.independent_set(graph, seed),
        "pivot-clustering": lambda: reference.pivot_clustering(graph, seed).items(),
        "spanning-forest": lambda: reference.spanning_forest(graph, seed),
        "lexicographic-matching": lambda: reference.lexicographic_matching(graph),
        "st-cut": lambda: reference.st_cut(graph, seed, given["s"], given["t"]),
        "weighted-matching": lambda: reference.weighted_matching(graph, seed, **given),
        "optimal-assignment": lambda: reference.optimal_assignment(graph, seed, **given),
        "average-clustering": lambda: reference.average_clustering(graph, seed, **given).items(),
        "components": lambda: reference.components(graph, **given).items(),
    }[algorithm]()
    return in_order(pair(element) if isinstance(element, frozenset) else element for element in found)


def partners(matching):
    return {**dict(matching), **{v: u for u, v in matching}}


def difference(before, after):
    """What entered and what left."""
    before, after = set(before), set(after)
    return in_order(after - before), in_order(before - after)


def edited(graph, *, add=(), remove=(), add_vertices=(), remove_vertices=(), version=None, **scored):
    """`version` is the one that the edit makes, and so its new vertices' arrival. Without it they get none."""
    after = nx.Graph(graph)
    after.remove_edges_from(remove)
    after.remove_nodes_from(remove_vertices)
    marks = {
        mark: {ends for ends in reference.marked(graph, mark) if all(v in after for v in ends)}
        for mark in ("pinned", "forbidden")
    }
    after.add_nodes_from(add_vertices)
    for u, v, *weight in add:
        after.add_edge(u, v, **({"weight": weight[0]} if weight else {}))
    for v in after:
        if arrival := graph.nodes[v].get("arrival") if v in graph else version:
            after.nodes[v]["arrival"] = arrival
    _decide(after, marks, **scored)
    return after


def _decide(graph, marks, pin=(), forbid=(), unmark=(), capacities=()):
    named = set(map(frozenset, [*pin, *forbid, *unmark]))
    graph.graph["pinned"] = marks["pinned"] - named | set(map(frozenset, pin))
    graph.graph["forbidden"] = marks["forbidden"] - named | set(map(frozenset, forbid))
    for v, capacity in dict(capacities).items():
        graph.nodes[v].pop("capacity", None)
        if capacity is not None:
            graph.nodes[v]["capacity"] = capacity


def random_edit(graph, chance):
    """A little of everything, with vertices old and new."""
    vertices, edges = in_order(graph), in_order(map(pair, graph.edges))
    labels = list(dict.fromkeys([*vertices, "new", "newer", 99, 2**60]))
    return {
        "remove": chance.sample(edges, min(len(edges), chance.randint(0, 2))),
        "add": [(*chance.sample(labels, 2), *chance.choice([(), (0.5,), (3,)])) for _ in range(chance.randint(1, 3))],
        "add_vertices": chance.sample(labels, chance.randint(0, 1)),
        "remove_vertices": chance.sample(labels, chance.randint(0, 1)),
    }


def random_scored_edit(graph, chance):
    """Weights with ties and both zeros, marks and capacities. Some of these edits leave the edges as they are."""
    edit = random_edit(graph, chance) if chance.random() < 0.6 else {}
    edges = in_order(map(pair, graph.edges))
    reweighed = chance.sample(edges, min(len(edges), chance.randint(0, 2)))
    edit["add"] = [*edit.get("add", []), *((*ends, chance.choice([-1, -0.0, 0, 0.5, 1, 2.5])) for ends in reweighed)]
    after = edited(graph, **edit)
    vertices = in_order(after)
    if len(vertices) < 2:
        return edit
    known = in_order(map(pair, [*after.edges, *after.graph["pinned"], *after.graph["forbidden"]]))
    pairs = [*chance.sample(known, min(len(known), 2)), pair(chance.sample(vertices, 2))]
    for ends in dict.fromkeys(chance.sample(pairs, chance.randint(0, len(pairs)))):
        edit.setdefault(chance.choice(["pin", "forbid", "unmark"]), []).append(ends)
    edit["capacities"] = [(v, chance.choice([None, 0, 1, 2, 3])) for v in chance.sample(vertices, chance.randint(0, 2))]
    return edit


def torus(*shape):
    """A vertex's label is its row-major index."""
    index = {point: i for i, point in enumerate(itertools.product(*map(range, shape)))}
    return nx.Graph(
        (i, index[(*point[:axis], (point[axis] + 1) % side, *point[axis + 1 :])])
        for point, i in index.items()
        for axis, side in enumerate(shape)
    )


def neighbors(graph, v, **version):
    """The row that the product holds, read through `neighbor`."""
    degree = graph.neighbor(v, 0, **version).degree
    return [graph.neighbor(v, i, **version).neighbor for i in range(degree)]


def assert_holds(graph, expected):
    """The product's graph has just these vertices and edges."""
    info = graph.info()
    assert (info.vertices, info.edges) == (len(expected), expected.number_of_edges())
    view = graph.create_view("holds", "pivot-clustering")
    assert [v for v, _ in view.solution()] == in_order(expected)
    assert set(view.edges(*ends(expected), strict=False).status) <= {"ok"}
    view.delete()


def ends(graph):
    return [u for u, _ in graph.edges], [v for _, v in graph.edges]
