"""What the benchmarks share in one run: the sizes, the graphs and their files, and one store."""

import os
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import lca
from benchmarks import files
from benchmarks.graphs import KINDS, Edges


def size_name(edges: int) -> str:
    return f"{edges // 10**6}M" if edges >= 10**6 else f"{edges // 10**3}k"


@dataclass
class Setting:
    """`plotted` collects the time of one answer, by each way to get it."""

    folder: Path
    quick: bool
    plotted: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.small, self.large = (30_000, 300_000) if self.quick else (10**6, 10**7)
        self.rounds = 3 if self.quick else 5
        self.store = self.folder / "store"
        # One thread, as the peers have. The rows about threads open the store again.
        self.db = lca.open(self.store, threads=1)
        self._edges: dict[tuple[str, int], Edges] = {}
        self._random = np.random.default_rng(0)

    @property
    def cases(self) -> list[tuple[str, int]]:
        return [(kind, size) for size in (self.small, self.large) for kind in KINDS]

    def edges(self, kind: str, size: int) -> Edges:
        if (kind, size) not in self._edges:
            self._edges[kind, size] = KINDS[kind](size)
        return self._edges[kind, size]

    def asked(self, kind: str, size: int, count: int) -> tuple[Edges, Edges]:
        """Uniform edges, new at each call, so that no round finds the rows of the last in the processor's cache."""
        edges = self.edges(kind, size)
        us, vs = edges[self._random.integers(len(edges), size=count)].T.copy()
        return us, vs

    def file(self, kind: str, size: int) -> Path:
        path = self.folder / f"{kind}-{size}.txt"
        if not path.exists():
            files.write_edge_list(path, self.edges(kind, size))
        return path

    def graph(self, kind: str, size: int) -> lca.Graph:
        """Stored, with the views `matching` and `indexed`, and with every page read once."""
        try:
            return self.db.graph(f"{kind}-{size}")
        except lca.GraphNotFoundError:
            graph = self.db.create_graph(f"{kind}-{size}", self.edges(kind, size))
        graph.create_view("indexed", "greedy-matching", index=True).edges(*self.asked(kind, size, size // 30))
        graph.view().solution()
        return graph

    def public(self, name: str) -> Path | None:
        path = Path(os.environ.get("LCA_TEST_GRAPHS", "."), name)
        return path if needs(path.is_file(), f"{name} in the folder that LCA_TEST_GRAPHS names") else None


def needs(present: object, what: str) -> bool:
    if not present:
        print(f"Skipped a benchmark that needs {what}.", file=sys.stderr)
    return bool(present)


def has_program(name: str) -> bool:
    return needs(shutil.which(name), f"the program {name}")
