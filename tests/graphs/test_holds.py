"""Held edges in every form that a graph takes, against a set of pairs that is kept beside a networkx graph."""

import random

import networkx as nx
import numpy as np
import pytest

import lca
from lca import columns
from lca.engine.writes.resolving import resolve
from lca.graphs.edits.carry_over import carry_over
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.holds import holding, settle_holds
from lca.graphs.edits.overlay import Overlay
from lca.graphs.edits.patched import patched
from lca.graphs.scans.rows import Scan
from lca.graphs.snapshot import Snapshot
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.fetched import FetchedGraph
from lca.graphs.sources.in_memory import ArraySource
from lca.graphs.sources.packed import RowPacker, unpack_rows
from lca.models import Edit
from tests import reference
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds, held_edit, random_held_edit, with_some_held
from tests.graphs.holding import assert_oracle_holds, scored_adjacency


def contents(adjacency):
    return {name: (array.dtype, array.tolist()) for name, array in adjacency.arrays().items()}


def held_pairs(adjacency):
    return list(zip(*(columns.to_labels(adjacency.labels(end)) for end in adjacency.held()), strict=True))


def packed(adjacency):
    return RowPacker(adjacency).pack(np.arange(adjacency.vertices))


def fetched(adjacency):
    class Source:
        def rows(self, keys):
            return [packed(adjacency).tobytes()]

    return FetchedGraph(Source(), True, has_marks=True, has_capacities=True, has_arrivals=True, has_holds=True)


@pytest.mark.parametrize("oracle_of", [ArrayGraph, fetched])
@pytest.mark.parametrize("seed", range(5))
def test_every_version_has_its_held_edges(seed, oracle_of):
    chance = random.Random(seed)
    versions = [with_some_held(expected.MIXED.subgraph([0, 1, 2, 3, 5, "a", "B", "日本", -3]), chance)]
    first = scored_adjacency(versions[0])
    base, overlay, deltas = oracle_of(first), Overlay(), []
    for version in range(1, 15):
        edit = random_held_edit(versions[-1], chance)
        delta = Delta.decode(held_edit(EditedGraph(base, overlay, version - 1), edit, version).encode())
        versions.append(edited_with_holds(versions[-1], version=version, **edit))
        before, after = (set(map(expected.pair, reference.marked(each, "held"))) for each in versions[-2:])
        assert (expected.in_order(delta.hold), expected.in_order(delta.release)) == expected.difference(before, after)
        base.fetch(delta.keys())
        overlay.apply(base, delta)
        deltas.append(delta)
    for depth, whole in enumerate(versions):
        assert_oracle_holds(EditedGraph(base, overlay, depth), whole)
        adjacency = patched(first, combine(deltas[:depth]))
        assert contents(adjacency) == contents(scored_adjacency(whole))
        assert contents(unpack_rows(packed(adjacency), adjacency.vertices)) == contents(adjacency)
        if oracle_of is ArrayGraph:
            snapshot = Snapshot(ArraySource(first), len(whole), whole.number_of_edges(), overlay, depth)
            scanned = np.concatenate([block.held for block in Scan(snapshot, 2**20)])
            assert scanned.tolist() == np.column_stack(adjacency.held()).tolist()


def star():
    whole = nx.star_graph(4)
    whole.graph.update(held={frozenset((0, 1)), frozenset((0, 2))}, pinned={frozenset((0, 3))})
    return scored_adjacency(whole)


@pytest.mark.parametrize(
    ("edit", "hold", "release", "skipped"),
    [
        ({"hold": [(4, 0), (0, 4), (0, 1)]}, [(0, 4)], [], 0),
        ({"hold": [(1, 2), (0, 3), (0, "nobody")], "release": [(0, 4)]}, [], [], 3),
        ({"hold": [(0, 3), (0, "new")], "unmark": [(0, 3)], "add": [(0, "new")]}, [(0, 3), (0, "new")], [], 0),
        ({"hold": [(0, 1)], "release": [(0, 2)], "forbid": [(0, 1)], "remove": [(0, 2)]}, [], [(0, 2), (0, 1)], 2),
        ({"remove": [(0, 1)], "remove_vertices": [2], "add": [(0, 1, 5), (0, 2)]}, [], [], 0),
        ({"remove": [(0, 1)], "pin": [(0, 1)]}, [], [(0, 1)], 0),
    ],
)
def test_only_an_edge_with_no_mark_is_held(edit, hold, release, skipped):
    graph, lists = ArrayGraph(star()), [edit.pop(name, []) for name in ("hold", "release")]
    delta = resolve(Edit(**edit), graph, 100).delta
    delta.release.clear()
    assert (settle_holds(graph, delta, *lists), delta.hold, delta.release) == (skipped, hold, release)


def test_a_pair_in_both_lists_is_refused():
    with pytest.raises(lca.InvalidRequestError, match="1 and 0 is in both hold and release"):
        settle_holds(ArrayGraph(star()), Delta(), [(0, 1)], [(1, 0)])


def test_the_edges_of_a_hub_are_released_from_their_arrays():
    delta = Delta(remove=EdgeArrays.of([(0, 2), (0, 3), (0, 4)]))
    settle_holds(ArrayGraph(star()), delta)
    assert delta.release == [(0, 2)]


def test_holding_takes_the_place_of_what_was_held():
    us, vs = np.array([[4, 0], [0, 4], [0, 3], [1, 2], [2, 0]]).T
    assert held_pairs(holding(star(), us, vs)) == [(0, 2), (0, 4)]
    assert holding(star(), us[:0], vs[:0]).arrays().keys().isdisjoint({"held_offsets", "held_neighbors"})


def test_new_data_keeps_the_held_edges_that_it_has_and_no_vertex_for_them():
    fresh = nx.Graph([(-1, 0), (0, 2, {"weight": 7}), (2, 4)])
    carried = carry_over(star(), scored_adjacency(fresh), 1)
    assert (held_pairs(carried), columns.to_labels(carried.labels())) == ([(0, 2)], [-1, 0, 2, 3, 4])
    assert held_pairs(carry_over(star(), scored_adjacency(nx.Graph([(0, 4), (1, 2)])), 1)) == []
    fresh.graph["held"] = {frozenset((2, 4))}
    assert held_pairs(carry_over(star(), scored_adjacency(fresh), 1, own_marks=True, keep_vertices=True)) == [(2, 4)]
