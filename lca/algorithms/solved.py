"""SolvedGraph solutions, in the vertex numbers of the `Adjacency` that was solved."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca.errors import UnsupportedError

NOBODY = 2**32 - 1

Numbers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


class Solved(ABC):
    @abstractmethod
    def elements(self) -> tuple[Numbers, ...]:
        """One column for vertices, and two for edges or (vertex, cluster) pairs. Sorted."""

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        """`member` for each pair. The caller makes sure that the pairs are edges."""
        raise UnsupportedError("this algorithm does not answer for an edge. Ask about a vertex.")

    def vertices(self, vs: Numbers) -> tuple[Flags, NDArray[np.int64] | None]:
        """`member` for each vertex, and its partner (-1 for none) or cluster where the solution has those."""
        raise UnsupportedError("this algorithm does not answer for a vertex. Ask about an edge.")


@dataclass(frozen=True, eq=False)
class Matching(Solved):
    partner: NDArray[np.uint32]

    def __len__(self) -> int:
        return int(np.count_nonzero(self.partner != NOBODY)) // 2

    def elements(self) -> tuple[Numbers, ...]:
        us = np.flatnonzero((self.partner != NOBODY) & (self.partner > np.arange(len(self.partner), dtype=np.uint32)))
        return us, self.partner[us].astype(np.int64)

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        return np.asarray(self.partner[us] == vs)

    def vertices(self, vs: Numbers) -> tuple[Flags, NDArray[np.int64]]:
        partner = self.partner[vs].astype(np.int64)
        matched = partner != NOBODY
        return matched, np.where(matched, partner, -1)


@dataclass(frozen=True, eq=False)
class Forest(Solved):
    """`pairs` is sorted, and holds each edge with its smaller vertex in the high 32 bits."""

    pairs: NDArray[np.uint64]

    def elements(self) -> tuple[Numbers, ...]:
        return (self.pairs >> 32).astype(np.int64), (self.pairs & 0xFFFFFFFF).astype(np.int64)

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        us, vs = us.astype(np.uint64), vs.astype(np.uint64)
        asked = np.minimum(us, vs) << 32 | np.maximum(us, vs)
        return np.asarray(self.pairs.searchsorted(asked, "right") > self.pairs.searchsorted(asked))


@dataclass(frozen=True, eq=False)
class VertexSet(Solved):
    member: Flags

    def elements(self) -> tuple[Numbers, ...]:
        return (np.flatnonzero(self.member),)

    def vertices(self, vs: Numbers) -> tuple[Flags, None]:
        return self.member[vs], None


class Cut(VertexSet):
    """One side of a cut. An edge is a member if it crosses."""

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        return self.member[us] ^ self.member[vs]


@dataclass(frozen=True, eq=False)
class Clustering(Solved):
    pivot: NDArray[np.uint32]

    def elements(self) -> tuple[Numbers, ...]:
        return np.arange(len(self.pivot)), self.pivot.astype(np.int64)

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        return np.asarray(self.pivot[us] == self.pivot[vs])

    def vertices(self, vs: Numbers) -> tuple[Flags, NDArray[np.int64]]:
        pivot = self.pivot[vs]
        return pivot == vs, pivot.astype(np.int64)
