import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

class EdgeOrder:
    """The random order."""

    adjacency: Adjacency
    def __init__(self, adjacency: Adjacency, seed: int) -> None: ...
    def sorted(self, pairs: NDArray[np.uint64], deadline: Deadline) -> NDArray[np.uint64]:
        """These edges, each with its smaller vertex in the high 32 bits, in this order."""

class DegreeOrder(EdgeOrder): ...

def weight_order(adjacency: Adjacency, seed: int, prefer_high: bool) -> EdgeOrder:
    """Best weight first. Without weights, that is the random order."""
