import ast

import networkx as nx
import pytest
from hypothesis import given

from lca.algorithms.coloring.two_colors import two_coloring
from lca.errors import UnsupportedError
from tests import reference
from tests.algorithms.graphs import NEVER, adjacency_of, graphs, vertices_of


@given(graphs())
def test_a_graph_is_coloured_or_its_odd_cycle_is_shown(graph):
    adjacency = adjacency_of(graph)
    if nx.is_bipartite(graph):
        firsts = {min(part, key=reference.label_order) for part in nx.connected_components(graph)}
        even = {v for first in firsts for v, far in nx.shortest_path_length(graph, first).items() if far % 2 == 0}
        assert vertices_of(adjacency, two_coloring(adjacency, NEVER)) == even
        return
    with pytest.raises(UnsupportedError, match="odd cycle") as refusal:
        two_coloring(adjacency, NEVER)
    walk = [ast.literal_eval(name) for name in refusal.value.detail.split(": ")[1].rstrip(".").split(" - ")]
    assert nx.is_path(graph, walk)
    assert walk[0] == walk[-1]
    assert len(set(walk)) == len(walk) - 1
    assert len(set(walk)) % 2


def test_a_long_odd_cycle_gets_a_short_message():
    with pytest.raises(UnsupportedError, match=r"of 5,001 edges: 0 - 1 - 2 - .* - 99 - \.\.\. - 0\.$"):
        two_coloring(adjacency_of(nx.cycle_graph(5001)), NEVER)
