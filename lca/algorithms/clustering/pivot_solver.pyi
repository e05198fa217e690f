import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def pivots(adjacency: Adjacency, seed: int, deadline: Deadline) -> NDArray[np.uint32]:
    """Each vertex's pivot. The vertices that are their own pivot are the greedy independent set."""
