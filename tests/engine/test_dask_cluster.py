"""A real Dask cluster of three worker processes, on a Redis Cluster of three nodes."""

import os
import runpy
import signal
import sys

import distributed
import numpy as np
import pyarrow.parquet as pq
import pytest

import lca
from tests.redis_servers import running_cluster
from tests.servers import ROOT

_random = np.random.default_rng(5)
EDGES = [(f"r{u}", f"r{v}", weight / 8) for u, v, weight in _random.integers([600, 600, 8], size=(2000, 3)).tolist()]


def scored_view(db):
    return db.create_graph("g", EDGES).create_view("best", "weighted-matching", capacity=2)


@pytest.fixture(scope="module")
def wanted(tmp_path_factory):
    """The rows of a folder's solution."""
    with lca.open(tmp_path_factory.mktemp("folder")) as db:
        return list(scored_view(db).solution().to_pandas().itertuples(index=False, name=None))


@pytest.fixture(scope="module")
def dask():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with distributed.LocalCluster(n_workers=3, **options) as cluster, distributed.Client(cluster) as client:
        yield client


@pytest.mark.soak
def test_the_example_writes_a_solution_to_parquet(dask, wanted, tmp_path, monkeypatch, capsys):
    with lca.open(tmp_path / "store") as db:
        scored_view(db)
    arguments = [tmp_path / "store", "g", tmp_path / "out", "--view=best", "--parts=5"]
    monkeypatch.setattr(sys, "argv", ["example", *map(str, arguments), f"--scheduler={dask.scheduler.address}"])
    runpy.run_path(str(ROOT / "examples/solution_on_dask.py"), run_name="__main__")
    assert "Wrote version 0 of best" in capsys.readouterr().out
    assert len(list((tmp_path / "out").iterdir())) == 5
    assert sorted(zip(*pq.read_table(tmp_path / "out").to_pydict().values(), strict=True)) == wanted


def test_the_parts_make_one_versions_solution_though_a_worker_dies_and_edits_go_on(dask, wanted, tmp_path):
    with running_cluster(tmp_path) as redis, lca.open(redis.url) as db:
        frame, graph = scored_view(db).to_dask(parts=12), db.graph("g")
        doomed = (pair[:2] for pair in wanted)
        graph.edit(remove=[next(doomed)])
        parts = dask.compute(frame.to_delayed())
        first = next(distributed.as_completed(parts))
        # Its finished parts go with it, and are found again after further edits.
        holder = dask.who_has([first])[first.key][0]
        os.kill(dask.run(os.getpid, workers=[holder])[holder], signal.SIGKILL)
        for _ in range(3):
            graph.edit(remove=[next(doomed)], add_vertices=["late"])
        for _ in distributed.as_completed(parts):
            graph.edit(remove=[next(doomed)])
        found = [row for part in dask.gather(parts) for row in part.itertuples(index=False, name=None)]
    assert sorted(found) == wanted
