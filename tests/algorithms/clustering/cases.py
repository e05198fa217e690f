"""Random graphs with weights, marks and arrivals, their edits, and the reference's clusters."""

import itertools
import math

import networkx as nx

from tests import reference

SCORED = ["average-clustering", "components"]
LABELS = [0, 1, 2, 3, 10, -4, 2**63 - 1, "a", "B", "ab", "007", "é", "日本", "r17"]
WEIGHTS = [[1], [0.25, 0.5, 0.75, 1], [-1, -0.0, 0, 0.1, 0.2, 0.3, 0.4999999996, 0.9, 2.5, 1e9], None]


def clusters(graph, algorithm, seed=0, threshold=0.5, min_weight=None):
    if algorithm == "components":
        return reference.components(graph, -math.inf if min_weight is None else min_weight)
    if algorithm == "pivot-clustering":
        return reference.pivot_clustering(graph, seed)
    return reference.average_clustering(graph, seed, threshold)


def parameters(algorithm, chance):
    given = {"seed": chance.getrandbits(64)}
    if algorithm == "components":
        return given | {"min_weight": chance.choice([None, 0, 0.5, 0.75, 1])}
    return given | ({"threshold": chance.choice([1e-9, 0.1, 0.3, 0.5, 0.5, 1])} if algorithm in SCORED else {})


def weight(graph, chance):
    return chance.choice(graph.graph["weights"] or [chance.random()])


def scored_graph(chance, most=12):
    vertices = chance.sample(LABELS, chance.randint(2, most))
    graph = nx.Graph(pinned=set(), forbidden=set(), weights=chance.choice(WEIGHTS))
    graph.add_nodes_from((v, {"arrival": chance.choice([0, 0, 1, 2])}) for v in vertices)
    density, marks = chance.choice([0.15, 0.3, 0.6, 1]), chance.choice([0, 0.03, 0.15])
    for pair in itertools.combinations(vertices, 2):
        if chance.random() < density:
            graph.add_edge(*pair, weight=weight(graph, chance))
        if chance.random() < marks:
            graph.graph[chance.choice(["pinned", "forbidden", "forbidden"])].add(frozenset(pair))
    return graph


def graph_with_hubs(chance):
    """Hubs whose long rows are scanned again and again, as their neighbours merge with each other and with them."""
    graph = nx.Graph(pinned=set(), forbidden=set(), weights=chance.choice([[0.5, 0.75, 1], None]))
    graph.add_nodes_from(range(70))
    for u, v in itertools.combinations(graph, 2):
        if chance.random() < (0.9 if u < 2 else 0.02):
            graph.add_edge(u, v, weight=weight(graph, chance) * chance.choice([1, 1, 1, 1, 1, -1]))
        if chance.random() < 0.002:
            graph.graph[chance.choice(["pinned", "forbidden"])].add(frozenset((u, v)))
    return graph


def load(db, graph):
    """Stores the graph, with one version for each arrival, in the place of the last one."""
    for info in db.graphs():
        db.delete_graph(info.name)
    arrivals = dict(graph.nodes(data="arrival", default=0))
    stored = db.create_graph("g", {"edges": [], "vertices": ["first", *(v for v in graph if arrivals[v] == 0)]})
    for arrival in sorted(set(arrivals.values()) - {0}):
        stored.edit(add_vertices=[v for v in graph if arrivals[v] == arrival], views=[])
    stored.edit(
        add=list(graph.edges(data="weight", default=1)),
        remove_vertices=["first"],
        pin=list(map(tuple, reference.marked(graph, "pinned"))),
        forbid=list(map(tuple, reference.marked(graph, "forbidden"))),
        views=[],
    )
    return stored


def random_edit(graph, chance):
    """One or two kinds of change."""
    edges, pairs = list(graph.edges), list(itertools.combinations(graph, 2))
    marked = [pair for pair in pairs if frozenset(pair) in graph.graph["pinned"] | graph.graph["forbidden"]]
    kinds = {
        "add": [(*chance.sample(LABELS, 2), weight(graph, chance))],
        "remove": chance.sample(edges, min(len(edges), 2)),
    }
    marking = chance.choice(["pin", "forbid", "unmark", "remove_vertices"])
    choices = {"unmark": marked, "remove_vertices": list(graph) if len(graph) > 2 else []}.get(marking, pairs)
    kinds[marking] = chance.sample(choices, min(len(choices), 1))
    return {kind: kinds[kind] for kind in chance.sample(list(kinds), chance.randint(1, 2))}


def edited(graph, version, *, add=(), remove=(), remove_vertices=(), pin=(), forbid=(), unmark=()):
    after = graph.copy()
    after.remove_edges_from(remove)
    after.remove_nodes_from(remove_vertices)
    after.add_weighted_edges_from(add)
    for v in after:
        after.nodes[v]["arrival"] = graph.nodes[v].get("arrival", 0) if v in graph else version
    decided = set(map(frozenset, [*pin, *forbid, *unmark]))
    for mark, new in ("pinned", pin), ("forbidden", forbid):
        kept = {pair for pair in graph.graph[mark] - decided if pair.isdisjoint(remove_vertices)}
        after.graph[mark] = kept | set(map(frozenset, new))
    return after


def partition(names):
    members = {}
    for v, name in dict(names).items():
        members.setdefault(name, set()).add(v)
    return set(map(frozenset, members.values()))
