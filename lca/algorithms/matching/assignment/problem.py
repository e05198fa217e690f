"""An assignment as its solvers see it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose the edges with the largest total gain. An edge gains `units + (hash + 1) / 2^hash_bits`.

    With `most_pairs`, it also gains more than any change in those could make up for.
    """

    candidates: Adjacency
    """Every edge joins a bidder and an item, and both have a place."""
    is_bidder: Flags
    places: NDArray[np.int64]
    """For each vertex. None has more places than edges."""
    units: NDArray[np.int64]
    """For each entry, and below 2^60 in size."""
    hashes: NDArray[np.uint32]
    """For each entry."""
    most_pairs: bool

    @property
    def hash_bits(self) -> int:
        """So many that the hashes along any path add up to less than one unit."""
        return 32 + self.candidates.vertices.bit_length()
