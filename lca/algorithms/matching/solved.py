"""A whole matching."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import NOBODY, Flags, Named, Numbers, Solved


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
