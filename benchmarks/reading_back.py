"""Exports, pages of neighbours, and a solution in parts on Dask."""

import importlib.util
import itertools
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

import lca
from benchmarks.figures import Row, timed
from benchmarks.setting import Setting, needs, size_name

PAGE = 1000
PARTS = 8
SMALL_WORKSPACE = 2**20


def export(setting: Setting) -> Iterator[Row]:
    size, path = setting.large, setting.folder / "export.parquet"
    us, vs = setting.edges("random", size).T
    weights = np.random.default_rng(0).random(len(us))
    graph = setting.db.create_graph("exported", pa.table({"source": us, "target": vs, "weight": weights}))

    def load(number: int) -> None:
        setting.db.create_graph(f"loaded-{number}", path)

    ours, peer = timed(3, lambda _: graph.export_to(path), load)
    yield Row(f"export as Parquet, random {size_name(size)} with weights", ours, "loading that file", peer, within=1)
    for name in ("exported", "loaded-0", "loaded-1", "loaded-2"):
        setting.db.delete_graph(name)


def neighbors(setting: Setting) -> Iterator[Row]:
    leaves = np.arange(2, setting.small + 2)
    spokes = np.column_stack([np.zeros_like(leaves), leaves])
    graph = setting.db.create_graph("star", np.concatenate([spokes, spokes[:PAGE] + np.array([1, 0])]))
    for state in ("as loaded", "after edits of its row"):
        middle = graph.neighbors(0, limit=len(leaves) // 2).next
        hub, plain = timed(
            10 * setting.rounds,
            lambda _, after=middle: graph.neighbors(0, limit=PAGE, after=after),
            lambda _: graph.neighbors(1, limit=PAGE),
        )
        work = f"a later page of {PAGE:,} neighbours at a hub of {size_name(len(leaves))}, {state}"
        yield Row(work, hub, f"at a vertex of degree {PAGE:,}", plain, within=10)
        graph.edit(remove=spokes[PAGE::1000], add=[(0, -1)], views=[])
    graph.delete()


def parts(setting: Setting) -> Iterator[Row]:
    """A graph that fits is solved and kept. In a small workspace, each part comes from queries."""
    graph, seeds = setting.graph("random", setting.large), itertools.count(1)
    (whole,) = timed(setting.rounds, lambda _: graph.view().solution())
    name = f"all {PARTS} parts on one thread, random {size_name(setting.large)}"
    ways = {
        name: {},
        f"{name}, with no solution kept": {"solution_bytes": 0},
        f"{name}, as if too large to solve": {"work_bytes": SMALL_WORKSPACE},
    }
    for work, settings in ways.items():
        with lca.open(setting.store, threads=1, **settings) as db:

            def read_all(_: int, db: lca.Database = db) -> None:
                view = db.graph(graph.name).create_view("parts", "greedy-matching", seed=next(seeds))
                for part in range(PARTS):
                    view.solution(part=part, parts=PARTS)
                view.delete()

            (ours,) = timed(1 if "work_bytes" in settings else 3, read_all)
        yield Row(work, ours, "the whole solution", whole, within=10)


def parts_on_dask(setting: Setting) -> Iterator[Row]:
    if not needs(importlib.util.find_spec("distributed"), "Dask's package distributed"):
        return
    from distributed import Client, LocalCluster

    name, seeds = setting.graph("random", setting.large).name, itertools.count(1)
    db = lca.open(setting.store, threads=1, work_bytes=SMALL_WORKSPACE)
    graph = db.graph(name)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with db, LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        workers = list(client.scheduler_info()["workers"])

        def count_on(chosen: list[str]) -> None:
            """With a new seed each time, since Dask would give the same tasks their earlier results."""
            view = graph.create_view("parts", "greedy-matching", seed=next(seeds))
            client.compute(view.to_dask(PARTS).map_partitions(len), workers=chosen, sync=True)
            view.delete()

        count_on(workers)  # Each worker imports lca.
        two, one = timed(1 if setting.quick else 3, lambda _: count_on(workers), lambda _: count_on(workers[:1]))
    work = f"a solution in {PARTS} parts on two Dask workers, random {size_name(setting.large)}"
    yield Row(work, two, "one worker", one, gain=1.6)
