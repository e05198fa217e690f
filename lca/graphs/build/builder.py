"""Turns edges, in any order and with repeats, into an `Adjacency`."""

from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.graphs.adjacency import MAX_VERTICES, Adjacency
from lca.graphs.build import pairs_to_rows
from lca.graphs.build.assemble import assemble
from lca.graphs.build.gathered import GatheredPairs
from lca.graphs.build.merging import merge_repeats
from lca.graphs.build.numbering import IntegerNumbering, TextNumbering
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.labels import show

Weights = NDArray[np.float64] | None
VertexNumbers = NDArray[np.uint32]
Repeats = Literal["min", "max", "sum"]

SLICE = 2**17


class Built(NamedTuple):
    adjacency: Adjacency
    duplicates: int
    self_loops: int


class Builder:
    """Takes edges a part at a time. It holds each label once in memory, and the edges in the workspace.

    A vertex has a provisional number until `finish`. While every label is a small integer, that is the label itself.
    `repeats` says which weight a repeated edge keeps.
    """

    def __init__(self, repeats: Repeats = "min", workspace: Workspace = UNBOUNDED) -> None:
        self._repeats, self._workspace = repeats, workspace
        self._numbering: IntegerNumbering | TextNumbering | None = None
        self._pairs = GatheredPairs(workspace)
        self._isolated: list[VertexNumbers] = []
        self._range = range(0)
        self._largest = -1
        self._self_loops = 0
        self.differing = 0
        """After `finish`: how many edges were repeated with weights that differed."""

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights = None) -> None:
        for start in range(0, len(sources), SLICE):
            part = slice(start, start + SLICE)
            us, vs = self._number(sources[part], targets[part])
            self._add_pairs(us, vs, None if weights is None else weights[part])

    def add_vertices(self, labels: columns.Column) -> None:
        for start in range(0, len(labels), SLICE):
            self._keep_vertices(*self._number(labels[start : start + SLICE]))

    def set_range(self, labels: range) -> None:
        """These integers, none negative, are vertices too."""
        self._range = labels

    def finish(self) -> Built:
        labels = self._put_in_label_order()
        pairs, weights = self._pairs.take_sorted()
        edges, self.differing = merge_repeats(pairs, weights, self._repeats)
        pairs, weights = pairs[:edges], None if weights is None else weights[:edges]
        if self._repeats == "sum" and weights is not None and edges:
            _check_sums(labels, pairs, weights)
        rows = pairs_to_rows.fill_rows(pairs, weights, len(labels), self._workspace)
        del pairs, weights
        return Built(assemble(labels, *rows), self._pairs.count - edges, self._self_loops)

    def _add_pairs(self, us: VertexNumbers, vs: VertexNumbers, weights: Weights) -> None:
        if weights is None and self._repeats == "sum":
            weights = np.ones(len(us))
        if (loops := us == vs).any():
            self._self_loops += int(loops.sum())
            self._keep_vertices(np.unique(us[loops]))
            us, vs, weights = us[~loops], vs[~loops], None if weights is None else weights[~loops]
        # Adding zero turns -0.0 into 0.0, so the order of the rows cannot decide which of them is kept.
        weights = None if weights is None else np.add(weights, 0.0, dtype=np.float64)
        self._pairs.add(pairs_to_rows.pair_up(us, vs), weights)

    def _keep_vertices(self, vertices: VertexNumbers) -> None:
        """Remember vertices that may be in no pair. A numbering does that by itself."""
        if self._numbering is None:
            self._isolated.append(vertices)

    def _number(self, *parts: columns.Column) -> list[VertexNumbers]:
        if not isinstance(self._numbering, TextNumbering) and any(part.type == columns.TEXT for part in parts):
            self._switch_to(TextNumbering())
        if self._numbering is None:
            values = [part.to_numpy() for part in parts]
            largest = max(int(part.view(np.uint64).max()) for part in values)
            if largest < MAX_VERTICES:
                self._largest = max(self._largest, largest)
                return [part.astype(np.uint32) for part in values]
            self._switch_to(IntegerNumbering())
        return [self._look_up(part) for part in parts]

    def _look_up(self, labels: columns.Column) -> VertexNumbers:
        numbering = self._numbering
        assert numbering is not None
        if numbering.size + len(labels) > MAX_VERTICES:
            raise TooLargeError(f"a stored graph holds at most {MAX_VERTICES:,} vertices.")
        if isinstance(numbering, TextNumbering):
            return numbering.number(*columns.text_buffers(labels.cast(columns.TEXT)))
        return numbering.number(labels.to_numpy())

    def _switch_to(self, numbering: IntegerNumbering | TextNumbering) -> None:
        earlier, self._numbering = self._numbering, numbering
        if isinstance(earlier, IntegerNumbering):
            # Given in the order of their numbers, the labels keep them.
            self.add_vertices(pa.array(earlier.labels()))
            return
        for pairs in self._pairs.parts():
            for start in range(0, len(pairs), SLICE):
                part = pairs[start : start + SLICE]
                ends = (self._look_up(pa.array(end.view(np.int64))) for end in (part >> 32, part & 0xFFFFFFFF))
                part[:] = pairs_to_rows.pair_up(*ends)
        while self._isolated:
            self.add_vertices(pa.array(self._isolated.pop().astype(np.int64)))

    def _put_in_label_order(self) -> columns.Column:
        """Give each vertex its final number, and return the labels."""
        if self._numbering is None:
            listed = 2 * self._pairs.count + sum(map(len, self._isolated)) + len(self._range)
            size = max(self._largest + 1, self._range.stop)
            if size <= 2 * listed + 2**16:
                return self._number_without_gaps(size)
            self._switch_to(IntegerNumbering())
        for start in self._range[::SLICE]:
            self.add_vertices(pa.array(np.arange(start, min(start + SLICE, self._range.stop))))
        labels = self._take_labels()
        order = columns.sort_order(labels)
        numbers = np.empty(len(order), np.uint32)
        numbers[order] = np.arange(len(order), dtype=np.uint32)
        for pairs in self._pairs.parts():
            pairs_to_rows.renumber(pairs, numbers)
        return labels.take(order)

    def _take_labels(self) -> columns.Column:
        numbering, self._numbering = self._numbering, None
        if isinstance(numbering, TextNumbering):
            buffers = [None, *map(pa.py_buffer, numbering.labels())]
            return pa.Array.from_buffers(columns.TEXT, numbering.size, buffers)
        assert numbering is not None
        return pa.array(numbering.labels())

    def _number_without_gaps(self, size: int) -> columns.Column:
        present = self._workspace.empty(size, np.uint8)
        present.fill(0)
        present[self._range.start : self._range.stop] = 1
        for vertices in self._isolated:
            present[vertices] = 1
        for pairs in self._pairs.parts():
            pairs_to_rows.mark_ends(pairs, present)
        labels = np.flatnonzero(present)
        if len(labels) < size:
            numbers = self._workspace.empty(size, np.uint32)
            numbers[labels] = np.arange(len(labels), dtype=np.uint32)
            for pairs in self._pairs.parts():
                pairs_to_rows.renumber(pairs, numbers)
        return pa.array(labels)


def _check_sums(labels: columns.Column, pairs: NDArray[np.uint64], sums: NDArray[np.float64]) -> None:
    for place in (sums.argmin(), sums.argmax()):
        if np.isinf(sums[place]):
            u, v = columns.to_labels(labels.take(list(divmod(int(pairs[place]), 2**32))))
            raise InvalidRequestError(
                f"the weights of the edge between {show(u)} and {show(v)} add up to more than a number can hold. "
                "Scale them down, or set the option repeats to min or max."
            )


def build(
    sources: columns.Column, targets: columns.Column, weights: Weights = None, vertices: columns.Column | None = None
) -> Built:
    """Drops direction and self-loops, and keeps the smallest weight of a repeated edge."""
    builder = Builder()
    builder.add_edges(sources, targets, weights)
    if vertices is not None:
        builder.add_vertices(vertices)
    return builder.finish()
