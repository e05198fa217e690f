import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def best_pairs(
    candidates: Adjacency,
    is_bidder: Flags,
    places: NDArray[np.int64],
    seed: int,
    prefer_high: bool,
    most_pairs: bool,
    deadline: Deadline,
) -> NDArray[np.uint64]:
    """The chosen edges, each with its smaller vertex in the high 32 bits.

    Every edge has one bidder and a weight within ±10^9, and no vertex has more places than edges.
    """
