"""A large graph under LCA_WORK_BYTES: the memory that its work takes, and what the bound costs in time."""

import multiprocessing
import os
import re
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, wait
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

import lca
from benchmarks.figures import Figure, Row, seconds
from benchmarks.setting import Setting, size_name

WRITTEN_AT_ONCE = 10**6
NO_BOUND = 2**50
SECONDS_BETWEEN_LOOKS = 0.005


def _write_random_edges(path: Path, edges: int, vertices: int) -> None:
    random, schema = np.random.default_rng(0), pa.schema([("source", pa.int64()), ("target", pa.int64())])
    with pyarrow.csv.CSVWriter(path, schema) as writer:
        for start in range(0, edges, WRITTEN_AT_ONCE):
            ends = random.integers(vertices, size=(2, min(WRITTEN_AT_ONCE, edges - start)))
            writer.write_table(pa.table(list(ends), schema=schema))


def _load(db: lca.Database, path: Path) -> None:
    db.create_graph("g", path)


def _edit_and_compact(db: lca.Database, _: Path) -> None:
    """A vertex comes before all the others, so that every number changes."""
    graph = db.graph("g")
    graph.edit(add=[(-1, 1), (2, 3)], remove_vertices=[4])
    graph.compact()


def _export(db: lca.Database, path: Path) -> None:
    db.graph("g").export_to(exported := path.with_suffix(".parquet"))
    exported.unlink()


STEPS = {"load": _load, "edit and compact": _edit_and_compact, "export": _export}


def _run(step: Callable[[lca.Database, Path], None], store: Path, work_bytes: int, path: Path) -> float:
    with lca.open(store, work_bytes=work_bytes) as db:
        return seconds(step, db, path)


def _anonymous_bytes(process: int) -> int:
    """With shared memory, which is what a temporary folder that is not on a disk would take."""
    sizes = re.findall(r"Rss(?:Anon|Shmem):\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return 1024 * sum(map(int, sizes))


def watched(work: Callable[..., float], *arguments: object) -> tuple[float, int]:
    """Its result, and the most anonymous memory that a new process was seen to hold for it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        process, peak = pool.submit(os.getpid).result(), 0
        running = pool.submit(work, *arguments)
        while not wait([running], SECONDS_BETWEEN_LOOKS).done:
            peak = max(peak, _anonymous_bytes(process))
        return running.result(), peak


def bounded(setting: Setting) -> Iterator[Row]:
    edges, bound = (10**6, 2**23) if setting.quick else (10**8, 2**29)
    path, store = setting.folder / "bounded.csv", setting.folder / "bounded"
    _write_random_edges(path, edges, edges // 10)
    runs = []
    for work_bytes in bound, NO_BOUND:
        runs.append([watched(_run, step, store, work_bytes, path) for step in STEPS.values()])
        shutil.rmtree(store)
    path.unlink()
    for name, (time, peak), (free_time, free_peak) in zip(STEPS, *runs, strict=True):
        work = f"{name}, {size_name(edges)} edges on {size_name(edges // 10)} vertices, in {bound >> 20} MiB"
        memory, free_memory, limit = (Figure([size / 2**20], "MiB") for size in (peak, free_peak, 2**30))
        yield Row(work, Figure([time]), "with no bound", Figure([free_time]), within=2.5)
        yield Row(f"anonymous memory at peak to {work}", memory, "limit", limit, within=1)
        yield Row(f"anonymous memory at peak to {work}", memory, "with no bound", free_memory)
