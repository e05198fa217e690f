"""A whole graph as flat arrays: what a load makes, a store keeps and a solver reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.graphs.sources.checksums import Checksums
from lca.kernel import ranks

MAX_VERTICES = 2**32 - 2
ARRAY_TYPES = {
    "offsets": np.int64,
    "neighbors": np.uint32,
    "weights": np.float64,
    "keys": np.uint64,
    "slots": np.uint32,
    "text_offsets": np.int64,
    "text": np.uint8,
}


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Vertices are numbered 0 to n - 1 in label order, so one graph has exactly one set of arrays.

    The row of vertex v is `neighbors[offsets[v]:offsets[v + 1]]`, ascending. `weights` runs beside `neighbors`, and
    is empty when every weight is 1. The integer labels come first and are recovered from `keys`; the rest are in
    `text`. `slots` is a hash table from key to vertex, empty when the labels are consecutive integers.
    The arrays may be mapped from a file and read-only: call `verified` before reading them directly.
    """

    offsets: NDArray[np.int64]
    neighbors: NDArray[np.uint32]
    weights: NDArray[np.float64]
    keys: NDArray[np.uint64]
    slots: NDArray[np.uint32]
    text_offsets: NDArray[np.int64]
    text: NDArray[np.uint8]
    checksums: Checksums | None = field(default=None, repr=False)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]], checksums: Checksums | None = None) -> "Adjacency":
        return cls(**{name: arrays[name] for name in ARRAY_TYPES}, checksums=checksums)

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in ARRAY_TYPES}

    def verified(self) -> "Adjacency":
        if self.checksums is not None:
            self.checksums.verify()
        return self

    @property
    def vertices(self) -> int:
        return len(self.keys)

    @property
    def edges(self) -> int:
        return len(self.neighbors) // 2

    @property
    def integers(self) -> int:
        """How many of the labels are integers."""
        return len(self.keys) - len(self.text_offsets) + 1

    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    def owners(self) -> NDArray[np.uint32]:
        """For each entry of `neighbors`, the vertex whose row it is in."""
        return np.repeat(np.arange(self.vertices, dtype=np.uint32), self.degrees())

    def ends(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """Each edge once, with the smaller vertex first, sorted."""
        owners = self.owners()
        forward = owners < self.neighbors
        return owners[forward], self.neighbors[forward]

    def labels(self, vertices: NDArray[np.integer[Any]] | None = None) -> columns.Column:
        """The labels of these vertices, or of all. The column is text if any label of the graph is."""
        integers = self.integers
        if integers == self.vertices:
            return pa.array(ranks.key_integers(self.keys if vertices is None else self.keys[vertices]))
        buffers = [None, pa.py_buffer(self.text_offsets), pa.py_buffer(self.text)]
        text = pa.Array.from_buffers(columns.TEXT, self.vertices - integers, buffers)
        if vertices is None:
            return columns.concatenate([pa.array(ranks.key_integers(self.keys[:integers])), text])
        is_text = vertices >= integers
        numbers = pa.array(ranks.key_integers(self.keys[vertices[~is_text]])).cast(columns.TEXT)
        both = pa.concat_arrays([numbers, text.take(vertices[is_text] - integers)])
        return both.take(np.argsort(np.argsort(is_text, kind="stable"))) if len(numbers) else both
