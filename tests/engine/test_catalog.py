import os
import subprocess
import sys

import numpy as np
import pytest

import lca
from lca.engine import catalog

# Large enough for its base to be mapped.
PAIRS = np.arange(30_000).reshape(-1, 2)


def descriptors():
    return len(os.listdir("/dev/fd"))  # noqa: PTH208


def test_more_graphs_than_file_descriptors_all_answer(tmp_path):
    program = f"""
import lca, numpy, resource, sys
resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
with lca.open(sys.argv[1]) as db:
    for n in range(40):
        db.create_graph(f"g{{n}}", numpy.arange({PAIRS.size}).reshape(-1, 2)).edit(add=[("a", -1 - n)])
    assert [db.graph(f"g{{n}}").view().vertex("a").partner for n in range(40)] == list(range(-1, -41, -1))
    for seed in range(3):
        name, view = f"v{{seed}}", dict(algorithm="greedy-matching", seed=seed, index=True)
        views = [db.graph(f"g{{n}}").create_view(name, **view) for n in range(40)]
        assert [view.vertex(0).partner for view in views] == [1] * 40
    assert [db.graph(f"g{{n}}").view().stats().queries for n in range(40)] == [1] * 40
"""
    subprocess.run([sys.executable, "-c", program, tmp_path], check=True)


@pytest.mark.parametrize("go_on", [lca.Database.graphs, lambda db: db.graph("other")], ids=["a list", "a request"])
def test_the_files_of_a_graph_that_another_process_deleted_are_let_go(tmp_path, monkeypatch, go_on):
    monkeypatch.setattr(catalog, "SWEEP_SECONDS", 0)
    with lca.open(tmp_path) as db, lca.open(tmp_path) as other:
        other.create_graph("other", [(1, 2)])
        other.create_graph("g", PAIRS)
        assert db.graph("g").neighbor(0, 0).neighbor == 1
        other.delete_graph("g")
        held = descriptors()
        go_on(db)
        assert descriptors() < held
