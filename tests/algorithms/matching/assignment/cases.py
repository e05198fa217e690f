"""Seeded graphs with two sides, their edits, and the parameters of an assignment."""

import itertools

import networkx as nx

from lca.algorithms.matching.assignment.kept import KeptAssignment
from lca.algorithms.matching.assignment.parameters import Assignment
from tests import reference
from tests.algorithms.graphs import NEVER
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds
from tests.graphs.holding import scored_adjacency

LEFTS = ["left:1", "left:2", "left:b", "left:é", -5, 7]
RIGHTS = ["right:1", "right:2", "right:3", 0, "é", 2**60]
WEIGHTS = [[1], [0.25, 0.5, 1], [-1, -0.0, 0, 0.1, 0.2, 0.3, 2.5], [n / 97 for n in range(97)], [-1e9, 1e-9, 1e9]]


def some_parameters(chance):
    choices = {
        "capacity": [2, 3, {"left": 2}, {"left": 3, "right": 2}, {"right": 2**62}],
        "minimum": [1, 2, {"right": 2}, {"left": 1, "right": 3}, 9],
        "prefer": ["low"],
        "most_pairs": [True, False],
        "switching_cost": [0.1, 0.25, 5],
        "min_weight": [0, 0.2],
        "max_weight": [0.5, 1],
    }
    often = {name: 0.2 if name.endswith("weight") else 0.5 for name in choices}
    chosen = {name: chance.choice(values) for name, values in choices.items() if chance.random() < often[name]}
    return {"seed": chance.randrange(2**64), **chosen}


def some_graph(chance, weights):
    graph, density = nx.empty_graph(chance.sample(LEFTS + RIGHTS, chance.randint(6, 12))), chance.uniform(0.2, 0.9)
    pairs = [ends for ends in itertools.product(LEFTS, RIGHTS) if set(ends) <= set(graph)]
    graph.add_weighted_edges_from((*ends, chance.choice(weights)) for ends in pairs if chance.random() < density)
    for _ in range(2):
        graph = edited_with_holds(graph, **some_decisions(graph, chance))
    return graph


def some_edit(graph, chance, weights):
    """Now and then an edge lies within a side, which turns a component round or closes an odd cycle."""
    edges, edit = expected.in_order(map(expected.pair, graph.edges)), {}
    if chance.random() < 0.7:
        added = [(chance.choice(LEFTS), chance.choice(RIGHTS)) for _ in range(chance.randint(0, 3))]
        added += [tuple(chance.sample(LEFTS, 2))] if chance.random() < 0.1 else []
        edit = {
            "remove": chance.sample(edges, min(len(edges), chance.randint(0, 3))),
            "add": [(*ends, chance.choice(weights)) for ends in dict.fromkeys(map(expected.pair, added))],
            "remove_vertices": chance.sample(LEFTS + RIGHTS, chance.random() < 0.2),
        }
    return edit | (some_decisions(expected.edited(graph, **edit), chance) if chance.random() < 0.6 else {})


def some_decisions(graph, chance):
    vertices, edges, edit = expected.in_order(graph), expected.in_order(map(expected.pair, graph.edges)), {}
    marked = expected.in_order(
        map(expected.pair, reference.marked(graph, "pinned") | reference.marked(graph, "forbidden"))
    )
    pairs = list(dict.fromkeys([*edges, *marked, *itertools.combinations(vertices[:3], 2)]))
    for ends in chance.sample(pairs, min(len(pairs), chance.randint(0, 5))):
        edit.setdefault(chance.choice(["pin", "forbid", "unmark", "hold", "hold", "release"]), []).append(ends)
    some = chance.sample(vertices, min(len(vertices), chance.randint(0, 1)))
    return edit | {"capacities": [(v, chance.choice([None, 0, 1, 2, 4])) for v in some]}


def kept(graph, parameters):
    return KeptAssignment(scored_adjacency(graph), Assignment(**parameters), NEVER)


def candidates(graph, parameters):
    return reference.candidates(
        graph, **{name: parameters[name] for name in ("min_weight", "max_weight") if name in parameters}
    )


def solution(graph, parameters):
    """The reference's pairs with their weights, or None if the candidates have an odd cycle."""
    if not nx.is_bipartite(nx.Graph(map(tuple, candidates(graph, parameters)))):
        return None
    pairs = expected.solution(graph, "optimal-assignment", **parameters)
    return {ends: graph.get_edge_data(*ends, {"weight": 0})["weight"] for ends in pairs}
