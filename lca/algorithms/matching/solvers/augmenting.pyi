import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def augmented_partners(
    adjacency: Adjacency, seed: int, phases: int, deadline: Deadline, memory: int = ..., by_degree: bool = False
) -> NDArray[np.uint32]:
    """Each vertex's partner after these phases, or `NOBODY`.

    About `memory` bytes hold paths. Less may take longer, and never changes the answer. `by_degree` orders phase 1.
    """
