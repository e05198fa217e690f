import numpy as np
from numpy.typing import NDArray

from lca.algorithms.close_calls import CloseCall
from lca.algorithms.clustering.scored.rows import Average
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def closest_merges(
    adjacency: Adjacency, cluster: NDArray[np.uint32], given: Average, limit: int, deadline: Deadline
) -> list[CloseCall]:
    """`cluster` is what `average_clusters` gave for this graph and these parameters."""
