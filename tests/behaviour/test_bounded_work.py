"""With hardly any memory for its work, every store gives the same graphs and answers."""

import io

import numpy as np
import pandas as pd
import pytest

import lca


def scored_pairs(seed):
    """Large enough that its rows go to disk, with repeats, self-loops, and both kinds of label."""
    random = np.random.default_rng(seed)
    us, vs = random.integers(1500, size=(2, 12_000))
    return pd.DataFrame({"u": us, "v": [f"x{v}" if v % 2 else str(v) for v in vs], "w": random.random(len(us))})


def story(db):
    """What a graph holds and answers after a load, edits, a compaction and a sync."""
    graph = db.create_graph("g", scored_pairs(0), weight="w", repeats="sum")
    view = graph.create_view("v", "weighted-matching", index=True, capacity=2)
    for step in (
        lambda: graph.edit(add=[(-1, 5, 9), ("new", "x7", 0.5)], remove_vertices=[8], pin=[("new", 4)]),
        graph.compact,
        lambda: graph.sync(scored_pairs(1)),
    ):
        step()
        graph.export_to(exported := io.BytesIO())
        yield exported.getvalue(), view.solution().elements, view.vertices([2, 4, "x7", "new"]).partners.tolist()


@pytest.fixture(scope="module")
def in_memory():
    with lca.open(":memory:") as db:
        return list(story(db))


@pytest.mark.parametrize("backend", ["memory", "folder", "redis", pytest.param("cluster", marks=pytest.mark.soak)])
def test_a_tiny_limit_changes_nothing(connect, in_memory):
    assert list(story(connect(work_bytes=1))) == in_memory
