"""The vertices of one version in label order: those of its base, less those that edits removed, and those added."""

import heapq
import itertools
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.graphs.scans.prefixes import SortedLabels
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import SCANNED_VERTICES
from lca.labels import Label, label_order

# Between two lookups, rows that were fetched from elsewhere can be let go.
LABELS_PER_LOOKUP = 4096


def all_labels(snapshot: Snapshot) -> columns.Column:
    """The column is text only if a label of this very version is, whatever the graph held before."""
    numbering = snapshot.source.numbering()
    with numbering.oracle:
        runs = (
            np.arange(start, min(start + SCANNED_VERTICES, numbering.vertices))
            for start in range(0, numbering.vertices, SCANNED_VERTICES)
        )
        labels = columns.concatenate(map(numbering.labels, runs))
    if len(added := columns.column(snapshot.added_labels())):
        labels = columns.concatenate([labels, added.filter(are_vertices(snapshot, added))]).unique()
        labels = labels.take(columns.sort_order(labels))
    if len(labels) > snapshot.vertices:
        labels = labels.filter(are_vertices(snapshot, labels))
    has_text = len(labels) and isinstance(columns.to_labels(labels[-1:])[0], str)
    return labels if has_text else labels.cast(pa.int64())


def ids_are_positions(snapshot: Snapshot) -> bool:
    """Sources in process number their vertices in label order, which holds until an edit adds or removes one."""
    return snapshot.source.rows_in_process and _has_its_bases_vertices(snapshot)


def find_labels(snapshot: Snapshot, prefix: str, after: Label | None, most: int | None) -> list[Label]:
    """The first `most` that follow the label `after` and start with `prefix`, whatever their case and accents."""
    numbering = snapshot.source.numbering()
    base = SortedLabels(
        numbering.vertices,
        lambda start, end: columns.to_labels(numbering.labels(np.arange(start, end))),
        lambda asked: numbering.places(columns.column(asked))[0].tolist(),
    )
    with numbering.oracle:
        lists = base, SortedLabels.of(snapshot.added_labels())
        merged = heapq.merge(*(labels.starting_with(prefix, after) for labels in lists), key=label_order)
        candidates: Iterator[Label] = (v for v, _ in itertools.groupby(merged))
        if not _has_its_bases_vertices(snapshot):
            candidates = _existing(snapshot, candidates, min(most or LABELS_PER_LOOKUP, LABELS_PER_LOOKUP))
        return list(itertools.islice(candidates, most))


def _has_its_bases_vertices(snapshot: Snapshot) -> bool:
    return not snapshot.added_labels() and snapshot.vertices == snapshot.source.numbering().vertices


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
