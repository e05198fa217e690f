import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lca.engine.writes import resolving
from lca.errors import BudgetExceededError
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.edits.patched import patched
from lca.graphs.ranking import RANKINGS
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from lca.models import Edit
from tests import reference
from tests.algorithms.graphs import adjacency_of, graphs
from tests.behaviour import expected
from tests.graphs.holding import assert_oracle_holds, scored_adjacency

weighted_graphs = graphs(max_vertices=9, weights=st.sampled_from([1, 1, 0, -0.0, -2.5]))


@settings(max_examples=40)
@given(weighted_graphs, st.integers(0, 1000), st.sampled_from([None, *RANKINGS]), st.sampled_from([1, 1000]))
def test_every_version_of_an_overlay_is_the_edited_graph(whole, seed, ranking, many_edges):
    chance = random.Random(seed)
    for version in (1, 2**32):
        whole = expected.edited(whole, version=version, **expected.random_scored_edit(whole, chance))
    adjacency, overlay, versions = scored_adjacency(whole), Overlay(), [whole]
    base = ArrayGraph(adjacency, ranking and build_index(adjacency, RANKINGS[ranking](seed)))
    deltas = []
    for version in range(1, 6):
        edit = expected.random_scored_edit(versions[-1], chance)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(resolving, "MANY_EDGES", many_edges)
            delta = resolving.resolve(Edit(**edit), EditedGraph(base, overlay, version - 1), 100, version).delta
        deltas.append(Delta.decode(delta.encode()))
        overlay.apply(base, deltas[-1])
        versions.append(expected.edited(versions[-1], version=version, **edit))
    for version, graph in enumerate(versions):
        oracle = EditedGraph(base, overlay, version)
        assert_oracle_holds(oracle, graph, indexed=ranking is not None)
        assert {v for v in nx.compose_all(versions) if oracle.vertex(v) is not None} == set(graph)
    (at_once := Overlay()).apply(base, combine(deltas))
    assert_oracle_holds(EditedGraph(base, at_once, 1), versions[-1], indexed=ranking is not None)
    assert_oracle_holds(ArrayGraph(patched(adjacency, combine(deltas))), versions[-1])


@pytest.mark.parametrize("name", RANKINGS)
def test_an_index_has_each_row_in_the_order_of_its_ranking(name):
    graph, chance = nx.barabasi_albert_graph(400, 3, seed=1), random.Random(0)
    nx.set_edge_attributes(graph, {edge: chance.choice([-2, -0.0, 0, 1e-300, 1, 7]) for edge in graph.edges}, "weight")
    adjacency = adjacency_of(graph)
    oracle = ArrayGraph(adjacency, build_index(adjacency, RANKINGS[name](5)))

    def order(v, w):
        weight = graph[v][w]["weight"]
        first = {"weights-high": -weight, "weights-low": weight, "degrees": graph.degree[w].bit_length()}.get(name, 0)
        return first, reference.rank(
            5, *((reference.VERTEX_TAG, w) if name == "vertices" else (reference.EDGE_TAG, v, w))
        )

    for v in graph:
        assert oracle.neighbors(v).tolist() == sorted(graph[v], key=lambda w: order(v, w))


def test_a_change_of_weight_alone_touches_the_edge():
    base = ArrayGraph(adjacency_of(nx.path_graph(3)))
    touched = Overlay().apply(base, resolving.resolve(Edit(add=[(2, 1, 0.5)]), base, 100).delta)
    assert [list(memoryview(ids).cast("Q")) for ids in (touched.removed, touched.added, touched.vertices)] == [
        [1, 2],
        [1, 2],
        [],
    ]


def test_the_edges_of_removed_hubs_stay_in_arrays_and_stop_at_the_deadline():
    adjacency = adjacency_of(nx.complete_bipartite_graph(50, 500))
    edit = Edit(remove_vertices=list(range(45)), add=[(0, 60)])
    delta = resolving.resolve(edit, ArrayGraph(adjacency), 100).delta
    assert isinstance(delta.remove, EdgeArrays)
    assert set(delta.remove) == {(u, v) for u in range(45) for v in range(50, 550)} - {(0, 60)}
    assert patched(adjacency, delta).edges == 5 * 500 + 1
    with pytest.raises(BudgetExceededError):
        resolving.resolve(edit, ArrayGraph(adjacency), 100, deadline=Deadline(0))
