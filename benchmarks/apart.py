"""Work that is measured in a new process, for its peak memory or because it must start cold."""

import multiprocessing
import re
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import lca
from benchmarks.figures import seconds


class Cost(NamedTuple):
    """`peak` is the most memory in use, above what the process had before the work."""

    seconds: float
    peak: int
    before: int


def apart(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _memory(name: str) -> int:
    return 1024 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _cost(work: Callable[[], object]) -> Cost:
    Path("/proc/self/clear_refs").write_text("5")
    before = _memory("VmRSS")
    return Cost(seconds(work), _memory("VmHWM") - before, before)


def load(path: Path, options: dict[str, Any]) -> tuple[Cost, int]:
    """Into a folder, durably. Also gives the bytes on disk."""
    folder = Path(tempfile.mkdtemp(dir=path.parent))
    with lca.open(folder) as db:
        db.create_graph("imports", b"1 2\n")
        cost = _cost(lambda: db.create_graph("g", path, **options))
    size = sum(file.stat().st_size for file in folder.rglob("*"))
    shutil.rmtree(folder)
    return cost, size


def load_in_networkit(path: Path) -> float:
    from benchmarks import peers

    return seconds(peers.read, path)


def load_in_networkx(path: Path, kind: type) -> Cost:
    import networkx as nx

    kept = []
    return _cost(lambda: kept.append(nx.read_edgelist(path, nodetype=kind, data=False)))


def first_answer(store: Path, graph: str, u: int, v: int) -> float:
    opener, kept = lca.open, []

    def ask() -> None:
        kept.append(opener(store))
        kept[0].graph(graph).view().edge(u, v)

    return seconds(ask)


def first_report(url: str) -> Cost:
    lca.open(":memory:").create_graph("imports", [(1, 2)]).view().sensitivity()
    with lca.open(url) as db:
        return _cost(db.graph("g").view().sensitivity)


def serve_batches(url: str, cache_bytes: int, vertices: int, batches: int) -> Cost:
    import numpy as np

    with lca.open(url, cache_bytes=cache_bytes) as db:
        view, random = db.graph("g").view(), np.random.default_rng(0)
        view.vertices([0], strict=False)
        return _cost(
            lambda: [len(view.vertices(random.integers(vertices, size=10_000), strict=False)) for _ in range(batches)]
        )
