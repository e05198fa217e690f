"""Writes a delta into adjacency arrays, giving exactly the arrays that a load of the result would."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.build.assemble import assemble
from lca.graphs.edits.delta import Delta
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Label

Codes = NDArray[np.uint64]


def patched(base: Adjacency, delta: Delta) -> Adjacency:
    if not len(delta):
        return base
    numbers = _Numbers(base, delta.add_vertices)
    codes = _encode(base.owners(), base.neighbors)
    weights = _weights(base, delta)
    if weights is not None:
        weights[codes.searchsorted(numbers.entries(delta.reweigh))] = _both_ways(delta.reweigh)
    removed, added = codes.searchsorted(numbers.entries(delta.remove)), numbers.entries(delta.add)
    codes = np.delete(codes, removed)
    labels = base.labels()
    if delta.add_vertices or delta.remove_vertices:
        labels, renumbered = _relabel(labels, delta.add_vertices, numbers.of(delta.remove_vertices))
        codes, added = (_encode(renumbered[part >> 32], renumbered[part.astype(np.uint32)]) for part in (codes, added))
    order = np.argsort(added)
    places = codes.searchsorted(added[order])
    codes = np.insert(codes, places, added[order])
    if weights is not None:
        weights = np.insert(np.delete(weights, removed), places, _both_ways(delta.add)[order])
    offsets = codes.searchsorted(np.arange(len(labels) + 1, dtype=np.uint64) << 32)
    return assemble(labels, offsets, codes.astype(np.uint32), weights)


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


def _weights(base: Adjacency, delta: Delta) -> NDArray[np.float64] | None:
    if len(base.weights):
        return base.weights.copy()
    return np.ones(len(base.neighbors)) if any(edge[2] != 1 for edge in delta.add + delta.reweigh) else None


def _relabel(labels: columns.Column, new: list[Label], gone: Codes) -> tuple[columns.Column, NDArray[np.uint32]]:
    """The labels that there will be, in order, and the place among them of each number."""
    labels = columns.concatenate([labels, columns.column(new)])
    order = columns.sort_order(labels)
    order = order[~np.isin(order, gone.astype(np.int64))]
    renumbered = np.zeros(len(labels), np.uint32)
    renumbered[order] = np.arange(len(order))
    return labels.take(order), renumbered
