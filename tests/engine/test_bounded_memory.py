"""The memory of work on a whole graph, as NumPy and Python count it, and what a killed process leaves on disk."""

import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lca
from lca.settings import Settings
from lca.store import open_store
from lca.store.copy import copy_graphs
from tests.redis_servers import running_redis

ROWS, VERTICES, WORK_BYTES = 1_500_000, 6000, 2**20
GRAPH_BYTES = 24 * ROWS


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    paths, random = [tmp_path_factory.mktemp("edges") / "edges.parquet" for _ in range(2)], np.random.default_rng(0)
    for path in paths:
        us, vs = random.integers(VERTICES, size=(2, ROWS))
        pq.write_table(pa.table({"source": us, "target": vs, "weight": random.random(ROWS)}), path)
    return paths


def test_no_work_holds_the_graph_in_memory(files, tmp_path):
    settings = Settings(work_bytes=WORK_BYTES)
    with (
        lca.open(tmp_path / "store", work_bytes=WORK_BYTES, compact_after=10**9) as db,
        running_redis(tmp_path) as redis,
    ):
        source, target = open_store(tmp_path / "store", settings), open_store(redis.url, settings)
        works = {
            "load": lambda: db.create_graph("g", files[0], weight="weight"),
            "index": lambda: db.graph("g").create_view("v", "weighted-matching", index=True),
            "compaction": lambda: (db.graph("g").edit(add=[(-1, 1)], views=[]), db.graph("g").compact()),
            "copy to Redis": lambda: copy_graphs(source, target),
            "copy from Redis": lambda: copy_graphs(target, source, replace=True),
            "sync": lambda: db.graph("g").sync(files[1], views=[], dry_run=True),
            "export": lambda: db.graph("g").export_to(tmp_path / "out.arrow"),
        }
        peaks = {name: peak_bytes(work) for name, work in works.items()}
        source.close()
        target.close()
    assert max(peaks.values()) < GRAPH_BYTES * 2 / 3, peaks


def test_a_solve_after_an_edit_takes_no_more_memory_than_one_before(files, tmp_path):
    with lca.open(tmp_path) as db:
        graph = db.create_graph("g", files[0], weight="weight")
        before = peak_bytes(graph.view().solution)
        graph.edit(add=[(-1, 1)], views=[])
        assert GRAPH_BYTES < peak_bytes(graph.view().solution) < 1.05 * before


HALTED_LOAD = """
import sys, lca
def halt(stage, done, total):
    if stage == "building":
        print(flush=True)
        sys.stdin.read()
lca.open(sys.argv[1], work_bytes=1).create_graph("g", sys.argv[2], progress=halt)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
def test_a_killed_load_leaves_nothing_of_what_it_spilled(files, tmp_path):
    (spills := tmp_path / "spills").mkdir()
    command = [sys.executable, "-c", HALTED_LOAD, tmp_path / "store", files[0]]
    environment = os.environ | {"TMPDIR": str(spills)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as process:
        process.stdout.readline()
        held = [path for path in Path(f"/proc/{process.pid}/fd").iterdir() if path.readlink().parent == spills]
        spilled = sum(path.stat().st_size for path in held)
        process.kill()
    assert spilled > 7 * ROWS
    assert not list(spills.iterdir())
