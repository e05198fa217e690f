import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import DeadlineTimer

class AlternatingForest:
    def __init__(self, adjacency: Adjacency, partner: NDArray[np.uint32], timer: DeadlineTimer) -> None: ...
