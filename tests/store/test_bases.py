"""What a base holds and offers, in every store."""

import random

import networkx as nx
import numpy as np
import pytest

from lca import columns
from lca.graphs.ranking import RANKINGS
from lca.graphs.source import ArrayNumbering
from lca.store.redis import directory
from tests import reference
from tests.algorithms.graphs import adjacency_of
from tests.behaviour import expected
from tests.graphs.holding import assert_oracle_holds, scored_adjacency
from tests.store.driving import commit, first_manifest


@pytest.fixture(scope="module")
def scored():
    graph, chance = expected.MIXED, random.Random(1)
    for version in (*range(1, 25), 2**40):
        graph = expected.edited(graph, version=version, **expected.random_scored_edit(graph, chance))
    return expected.edited(
        graph, version=2**41, add=[("late", "later")], pin=[("late", "later")], capacities={"late": 0}
    )


def stored(store, adjacency, name="g"):
    with store.stage(name, adjacency) as base_id:
        manifest = first_manifest(name, base_id)
        assert commit(store, None, manifest)
    return store.open_base(name, manifest.bases[0])


def test_a_base_keeps_marks_capacities_and_arrivals(store, scored):
    base = stored(store, adjacency := scored_adjacency(scored))
    assert_oracle_holds(base.oracle(), scored)
    for ranking in RANKINGS.values():
        assert_oracle_holds(base.oracle(ranking(3)), scored, indexed=True)
    assert list(base.adjacency().arrays()) == list(adjacency.arrays())
    for name, array in adjacency.arrays().items():
        np.testing.assert_array_equal(base.adjacency().arrays()[name], array, err_msg=name, strict=True)


@pytest.mark.parametrize("graph", [expected.MIXED, nx.empty_graph(0), nx.gnm_random_graph(40, 30, seed=1)])
def test_every_store_numbers_a_graph_alike(store, graph, monkeypatch):
    monkeypatch.setattr(directory, "LEAF_VERTICES", 4)
    base, labels = stored(store, adjacency := adjacency_of(graph)), expected.in_order(graph)
    numbering, backwards = base.numbering(), np.arange(len(graph))[::-1]
    assert (numbering.vertices, numbering.edges) == (len(graph), graph.number_of_edges())
    assert columns.to_labels(numbering.labels(backwards)) == labels[::-1]
    assert columns.to_labels(numbering.oracle.labels(numbering.ids(backwards))) == labels[::-1]
    every = np.arange(len(graph) + 1)
    assert numbering.row_starts(every).tolist() == ArrayNumbering(adjacency).row_starts(every).tolist()
    ends = numbering.oracle.labels(numbering.ends(np.arange(2 * numbering.edges)).ravel())
    assert columns.to_labels(ends) == [end for v in labels for w in expected.in_order(graph[v]) for end in (v, w)]
    asked = [*labels, -9, 6, 1000, "0x", "zz", "龍"]
    places, found = numbering.places(columns.column(asked))
    assert found.tolist() == [v in graph for v in asked]
    assert places.tolist() == [sum(reference.label_order(w) < reference.label_order(v) for w in graph) for v in asked]
    shared = [v for labels in base.labels_by_key(2**30, 2**31) for v in columns.to_labels(labels)]
    assert expected.in_order(shared) == [v for v in labels if 2**30 <= reference.key(v) >> 32 <= 2**31]
