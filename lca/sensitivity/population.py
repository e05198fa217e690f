"""Finds the i-th vertex, or the i-th adjacency entry, of one version of a graph, counting in label order.

So a sample depends on the graph alone, and not on its store or on the edits that led to it. The edits are spliced
into the base's numbering, at a cost that grows with them and not with the graph.
"""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.source import Numbering
from lca.labels import label_order

Places = NDArray[np.int64]
Ids = NDArray[np.uint64]


class _Splice:
    """A sequence in which the runs of `old` items at the ascending `starts` have become runs of `new` items."""

    def __init__(self, starts: Places, old: Places, new: Places) -> None:
        # An empty run in front gives every place a run at or before it.
        self._shifts = np.cumsum(np.append(0, new - old))
        self._starts = np.append(0, starts + self._shifts[:-1])
        self._lengths = np.append(0, new)

    def locate(self, places: Places) -> tuple[Places, Places]:
        """For each place, its run and its place in the run, or else -1 and its place in the old sequence."""
        runs = self._starts.searchsorted(places, "right") - 1
        within = places - self._starts[runs]
        inside = within < self._lengths[runs]
        return np.where(inside, runs - 1, -1), np.where(inside, within, places - self._shifts[runs])


class Population:
    """The vertices and edges that samples are drawn from. What it gives are ids of `graph`, which has no index."""

    def __init__(self, base: Numbering, delta: Delta | None = None) -> None:
        delta = delta or Delta()
        self._base = base
        self.vertices, self.edges = delta.sizes_after(base.vertices, base.edges)
        self.graph = self._base.oracle
        if delta:
            overlay = Overlay()
            self.graph.fetch(delta.keys())
            overlay.apply(self.graph, delta)
            self.graph = EditedGraph(self.graph, overlay, 1)

        growth = Counter(v for edge in delta.add for v in edge[:2])
        growth.subtract(v for edge in delta.remove for v in edge)
        touched = sorted({*growth, *delta.add_vertices, *delta.remove_vertices}, key=label_order)
        labels = columns.column(touched)
        places, was_there = self._base.places(labels)
        self._touched, is_there = self.graph.vertices_of(labels)
        old = was_there.astype(np.int64)
        starts = self._base.row_starts(places)
        degrees = self._base.row_starts(places + old) - starts
        self._vertex_splice = _Splice(places, old, is_there.astype(np.int64))
        self._entry_splice = _Splice(starts, degrees, degrees + np.array([growth[v] for v in touched], np.int64))

    def vertices_at(self, places: Places) -> Ids:
        runs, places = self._vertex_splice.locate(places)
        ids = np.empty(len(places), np.uint64)
        ids[runs < 0] = self._base.ids(places[runs < 0])
        ids[runs >= 0] = self._touched[runs[runs >= 0]]
        return ids

    def edges_at(self, entries: Places) -> Ids:
        """Two columns: each entry's row, and the neighbour that it holds. Every edge has two entries."""
        runs, entries = self._entry_splice.locate(entries)
        ends = np.empty((len(entries), 2), np.uint64)
        ends[runs < 0] = self._base.ends(entries[runs < 0])
        edited = np.flatnonzero(runs >= 0)
        edited = edited[np.argsort(runs[edited])]
        for group in np.split(edited, np.flatnonzero(np.diff(runs[edited], prepend=-1)))[1:]:
            owner = self._touched[runs[group[0]]]
            ends[group, 0], ends[group, 1] = owner, self.row(int(owner))[entries[group]]
        return ends

    def row(self, vertex: int) -> Ids:
        """The neighbours, in label order."""
        neighbors = self.graph.neighbors(vertex)
        return neighbors[columns.sort_order(self.graph.labels(neighbors))]
