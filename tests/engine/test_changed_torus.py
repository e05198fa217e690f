"""A torus whose edits were compacted into stored arrays."""

import random

import numpy as np
import pytest

import lca
from lca.engine.database import engine_of
from tests.behaviour import expected
from tests.graphs.holding import assert_oracle_holds, scored_adjacency

VIEWS = {
    "indexed": {"algorithm": "greedy-matching", "index": True},
    "degree": {"algorithm": "greedy-matching", "index": True, "order": "degree"},
    "weighted": {"algorithm": "weighted-matching", "index": True},
}


@pytest.mark.parametrize("seed", range(4))
def test_compactions_between_edits_change_nothing(seed):
    chance, whole = random.Random(seed), expected.edited(expected.torus(3, 4))
    with lca.open(":memory:") as db:
        graph, twin = (db.create_graph(name, lca.Torus([3, 4])) for name in ("g", "never-compacted"))
        for name, view in VIEWS.items():
            graph.create_view(name, **view)
        for step in range(12):
            edit = expected.random_scored_edit(whole, chance)
            if step % 4 == 3:
                edit["add_vertices"] = range(12)
                edit["add"] += [(0, 1, 1), (4, 5, 1)]
            result, _ = graph.edit(**edit), twin.edit(**edit)
            before, whole = whole, expected.edited(whole, version=result.version, **edit)
            for name, view in VIEWS.items():
                change, solutions = result.changes[name], [expected.solution(each, **view) for each in (before, whole)]
                assert (change.added, change.removed) == expected.difference(*solutions)
            if chance.random() < 0.6:
                graph.compact()
            snapshot = engine_of(db).state("g").snapshot(result.version)
            assert_oracle_holds(snapshot.oracle(), whole)
            ours, theirs = snapshot.adjacency().arrays(), scored_adjacency(whole).arrays()
            assert ours.keys() == theirs.keys()
            assert all(np.array_equal(ours[name], theirs[name]) for name in ours)
        assert graph.view().sensitivity(samples=20) == twin.view().sensitivity(samples=20)
        assert graph.export().to_arrow().equals(twin.export().to_arrow())
        assert list(graph.find("")) == list(twin.find(""))


def test_a_long_log_is_folded_each_time_that_the_edits_double(tmp_path):
    edges = np.arange(0, 6000 * 10**7, 10**7).reshape(-1, 2)
    with lca.open(tmp_path, compact_after=200) as db:
        graph = db.create_graph("g", lca.Torus([10**6, 500_000]))
        for some in np.split(edges, 20):
            graph.edit(add=some, views=[])
    with lca.open(tmp_path) as db:
        assert [db.graph("g").neighbor(u, 0).degree for u, _ in edges[::100].tolist()] == [5] * 30
        segment = engine_of(db).state("g").segment(20)
        assert segment.cost < segment.base.edits
