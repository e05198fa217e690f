"""Small questions about graphs with one large cluster, beside the whole solution."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

import lca
from benchmarks.figures import Figure, Row, in_turn, seconds
from benchmarks.graphs import Edges
from benchmarks.setting import Setting

TIMES, SPARE_SECONDS = 3, 0.05


def _duplicates(count: int) -> Edges:
    return np.column_stack(np.triu_indices(count, 1))


def _component(count: int) -> Edges:
    """A random tree."""
    vertices = np.arange(1, count)
    return np.column_stack([vertices, np.random.default_rng(0).integers(vertices)])


def small_questions(setting: Setting) -> Iterator[Row]:
    scale = 10 if setting.quick else 1
    shapes = [
        ("components", "duplicates", _duplicates, 3200),
        ("components", "in one component", _component, 1_000_000),
        ("components", "in one component", _component, 100_000),
        ("components", "in one component", _component, 10_000),
        ("average-clustering", "duplicates", _duplicates, 300),
    ]
    for algorithm, shape, edges, count in shapes:
        graph = setting.db.create_graph("clustered", edges(count // scale))
        yield from _beside_solving(graph, algorithm, f"`{algorithm}`, {count // scale:,} {shape}")
        graph.delete()


def _beside_solving(graph: lca.Graph, algorithm: str, name: str) -> Iterator[Row]:
    newcomers, asked = itertools.count(-1, -1), np.random.default_rng(0).integers(graph.vertices, size=1000)

    def on_new_view(work: Callable[[lca.View], object]) -> float:
        """So that no solution is kept from the work before."""
        view = graph.create_view("v", algorithm)
        taken = seconds(work, view)
        view.delete()
        return taken

    def arrive(_: lca.View) -> None:
        assert graph.edit(add=[(next(newcomers), 5)], views=["v"]).changes["v"].complete

    works: dict[str, Callable[[lca.View], object]] = {
        "a first page": lambda view: view.solution(limit=10),
        "a first page of clusters": lambda view: view.clusters(limit=10, min_size=graph.vertices + 1),
        "`estimate`": lambda view: view.estimate(),
        "a batch of 1,000": lambda view: view.vertices(asked, strict=False),
        "one arrival": arrive,
    }
    for work_name, work in works.items():
        both = (lambda _, each=each: on_new_view(each) for each in (work, lca.View.solution))
        ours, whole = in_turn(3, *both)
        limit = Figure([TIMES * whole.median + SPARE_SECONDS])
        target = None if work_name.startswith("a batch") else 1
        yield Row(
            f"{work_name}, {name}",
            ours,
            f"3 whole solutions of {Figure([whole.median])}, plus 50 ms",
            limit,
            within=target,
        )
