import numpy as np
from numpy.typing import NDArray

from lca.algorithms.clustering.scored.rows import Average
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def average_clusters(adjacency: Adjacency, given: Average, deadline: Deadline) -> NDArray[np.uint32]:
    """For each vertex, the oldest member of its cluster."""
