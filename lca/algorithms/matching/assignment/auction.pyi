import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def guess_prices(
    candidates: Adjacency,
    gains: NDArray[np.float64],
    is_bidder: Flags,
    places: NDArray[np.int64],
    least_margin: float,
    deadline: Deadline,
) -> NDArray[np.float64]:
    """For each vertex: 0 for a bidder, and for an item a price between 0 and the largest of the entries' gains.

    Both ends of every edge have a place.
    """
