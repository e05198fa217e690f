import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def greedy_partners(adjacency: Adjacency, seed: int, deadline: Deadline) -> NDArray[np.uint32]:
    """Each vertex's partner, or `NOBODY`."""
