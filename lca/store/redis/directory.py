"""A base's labels in order, with their degrees, so that a sample reads only its own rows. Part of the store's format.

The directory is cut into leaves of `LEAF_VERTICES` vertices, and a root has each leaf's first label and its number of
entries. Both are written in the same way, compressed, as pages after those of the rows: the root, then the leaves.
"""

import bisect
import itertools
import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.source import Ids, Numbering, Positions
from lca.kernel import ranks
from lca.labels import label_order

LEAF_VERTICES = 256
# So few are in memory at a time, however many a sample needs.
LEAVES_PER_TRIP = 256


class Node(NamedTuple):
    labels: columns.Column
    entries: Positions
    """For each label, the entries of its row, or in the root those of its leaf."""


class Root:
    def __init__(self, page: bytes) -> None:
        labels, entries = decode(page)
        self.first_labels, self.leaf_starts = columns.to_labels(labels), np.append(0, entries.cumsum())


def page_count(vertices: int) -> int:
    return 1 + math.ceil(vertices / LEAF_VERTICES)


def encode_pages(adjacency: Adjacency) -> Iterator[bytes]:
    integers, offsets, text_offsets = adjacency.integers, adjacency.offsets, adjacency.text_offsets
    numbers, degrees, lengths = ranks.key_integers(adjacency.keys[:integers]), np.diff(offsets), np.diff(text_offsets)
    firsts = np.arange(0, adjacency.vertices, LEAF_VERTICES)
    texts = firsts[firsts >= integers] - integers
    text = b"".join(adjacency.text[text_offsets[at] : text_offsets[at + 1]].data for at in texts)
    yield _encode(numbers[::LEAF_VERTICES], lengths[texts], text, np.diff(offsets[firsts], append=offsets[-1]))
    for start in firsts.tolist():
        end = min(start + LEAF_VERTICES, adjacency.vertices)
        first, last = max(start - integers, 0), max(end - integers, 0)
        text = adjacency.text[text_offsets[first] : text_offsets[last]].tobytes()
        yield _encode(numbers[start:end], lengths[first:last], text, degrees[start:end])


def _encode(integers: Positions, text_lengths: Positions, text: bytes, entries: Positions) -> bytes:
    """Two counts, the steps between the integers, the texts' lengths, the entries, and the text."""
    counts = np.array([len(integers), len(text_lengths)])
    words = np.concatenate([counts, integers[:1], integers[1:] - integers[:-1], text_lengths, entries])
    return zlib.compress(words.astype("<i8").tobytes() + text, 1)


def decode(page: bytes) -> Node:
    data = zlib.decompress(page)
    integers, texts = np.frombuffer(data, "<i8", 2).tolist()
    words = np.frombuffer(data, "<i8", 2 * (integers + texts), 16)
    labels = pa.array(words[:integers].cumsum())
    if texts:
        offsets = np.append(0, words[integers : integers + texts].cumsum())
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data[16 + words.nbytes :])]
        labels = columns.concatenate([labels, pa.Array.from_buffers(columns.TEXT, texts, buffers)])
    return Node(labels, words[integers + texts :])


class DirectoryNumbering(Numbering):
    """`read_leaves` gives the pages of the leaves with these ascending numbers. A vertex's id is its key."""

    def __init__(
        self, oracle: GraphOracle, vertices: int, root: Root, read_leaves: Callable[[Sequence[int]], Iterable[bytes]]
    ) -> None:
        self._first_labels, self._leaf_starts = root.first_labels, root.leaf_starts
        self._read_leaves = read_leaves
        self.oracle, self.vertices, self.edges = oracle, vertices, int(self._leaf_starts[-1]) // 2

    def _by_leaf(self, leaves: Positions) -> Iterator[tuple[int, Node, Positions]]:
        """Each leaf that is named: its number, its contents, and the positions that name it."""
        order = np.argsort(leaves, kind="stable")
        distinct, starts = np.unique(leaves[order], return_index=True)
        numbers = distinct.tolist()
        trips = (numbers[at : at + LEAVES_PER_TRIP] for at in range(0, len(numbers), LEAVES_PER_TRIP))
        pages = itertools.chain.from_iterable(map(self._read_leaves, trips))
        return zip(numbers, map(decode, pages), np.split(order, starts)[1:], strict=True)

    def labels(self, vertices: Positions) -> columns.Column:
        leaves, within = np.divmod(vertices, LEAF_VERTICES)
        by_leaf = columns.concatenate([leaf.labels.take(within[at]) for _, leaf, at in self._by_leaf(leaves)])
        labels = by_leaf.take(np.argsort(np.argsort(leaves, kind="stable")))
        return labels.cast(columns.TEXT) if self.oracle.has_text else labels

    def ids(self, vertices: Positions) -> Ids:
        return columns.keys(self.labels(vertices))[0]

    def places(self, labels: columns.Column) -> tuple[Positions, NDArray[np.bool_]]:
        places, found = np.zeros(len(labels), np.int64), np.zeros(len(labels), bool)
        if not self.vertices or not len(labels):
            return places, found
        asked, firsts = columns.to_labels(labels), self._first_labels
        leaves = [max(bisect.bisect_right(firsts, label_order(v), key=label_order) - 1, 0) for v in asked]
        for number, leaf, at in self._by_leaf(np.array(leaves)):
            held = columns.to_labels(leaf.labels)
            for i in at.tolist():
                within = bisect.bisect_left(held, label_order(asked[i]), key=label_order)
                places[i], found[i] = number * LEAF_VERTICES + within, held[within : within + 1] == [asked[i]]
        return places, found

    def row_starts(self, vertices: Positions) -> Positions:
        starts, inside = np.full(len(vertices), 2 * self.edges), np.flatnonzero(vertices < self.vertices)
        leaves, within = np.divmod(vertices[inside], LEAF_VERTICES)
        for number, leaf, at in self._by_leaf(leaves):
            starts[inside[at]] = self._leaf_starts[number] + (leaf.entries.cumsum() - leaf.entries)[within[at]]
        return starts

    def ends(self, entries: Positions) -> Ids:
        ends, places = np.empty((len(entries), 2), np.uint64), np.empty(len(entries), np.int64)
        for number, leaf, at in self._by_leaf(self._leaf_starts.searchsorted(entries, "right") - 1):
            row_ends = self._leaf_starts[number] + leaf.entries.cumsum()
            owners = row_ends.searchsorted(entries[at], "right")
            ends[at, 0] = columns.keys(leaf.labels.take(owners))[0]
            places[at] = entries[at] - (row_ends - leaf.entries)[owners]
        self.oracle.fetch(ends[:, 0])
        for i, (owner, place) in enumerate(zip(ends[:, 0].tolist(), places.tolist(), strict=True)):
            ends[i, 1] = self.oracle.neighbors_in_order(owner, place, place + 1)[0][0]
        self.oracle.fetch(ends[:, 1])
        return ends
