from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

class SearchTrees(NamedTuple):
    components: int  # How many there are.
    component: NDArray[np.uint32]  # For each vertex, the number of its tree.
    parent: NDArray[np.uint32]  # For each vertex, the one from which it was reached. NOBODY for a root.
    depth: NDArray[np.uint32]  # For each vertex, its distance from the root.
    odd_edge: tuple[int, int] | None  # The first edge found within one depth. It closes an odd cycle.

def breadth_first_trees(adjacency: Adjacency, deadline: Deadline) -> SearchTrees: ...
