from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

class Trees(NamedTuple):
    """Each tree starts at its component's first vertex. `level_edge` is the first edge found within one depth."""

    components: int
    component: NDArray[np.uint32]
    parent: NDArray[np.uint32]
    depth: NDArray[np.uint32]
    level_edge: tuple[int, int] | None

def breadth_first_trees(adjacency: Adjacency, deadline: Deadline) -> Trees: ...
