import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def components(adjacency: Adjacency, min_weight: float, deadline: Deadline) -> NDArray[np.uint32]:
    """For each vertex, the oldest member of its component."""
