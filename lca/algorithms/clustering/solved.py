"""A whole clustering."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags, Named, Numbers, Solved


@dataclass(frozen=True, eq=False)
class Clustering(Solved):
    cluster: NDArray[np.uint32]
    """For each vertex, the member that its cluster is named after."""

    def elements(self) -> tuple[Numbers, ...]:
        return np.arange(len(self.cluster)), self.cluster.astype(np.int64)

    def size(self) -> int:
        return int(np.count_nonzero(self.cluster == np.arange(len(self.cluster))))

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        return np.asarray(self.cluster[us] == self.cluster[vs])

    def vertices(self, vs: Numbers) -> tuple[Flags, Named]:
        cluster = self.cluster[vs]
        return cluster == vs, Named.at_most_one(cluster)
