"""Writes a delta into adjacency arrays, giving exactly the arrays that a load of the result would."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import NO_CAPACITY, Adjacency, Integers, pair_codes
from lca.graphs.build.assemble import assemble, stored_weights
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.merged_rows import merge_rows
from lca.graphs.oracle import Mark
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.labels import Label

Codes = NDArray[np.uint64]
GONE = 2**32 - 1


def changes_rows(delta: Delta) -> bool:
    """If not, `patched` shares the rows of the base."""
    return bool(delta.add or delta.remove or delta.reweigh or delta.add_vertices or delta.remove_vertices)


def patched(base: Adjacency, delta: Delta, workspace: Workspace = UNBOUNDED) -> Adjacency:
    """The rows are merged as a stream, into the workspace."""
    if not len(delta):
        return base
    numbers = _Numbers(base, delta.add_vertices)
    graph, renumbered = base, np.arange(base.vertices, dtype=np.uint32)
    if delta.add_vertices or delta.remove_vertices:
        labels, renumbered = _relabel(base, delta.add_vertices, numbers.of(delta.remove_vertices))
        graph = assemble(labels, *_merged_rows(base, delta, numbers, renumbered, workspace))
    elif changes_rows(delta):
        offsets, neighbors, weights = _merged_rows(base, delta, numbers, renumbered, workspace)
        graph = replace(base, offsets=offsets, neighbors=neighbors, weights=stored_weights(weights), checksums=None)
    if not (base.has_attributes or delta.has_attributes):
        return graph
    return _with_attributes(graph, base, delta, numbers, renumbered)


class _Numbers:
    """The base's numbers for its vertices, followed by numbers for the new ones."""

    def __init__(self, base: Adjacency, new: Sequence[Label]) -> None:
        self._graph = ArrayGraph(base)
        self._new = {v: number for number, v in enumerate(new, base.vertices)}

    def of(self, labels: list[Label]) -> Codes:
        numbers, found = self._graph.vertices_of(columns.column(labels))
        numbers[~found] = [self._new[labels[i]] for i in np.flatnonzero(~found)]
        return numbers

    def entries(self, edges: Sequence[tuple[Any, ...]]) -> Codes:
        """Each edge in the row of its first end, and then each in the row of its second."""
        if isinstance(edges, EdgeArrays):
            us, vs = self._graph.vertices_of(edges.labels)[0][edges.ends].T
        else:
            us, vs = self.of([edge[0] for edge in edges]), self.of([edge[1] for edge in edges])
        return np.concatenate([pair_codes(us, vs), pair_codes(vs, us)])


def _both_ways(edges: Sequence[tuple[Label, Label, float]]) -> NDArray[np.float64]:
    return np.tile(np.array([weight for _, _, weight in edges], np.float64), 2)


def _merged_rows(
    base: Adjacency, delta: Delta, numbers: _Numbers, renumbered: NDArray[np.uint32], workspace: Workspace
) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[np.float64]]:
    """An edge with a new weight is dropped and added again."""
    dropped = np.sort(np.concatenate([numbers.entries(delta.remove), numbers.entries(delta.reweigh)]))
    coming = [*delta.add, *delta.reweigh]
    added = numbers.entries(coming)
    added = pair_codes(renumbered[added >> 32], renumbered[added.astype(np.uint32)])
    order = np.argsort(added)
    return merge_rows(base, dropped, renumbered, added[order], _both_ways(coming)[order], workspace)


def _relabel(base: Adjacency, new: list[Label], gone: Codes) -> tuple[columns.Column, NDArray[np.uint32]]:
    """The labels that there will be, in order, and the place among them of each number, or `GONE`."""
    labels = columns.concatenate([base.labels(), columns.column(new)])
    stays = np.ones(len(labels), bool)
    stays[gone] = False
    order = columns.sort_order(labels)
    order = order[stays[order]]
    renumbered = np.full(len(labels), GONE, np.uint32)
    renumbered[order] = np.arange(len(order), dtype=np.uint32)
    return labels.take(order), renumbered


def _with_attributes(
    rows: Adjacency, base: Adjacency, delta: Delta, numbers: _Numbers, renumbered: NDArray[np.uint32]
) -> Adjacency:
    """`rows` with the base's marks, capacities, arrivals and held edges, as the delta leaves them."""

    def per_vertex(old: Integers, default: int, changes: Sequence[tuple[Label, Any, Any]]) -> Integers | None:
        """None if no vertex has had a value. The values of vertices that go are written to a spare last place."""
        if not len(old) and not changes:
            return None
        values, places = np.full(rows.vertices + 1, default, np.int64), np.minimum(renumbered, rows.vertices)
        values[places[: len(old)]] = old
        changed = places[numbers.of([v for v, _, _ in changes])]
        values[changed] = [default if new is None else new for _, _, new in changes]
        return values[:-1]

    us, vs, kinds = base.marks()
    unchanged = ~np.isin(pair_codes(us, vs), numbers.entries(delta.marks))
    marked = [mark for mark in delta.marks if mark[3] != Mark.UNMARKED]
    codes = np.concatenate([pair_codes(us, vs)[unchanged], numbers.entries(marked)[: len(marked)]])
    kinds = np.concatenate([kinds[unchanged], np.array([mark[3] for mark in marked], np.uint8)])
    held = pair_codes(*base.held())
    held = held[~np.isin(held, numbers.entries(delta.release), assume_unique=True)]
    held = np.concatenate([held, numbers.entries(delta.hold)[: len(delta.hold)]])
    return rows.with_attributes(
        marks=(renumbered[codes >> 32], renumbered[codes.astype(np.uint32)], kinds),
        capacities=per_vertex(base.capacities, NO_CAPACITY, delta.capacities),
        arrivals=per_vertex(base.arrivals, 0, delta.arrivals),
        held=(renumbered[held >> 32], renumbered[held.astype(np.uint32)]),
    )
