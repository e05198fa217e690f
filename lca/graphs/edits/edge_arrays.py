"""Very many edges, held as arrays: those that go when hubs are removed."""

import base64
from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.labels import Edge

# How many edges at a time become Python objects, when something goes through all of them.
BLOCK = 2**14


class EdgeArrays(Sequence[Edge]):
    """Reads as a list of pairs. Each row of `ends` has two positions in `labels`."""

    def __init__(self, labels: columns.Column, ends: NDArray[np.uint32]) -> None:
        self.labels, self.ends = labels, ends

    def __len__(self) -> int:
        return len(self.ends)

    @overload
    def __getitem__(self, at: int) -> Edge: ...
    @overload
    def __getitem__(self, at: slice) -> list[Edge]: ...
    def __getitem__(self, at: int | slice) -> Edge | list[Edge]:
        ends = columns.to_labels(self.labels.take(self.ends[at].ravel()))
        pairs = list(zip(ends[::2], ends[1::2], strict=True))
        return pairs if isinstance(at, slice) else pairs[0]

    def __iter__(self) -> Iterator[Edge]:
        for start in range(0, len(self), BLOCK):
            yield from self[start : start + BLOCK]

    @classmethod
    def of(cls, pairs: Sequence[Sequence[Any]]) -> "EdgeArrays":
        """From items that start with two labels."""
        labels = columns.column([v for pair in pairs for v in pair[:2]])
        return cls(labels, np.arange(len(labels), dtype=np.uint32).reshape(-1, 2))

    @classmethod
    def joined(cls, parts: Sequence["EdgeArrays"]) -> "EdgeArrays":
        starts = np.cumsum([0, *(len(part.labels) for part in parts[:-1])], dtype=np.uint32)
        ends = np.concatenate([part.ends + start for part, start in zip(parts, starts, strict=True)])
        return cls(columns.concatenate(part.labels for part in parts), ends)

    def hashes(self) -> NDArray[np.uint64]:
        """Equal for equal edges."""
        keys = columns.keys(self.labels)[0]
        return keys[self.ends[:, 0]] ^ keys[self.ends[:, 1]]

    def where(self, chosen: NDArray[np.bool_]) -> "EdgeArrays":
        return EdgeArrays(self.labels, self.ends[chosen])

    def to_json(self) -> dict[str, Any]:
        """Part of the store's format."""
        ends = base64.b64encode(np.ascontiguousarray(self.ends, "<u4").data).decode()
        return {"labels": columns.to_labels(self.labels), "ends": ends}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "EdgeArrays":
        ends = np.frombuffer(base64.b64decode(stored["ends"]), "<u4")
        return cls(columns.column(stored["labels"]), ends.reshape(-1, 2))
