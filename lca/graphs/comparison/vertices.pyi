import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency

ABSENT: int

def new_numbers(old_graph: Adjacency, new_graph: Adjacency) -> NDArray[np.uint32]:
    """For each old vertex, its number in the new graph, or `ABSENT`."""
