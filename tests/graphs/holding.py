"""Whether arrays, or a graph oracle, hold a networkx graph with its marks, capacities, arrivals and held edges."""

import numpy as np

from lca import columns
from lca.graphs.oracle import Mark
from tests import reference
from tests.algorithms.graphs import adjacency_of
from tests.behaviour import expected


def marks_of(graph):
    kinds = {"pinned": Mark.PINNED, "forbidden": Mark.FORBIDDEN}
    return {ends: kind for name, kind in kinds.items() for ends in reference.marked(graph, name)}


def scored_adjacency(graph):
    numbers = {v: number for number, v in enumerate(expected.in_order(graph))}
    marks = np.array([[*map(numbers.get, ends), kind] for ends, kind in marks_of(graph).items()], int).reshape(-1, 3)
    held = np.array([[*map(numbers.get, ends)] for ends in reference.marked(graph, "held")], int).reshape(-1, 2)
    return adjacency_of(graph).with_attributes(
        marks=tuple(marks.T),
        held=tuple(held.T),
        capacities=np.array([graph.nodes[v].get("capacity", -1) for v in numbers], int),
        arrivals=np.array([graph.nodes[v].get("arrival", 0) for v in numbers], int),
    )


def assert_oracle_holds(oracle, graph, *, indexed=False):
    marks, ids = marks_of(graph), {v: oracle.vertex(v) for v in graph}

    def labels(vertices):
        return columns.to_labels(oracle.labels(np.fromiter(vertices, np.uint64)))

    held = reference.marked(graph, "held")
    assert (oracle.has_marks or not marks, oracle.has_holds or not held) == (True, True)
    for v, vertex in ids.items():
        row = [(w, graph[v][w].get("weight", 1)) for w in expected.in_order(graph[v])]
        neighbors, weights = oracle.weighted_neighbors(vertex)
        assert (oracle.degree(vertex), len(neighbors)) == (len(row), len(row))
        assert dict(zip(labels(neighbors), weights, strict=True)) == dict(row)
        if not indexed:
            neighbors, weights = oracle.neighbors_in_order(vertex, 1, 99)
            assert list(zip(labels(neighbors), weights, strict=True)) == row[1:]
        capacity, arrival = graph.nodes[v].get("capacity"), graph.nodes[v].get("arrival", 0)
        assert (oracle.capacity(vertex), oracle.arrival(vertex)) == (capacity, arrival)
        assert (oracle.has_capacities or capacity is None, oracle.has_arrivals or not arrival) == (True, True)
        assert oracle.marks(vertex) == {ids[w]: marks[ends] for w in graph if (ends := frozenset((v, w))) in marks}
        assert expected.in_order(labels(oracle.held_neighbors(vertex))) == [w for w, _ in row if {v, w} in held]
        for w, other in ids.items():
            assert oracle.is_held(vertex, other) == ({v, w} in held)
            assert oracle.mark_of(vertex, other) == marks.get(frozenset((v, w)), Mark.UNMARKED)
            assert oracle.weight(vertex, other) == dict(row).get(w)
