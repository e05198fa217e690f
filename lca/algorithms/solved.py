"""Whole solutions, in the vertex numbers of the `Adjacency` that was solved."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.errors import UnsupportedError

NOBODY = 2**32 - 1

Numbers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def total_weight(weights: NDArray[np.float64]) -> float:
    """Rounded once, so that it does not depend on their order."""
    try:
        return math.fsum(weights.tolist())
    except OverflowError:
        return float(np.sum(weights / len(weights))) * len(weights)


class Named(NamedTuple):
    """The vertices that some answers name: the first `counts[0]` of `vertices` for the first answer, and so on."""

    counts: NDArray[np.int64]
    vertices: Numbers

    @classmethod
    def at_most_one(cls, each: Numbers) -> "Named":
        """From a vertex, or `NOBODY`, for each answer."""
        somebody = each != NOBODY
        return cls(somebody.astype(np.int64), each[somebody].astype(np.int64))


class Solved(ABC):
    @abstractmethod
    def elements(self) -> tuple[Numbers, ...]:
        """One column for vertices, and two for edges or (vertex, cluster) pairs. Sorted."""

    def size(self) -> int:
        """How many pairs, vertices or clusters it has."""
        return len(self.elements()[0])

    def weights(self) -> NDArray[np.float64] | None:
        """The weight of each element, where the algorithm chooses by weight."""
        return None

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        """`member` for each pair. The caller makes sure that the pairs are edges."""
        raise UnsupportedError("this algorithm does not answer for an edge. Ask about a vertex.")

    def vertices(self, vs: Numbers) -> tuple[Flags, Named]:
        """`member` for each vertex, and the vertices that the fields of its answer name."""
        raise UnsupportedError("this algorithm does not answer for a vertex. Ask about an edge.")


@dataclass(frozen=True, eq=False)
class VertexSet(Solved):
    member: Flags

    def elements(self) -> tuple[Numbers, ...]:
        return (np.flatnonzero(self.member),)

    def vertices(self, vs: Numbers) -> tuple[Flags, Named]:
        return self.member[vs], Named(np.zeros(len(vs), np.int64), np.empty(0, np.int64))
