"""A whole solution that is any set of pairs, such as a forest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags, Numbers, Solved


@dataclass(frozen=True, eq=False)
class EdgeSet(Solved):
    """`pairs` is sorted, and holds each edge with its smaller vertex in the high 32 bits."""

    pairs: NDArray[np.uint64]

    def elements(self) -> tuple[Numbers, ...]:
        return (self.pairs >> 32).astype(np.int64), (self.pairs & 0xFFFFFFFF).astype(np.int64)

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        us, vs = us.astype(np.uint64), vs.astype(np.uint64)
        asked = np.minimum(us, vs) << 32 | np.maximum(us, vs)
        return np.asarray(self.pairs.searchsorted(asked, "right") > self.pairs.searchsorted(asked))
