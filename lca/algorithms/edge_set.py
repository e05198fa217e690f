"""A whole solution that is any set of pairs, such as a forest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags, Numbers, Solved
from lca.graphs.adjacency import pair_codes


@dataclass(frozen=True, eq=False)
class EdgeSet(Solved):
    """`pairs` is sorted, and holds the `pair_codes` of the edges, each with its smaller vertex first."""

    pairs: NDArray[np.uint64]

    def elements(self) -> tuple[Numbers, ...]:
        return (self.pairs >> 32).astype(np.int64), (self.pairs & 0xFFFFFFFF).astype(np.int64)

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        asked = pair_codes(np.minimum(us, vs), np.maximum(us, vs))
        return np.asarray(self.pairs.searchsorted(asked, "right") > self.pairs.searchsorted(asked))
