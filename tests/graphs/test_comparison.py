import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lca import columns
from lca.graphs.build.builder import build
from lca.graphs.comparison.graphs import Comparison
from tests.behaviour.expected import in_order, pair

LABELS = st.sampled_from([-(2**63), -1, 0, 1, 2, 3, 10, "007", "a", "b", "é"])
PAIRS = st.lists(LABELS, min_size=2, max_size=2, unique=True).map(pair)


@st.composite
def graphs(draw):
    graph = nx.Graph()
    graph.add_nodes_from(draw(st.lists(LABELS, max_size=3)))
    graph.add_weighted_edges_from((*edge, draw(st.sampled_from([1, 1, 0.5]))) for edge in draw(st.lists(PAIRS)))
    return graph


def adjacency(graph):
    us, vs, weights = ([edge[i] for edge in graph.edges(data="weight")] for i in range(3))
    return build(columns.column(us), columns.column(vs), np.array(weights, float), columns.column(list(graph)))[0]


def weights(graph):
    return {pair((u, v)): weight for u, v, weight in graph.edges(data="weight")}


@given(graphs(), graphs(), st.sampled_from([0, 2, 100]))
def test_every_change_is_counted_and_the_first_are_listed_in_label_order(old, new, most):
    before, after = weights(old), weights(new)
    changes = {
        "add": [(*edge, after[edge]) for edge in in_order(after.keys() - before.keys())],
        "remove": in_order(before.keys() - after.keys()),
        "reweigh": [(*edge, after[edge]) for edge in in_order(after) if before.get(edge, after[edge]) != after[edge]],
        "add_vertices": in_order(new.nodes - old.nodes),
        "remove_vertices": in_order(old.nodes - new.nodes),
    }
    comparison = Comparison(adjacency(old), adjacency(new), most)
    delta = comparison.delta()
    for part, items in changes.items():
        assert (comparison.count(part), getattr(delta, part)) == (len(items), items[:most])
    assert len(comparison) == sum(map(len, changes.values()))
