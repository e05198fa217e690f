"""Whole matchings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.edge_set import EdgeSet
from lca.algorithms.matching.solvers.entries import find_entries
from lca.algorithms.solved import NOBODY, Flags, Named, Numbers, Solved
from lca.graphs.adjacency import Adjacency, pair_codes
from lca.graphs.oracle import Mark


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

    def vertices(self, vs: Numbers) -> tuple[Flags, Named]:
        partner = self.partner[vs]
        return partner != NOBODY, Named.at_most_one(partner)


@dataclass(frozen=True, eq=False)
class ScoredMatching(EdgeSet):
    """A vertex may have several partners, and a pinned pair need not be an edge."""

    adjacency: Adjacency
    in_order: NDArray[np.uint64]
    """The same pairs. Those of any one vertex are in the order in which its answer names them."""

    @classmethod
    def with_pins(cls, adjacency: Adjacency, chosen: NDArray[np.uint64]) -> Self:
        """`chosen` has the edges of each vertex in the view's order."""
        us, vs = adjacency.marked(Mark.PINNED)
        in_order = np.concatenate([pair_codes(us, vs), chosen], dtype=np.uint64)
        return cls(np.sort(in_order), adjacency, in_order)

    def weights(self) -> NDArray[np.float64]:
        entries = find_entries(self.adjacency, *self.elements())
        if len(self.adjacency.weights):
            return np.where(entries >= 0, self.adjacency.weights[entries], 0.0)
        return (entries >= 0).astype(np.float64)

    def vertices(self, vs: Numbers) -> tuple[Flags, Named]:
        starts, partners = self._partner_rows
        counts = starts[vs + 1] - starts[vs]
        named_before = np.cumsum(counts) - counts
        places = np.repeat(starts[vs] - named_before, counts) + np.arange(counts.sum())
        return counts > 0, Named(counts, partners[places])

    @cached_property
    def _partner_rows(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Where each vertex's partners start, and all partners."""
        ends = np.column_stack([self.in_order >> 32, self.in_order & 0xFFFFFFFF]).astype(np.int64)
        owners, others = ends.ravel(), ends[:, ::-1].ravel()
        starts = np.append(0, np.cumsum(np.bincount(owners, minlength=self.adjacency.vertices)))
        return starts, others[np.argsort(owners, kind="stable")]
