"""The vertices of one version in label order: those of its base, less those that edits removed, and those added."""

import heapq
import itertools
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.graphs.oracle import GraphOracle
from lca.graphs.scans import blocks
from lca.graphs.scans.prefixes import SortedLabels
from lca.graphs.snapshot import Snapshot
from lca.labels import Label, label_order

# Between two lookups, rows that were fetched from elsewhere can be let go.
LABELS_PER_LOOKUP = 4096


class VertexOrder:
    """The `labels` and `ids` of a version, in label order. Its source must have its rows in process.

    Such a source numbers its vertices in label order, and the vertices that edits add have ids beyond those.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        numbering, added = snapshot.source.numbering(), columns.column(snapshot.added_labels())
        self._in_base = numbering.vertices
        self._positions: NDArray[np.uint32] | None = None
        self.ids = np.arange(self._in_base, dtype=np.uint64)
        with snapshot.oracle() as graph:
            labels = numbering.labels(self.ids.view(np.int64))
            if len(added) or snapshot.vertices != self._in_base:
                labels = self._follow_edits(graph, labels, added)
        # Text only if a label of this very version is, whatever the graph held before.
        has_text = len(labels) and isinstance(columns.to_labels(labels[-1:])[0], str)
        self.labels: columns.Column = labels if has_text else labels.cast(pa.int64())

    def _follow_edits(self, graph: GraphOracle, labels: columns.Column, added: columns.Column) -> columns.Column:
        # Only a vertex with no edges can be one that was removed.
        stays = blocks.measure_rows(graph, self.ids)[0] > 0
        stays[~stays] = graph.vertices_of(labels.filter(~stays))[1]
        added_ids, found = graph.vertices_of(added)
        is_new = found & (added_ids >= self._in_base)
        labels = columns.concatenate([labels.filter(stays), added.filter(is_new)])
        order = columns.sort_order(labels)
        self.ids = np.concatenate([self.ids[stays], added_ids[is_new]])[order]
        self._new_ids = np.sort(added_ids[is_new])
        self._positions = np.zeros(self._in_base + len(self._new_ids), np.uint32)
        self._positions[self._without_gaps(self.ids)] = np.arange(len(self.ids))
        return labels.take(order)

    def _without_gaps(self, ids: NDArray[np.uint64]) -> NDArray[np.int64]:
        numbers, is_new = ids.astype(np.int64), ids >= self._in_base
        numbers[is_new] = self._in_base + self._new_ids.searchsorted(ids[is_new])
        return numbers

    def positions(self, ids: NDArray[np.uint64]) -> NDArray[np.uint32]:
        """Where these vertices are in `labels`."""
        return ids.astype(np.uint32) if self._positions is None else self._positions[self._without_gaps(ids)]


def find_labels(snapshot: Snapshot, prefix: str, after: Label | None, most: int | None) -> list[Label]:
    """The first `most` that follow the label `after` and start with `prefix`, whatever their case and accents."""
    numbering, added = snapshot.source.numbering(), snapshot.added_labels()
    base = SortedLabels(
        numbering.vertices,
        lambda start, end: columns.to_labels(numbering.labels(np.arange(start, end))),
        lambda asked: numbering.places(columns.column(asked))[0].tolist(),
    )
    with numbering.oracle:
        lists = base, SortedLabels.of(added)
        merged = heapq.merge(*(labels.starting_with(prefix, after) for labels in lists), key=label_order)
        candidates: Iterator[Label] = (v for v, _ in itertools.groupby(merged))
        if added or snapshot.vertices != numbering.vertices:
            candidates = _existing(snapshot, candidates, min(most or LABELS_PER_LOOKUP, LABELS_PER_LOOKUP))
        return list(itertools.islice(candidates, most))


def _existing(snapshot: Snapshot, candidates: Iterable[Label], step: int) -> Iterator[Label]:
    rest = iter(candidates)
    while some := list(itertools.islice(rest, step)):
        yield from itertools.compress(some, are_vertices(snapshot, columns.column(some)))


def are_vertices(snapshot: Snapshot, labels: columns.Column) -> NDArray[np.bool_]:
    found = np.empty(len(labels), bool)
    for start in range(0, len(labels), LABELS_PER_LOOKUP):
        with snapshot.oracle() as graph:
            found[start : start + LABELS_PER_LOOKUP] = graph.vertices_of(labels.slice(start, LABELS_PER_LOOKUP))[1]
    return found
