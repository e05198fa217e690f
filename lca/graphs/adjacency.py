"""A whole graph as flat arrays: what a load makes, a store keeps and a solver reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.graphs.oracle import Mark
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
# Formats 2 and 3 added these. One that is empty is not stored.
ATTRIBUTE_ARRAYS = (
    "mark_owners",
    "mark_others",
    "mark_kinds",
    "capacities",
    "arrivals",
    "held_offsets",
    "held_neighbors",
)
NO_CAPACITY = -1

Integers = NDArray[np.integer[Any]]


def pair_codes(firsts: Integers, seconds: Integers) -> NDArray[np.uint64]:
    """One number for each pair of vertex numbers, with the first in its high half, so they sort as the pairs do."""
    codes = firsts.astype(np.uint64)
    codes <<= 32
    np.bitwise_or(codes, seconds, out=codes, dtype=np.uint64, casting="unsafe")
    return codes


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Vertices are numbered 0 to n - 1 in label order, so one graph has exactly one set of arrays.

    The row of vertex v is `neighbors[offsets[v]:offsets[v + 1]]`, ascending. `weights` runs beside `neighbors`, and
    is empty when every weight is 1. The integer labels come first and are recovered from `keys`; the rest are in
    `text`. `slots` is a hash table from key to vertex, empty when the labels are consecutive integers.

    Each marked pair is in the three `mark_` arrays twice, once from each end, sorted by owner and then by other.
    `capacities` and `arrivals` have an item for each vertex, or are empty when no vertex has a capacity, or an arrival
    above 0. Arrivals take 32 bits each, unless one needs 64.

    The held edges are rows of their own, in `held_offsets` and `held_neighbors`, which are empty when there are none.
    They are apart from the marks, so only a view that asks for them pays for them. A held edge has no mark.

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
    mark_owners: NDArray[np.uint32] = field(default_factory=lambda: np.empty(0, np.uint32))
    mark_others: NDArray[np.uint32] = field(default_factory=lambda: np.empty(0, np.uint32))
    mark_kinds: NDArray[np.uint8] = field(default_factory=lambda: np.empty(0, np.uint8))
    capacities: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    arrivals: Integers = field(default_factory=lambda: np.empty(0, np.uint32))
    held_offsets: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    held_neighbors: NDArray[np.uint32] = field(default_factory=lambda: np.empty(0, np.uint32))

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]], checksums: Checksums | None = None) -> "Adjacency":
        return cls(**arrays, checksums=checksums)

    def arrays(self) -> dict[str, NDArray[Any]]:
        """What a store keeps."""
        used = [name for name in ATTRIBUTE_ARRAYS if len(getattr(self, name))]
        return {name: getattr(self, name) for name in (*ARRAY_TYPES, *used)}

    @property
    def has_attributes(self) -> bool:
        """Whether it has any marks, capacities, arrivals or held edges."""
        return len(self.arrays()) > len(ARRAY_TYPES)

    def with_attributes(
        self,
        *,
        marks: tuple[Integers, Integers, Integers] | None = None,
        capacities: Integers | None = None,
        arrivals: Integers | None = None,
        held: tuple[Integers, Integers] | None = None,
    ) -> "Adjacency":
        """The same rows, with other attributes in the place of those that are given.

        `marks` are two ends and a `Mark` for each pair, once, in any order, and `held` are the two ends of each
        held edge likewise. The others have an item for each vertex.
        """
        changes: dict[str, Any] = {}
        if marks is not None:
            us, vs, kinds = marks
            owners, others = np.concatenate([us, vs]).astype(np.uint32), np.concatenate([vs, us]).astype(np.uint32)
            order = np.lexsort((others, owners))
            changes |= {"mark_owners": owners[order], "mark_others": others[order]}
            changes["mark_kinds"] = np.tile(kinds, 2).astype(np.uint8)[order]
        if capacities is not None:
            any_given = (capacities != NO_CAPACITY).any()
            changes["capacities"] = capacities.astype(np.int64) if any_given else np.empty(0, np.int64)
        if arrivals is not None:
            latest = int(arrivals.max(initial=0))
            kind = np.uint32 if latest < 2**32 else np.int64
            changes["arrivals"] = arrivals.astype(kind) if latest else np.empty(0, np.uint32)
        if held is not None:
            codes = np.sort(np.concatenate([pair_codes(*held), pair_codes(*held[::-1])]))
            row_starts = np.arange(self.vertices + 1 if len(codes) else 0, dtype=np.uint64) << np.uint64(32)
            changes |= {"held_offsets": codes.searchsorted(row_starts), "held_neighbors": codes.astype(np.uint32)}
        return replace(self.verified(), checksums=None, **changes)

    def with_entries(self, kept: NDArray[np.bool_] | None) -> "Adjacency":
        """For a solver: the rows with only these entries, or all. A held pair stays, though it may be no edge now."""
        if kept is None:
            return self
        kept_before = np.zeros(len(kept) + 1, np.int64)
        np.cumsum(kept, out=kept_before[1:])
        return replace(
            self.verified(),
            offsets=kept_before[self.offsets],
            neighbors=self.neighbors[kept],
            weights=self.weights[kept] if len(self.weights) else self.weights,
            checksums=None,
        )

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

    def entry_weights(self) -> NDArray[np.float64]:
        """The weight beside each entry of `neighbors`, even when all are 1."""
        return self.weights if len(self.weights) else np.ones(len(self.neighbors))

    def edge_weights(self) -> NDArray[np.float64]:
        """The weight of each edge of `ends`."""
        return self.weights[self.owners() < self.neighbors] if len(self.weights) else np.ones(self.edges)

    def marks(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint8]]:
        """Each marked pair once, with the smaller vertex first, sorted, and its `Mark`."""
        forward = self.mark_owners < self.mark_others
        return self.mark_owners[forward], self.mark_others[forward], self.mark_kinds[forward]

    def marked(self, kind: Mark | int) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """The pairs of `marks` that have this one."""
        us, vs, kinds = self.marks()
        return us[kinds == kind], vs[kinds == kind]

    def held_owners(self) -> NDArray[np.uint32]:
        """For each entry of `held_neighbors`, the vertex whose row it is in."""
        counts = np.diff(self.held_offsets)
        return np.repeat(np.arange(len(counts), dtype=np.uint32), counts)

    def held(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """Each held edge once, with the smaller vertex first, sorted."""
        owners = self.held_owners()
        forward = owners < self.held_neighbors
        return owners[forward], self.held_neighbors[forward]

    def all_capacities(self) -> NDArray[np.int64]:
        """A new array with each vertex's own capacity, or `NO_CAPACITY`."""
        return self.capacities.copy() if len(self.capacities) else np.full(self.vertices, NO_CAPACITY, np.int64)

    def all_arrivals(self) -> NDArray[np.int64]:
        """A new array with each vertex's arrival."""
        return self.arrivals.astype(np.int64) if len(self.arrivals) else np.zeros(self.vertices, np.int64)

    def labels(self, vertices: Integers | None = None) -> columns.Column:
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
