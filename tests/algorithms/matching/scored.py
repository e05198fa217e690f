"""Graphs with weights, marks and capacities, and the check of a scored matching against the reference's pairs."""

import itertools

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from lca import columns
from lca.graphs.oracle import Mark
from tests import reference
from tests.algorithms.graphs import adjacency_of, rows_of

WEIGHTS = st.sampled_from([-1e9, -2.0, -0.0, 0.0, 4e-10, 0.1, 0.2, 0.3, 1.0, 1.0, 2.5e-9, 1e9]) | st.floats(-1, 3)
CAPACITIES = st.integers(0, 3) | st.dictionaries(st.sampled_from(["left", "right"]), st.integers(0, 2**62))
PARAMETERS = st.fixed_dictionaries(
    {"seed": st.integers(0, 2**64 - 1)},
    optional={
        "capacity": CAPACITIES,
        "prefer": st.sampled_from(["high", "low"]),
        "min_weight": st.sampled_from([-2.0, 0.0, 0.2]),
        "max_weight": st.sampled_from([0.2, 1.0]),
    },
)


@st.composite
def scored_graphs(draw, two_sided):
    lefts, rights = ["left:1", "left:b", -5, 7, "left"], ["right:1", "right:2", 0, "é", "rights:3"]
    lefts, rights = (side[: draw(st.integers(0, 5))] for side in (lefts, rights))
    graph = nx.Graph()
    graph.add_nodes_from(lefts + rights)
    pairs = list(itertools.combinations(graph, 2))
    random, weighted = draw(st.randoms(use_true_random=True)), draw(st.integers(0, 5))
    for u, v in itertools.product(lefts, rights) if two_sided else pairs:
        if random.random() < 0.7:
            graph.add_edge(u, v, weight=draw(WEIGHTS) if weighted else 1.0)
    if pairs:
        marks = draw(st.dictionaries(st.sampled_from(pairs), st.sampled_from(["pinned", "forbidden"]), max_size=4))
        for pair, mark in marks.items():
            graph.graph.setdefault(mark, set()).add(frozenset(pair))
        capacities = draw(st.dictionaries(st.sampled_from(list(graph)), st.integers(0, 4), max_size=3))
        nx.set_node_attributes(graph, capacities, "capacity")
    return graph


def scored_adjacency(graph):
    adjacency = adjacency_of(graph)
    number = {v: i for i, v in enumerate(columns.to_labels(adjacency.labels()))}
    kinds = {"pinned": Mark.PINNED, "forbidden": Mark.FORBIDDEN}
    marks = [(number[u], number[v], kinds[mark]) for mark in kinds for u, v in reference.marked(graph, mark)]
    return adjacency.with_attributes(
        marks=tuple(np.array(marks, np.int64).reshape(-1, 3).T),
        capacities=np.array([graph.nodes[v].get("capacity", -1) for v in number], np.int64),
    )


def check_scored(graph, given, adjacency, solved, expected):
    """The pairs, their weights, and each vertex's partners in order."""
    pairs = rows_of(adjacency, solved)
    assert set(map(frozenset, pairs)) == expected
    assert solved.weights().tolist() == [graph.get_edge_data(u, v, {"weight": 0})["weight"] for u, v in pairs]

    def place(u, v):
        if frozenset((u, v)) in reference.marked(graph, "pinned"):
            return 0, reference.label_order(v)
        sign = 1 if given.get("prefer") == "low" else -1
        return 1, sign * graph[u][v]["weight"], reference.rank(given["seed"], reference.EDGE_TAG, u, v)

    labels = columns.to_labels(adjacency.labels())
    partners = nx.Graph(pairs)
    partners.add_nodes_from(labels)
    wanted = [sorted(partners[u], key=lambda v, u=u: place(u, v)) for u in reversed(labels)]
    member, (counts, named) = solved.vertices(np.arange(len(labels))[::-1])
    assert (member.tolist(), counts.tolist()) == (list(map(bool, wanted)), list(map(len, wanted)))
    assert [labels[v] for v in named] == list(itertools.chain(*wanted))
