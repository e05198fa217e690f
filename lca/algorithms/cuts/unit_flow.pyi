import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def connectivity(adjacency: Adjacency, order: NDArray[np.uint32], deadline: Deadline) -> int:
    """The size of a minimum cut of a connected graph: the least flow from a vertex to all those before it."""
