"""What it costs to record a decision, and to find one among many."""

from collections.abc import Iterator

import numpy as np

import lca
from benchmarks.figures import Row, timed
from benchmarks.setting import Setting, size_name

PER_EDIT, PER_VERTEX, FEW, PAGE = 100_000, 10, 1000, 100


def one_pin(setting: Setting) -> Iterator[Row]:
    """Both pairs are new to the graph, and both edits are durable and find the difference of its one view."""
    edges, rounds = setting.edges("random", setting.small), 100 * setting.rounds
    graph = setting.db.create_graph("pinned", edges)
    pairs = np.random.default_rng(5).choice(np.unique(edges), (2, rounds + 1, 2), replace=False).tolist()
    edge, pin = timed(
        rounds,
        lambda _: graph.edit(add=[pairs[0].pop()]),
        lambda _: graph.edit(pin=[pairs[1].pop()], by="ana", comment="They have one address."),
    )
    yield Row(f"an edit of one pin, random {size_name(setting.small)}", pin, "of one edge", edge, within=1.5)
    graph.delete()


def listing(setting: Setting) -> Iterator[Row]:
    many = setting.small
    graphs = _decided(setting, FEW), _decided(setting, many)
    for work, asked in ("the first page", {}), ("one vertex's", {"v": 0}), ("the first in force", {"in_force": True}):
        calls = (lambda _, graph=graph, asked=asked: graph.decisions(**asked, limit=PAGE) for graph in graphs)
        among_few, among_many = timed(20 * setting.rounds, *calls)
        yield Row(f"decisions, {work}, among {size_name(many)}", among_many, f"among {FEW:,}", among_few, within=2)
    for graph in graphs:
        graph.delete()


def _decided(setting: Setting, count: int) -> lca.Graph:
    """Half the decisions forbid a pair. The later ones unmark most of those again, so the few in force lie deep."""
    numbers = np.arange((count + 2 * PAGE) // 2)
    pairs = np.column_stack([numbers // PER_VERTEX, count + numbers])
    graph = setting.db.create_graph(f"decided-{count}", pairs)
    for name, rows in ("forbid", pairs), ("unmark", pairs[2 * PAGE :]):
        for start in range(0, len(rows), PER_EDIT):
            graph.edit(**{name: rows[start : start + PER_EDIT]}, by="ana", views=[])
    return graph
