"""Writes a delta into adjacency arrays, giving exactly the arrays that a load of the result would."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import NO_CAPACITY, Adjacency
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
    labels, renumbered = None, np.arange(base.vertices, dtype=np.uint32)
    if delta.add_vertices or delta.remove_vertices:
        labels, renumbered = _relabel(base.labels(), delta.add_vertices, numbers.of(delta.remove_vertices))
    graph = base
    if changes_rows(delta):
        graph = _with_edges(base, delta, numbers, labels, renumbered, workspace)
    if base.store_format == delta.store_format == 1:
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
        return np.concatenate([_encode(us, vs), _encode(vs, us)])


def _encode(owners: NDArray[Any], neighbors: NDArray[Any]) -> Codes:
    """One number for each entry, in the order that the entries are stored."""
    codes = owners.astype(np.uint64)
    codes <<= 32
    codes |= neighbors
    return codes


def _both_ways(edges: Sequence[tuple[Label, Label, float]]) -> NDArray[np.float64]:
    return np.tile(np.array([weight for _, _, weight in edges], np.float64), 2)


def _with_edges(
    base: Adjacency,
    delta: Delta,
    numbers: _Numbers,
    labels: columns.Column | None,
    renumbered: NDArray[np.uint32],
    workspace: Workspace,
) -> Adjacency:
    """The new rows. `labels` is None if the vertices stay. An edge with a new weight is dropped and added again."""
    dropped = np.sort(np.concatenate([numbers.entries(delta.remove), numbers.entries(delta.reweigh)]))
    coming = [*delta.add, *delta.reweigh]
    added = numbers.entries(coming)
    added = _encode(renumbered[added >> 32], renumbered[added.astype(np.uint32)])
    order = np.argsort(added)
    offsets, neighbors, weights = merge_rows(
        base, dropped, renumbered, added[order], _both_ways(coming)[order], workspace
    )
    if labels is not None:
        return assemble(labels, offsets, neighbors, weights)
    return Adjacency(offsets, neighbors, stored_weights(weights), base.keys, base.slots, base.text_offsets, base.text)


def _relabel(labels: columns.Column, new: list[Label], gone: Codes) -> tuple[columns.Column, NDArray[np.uint32]]:
    """The labels that there will be, in order, and the place among them of each number, or `GONE`."""
    labels = columns.concatenate([labels, columns.column(new)])
    order = columns.sort_order(labels)
    order = order[~np.isin(order, gone.astype(np.int64))]
    renumbered = np.full(len(labels), GONE, np.uint32)
    renumbered[order] = np.arange(len(order))
    return labels.take(order), renumbered


def _with_attributes(
    rows: Adjacency, base: Adjacency, delta: Delta, numbers: _Numbers, renumbered: NDArray[np.uint32]
) -> Adjacency:
    """`rows` with the base's marks, capacities and arrivals, as the delta leaves them."""

    def per_vertex(
        old: NDArray[np.int64], default: int, changes: Sequence[tuple[Label, Any, Any]]
    ) -> NDArray[np.int64]:
        values = np.concatenate([old, np.full(len(delta.add_vertices), default)])
        values[numbers.of([v for v, _, _ in changes])] = [default if new is None else new for _, _, new in changes]
        result, stays = np.empty(rows.vertices, np.int64), renumbered != GONE
        result[renumbered[stays]] = values[stays]
        return result

    us, vs, kinds = base.marks()
    unchanged = ~np.isin(_encode(us, vs), numbers.entries(delta.marks))
    marked = [mark for mark in delta.marks if mark[3] != Mark.UNMARKED]
    codes = np.concatenate([_encode(us, vs)[unchanged], numbers.entries(marked)[: len(marked)]])
    kinds = np.concatenate([kinds[unchanged], np.array([mark[3] for mark in marked], np.uint8)])
    return rows.with_attributes(
        marks=(renumbered[codes >> 32], renumbered[codes.astype(np.uint32)], kinds),
        capacities=per_vertex(base.all_capacities(), NO_CAPACITY, delta.capacities),
        arrivals=per_vertex(base.all_arrivals(), 0, delta.arrivals),
    )
