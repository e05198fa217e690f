import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.solvers.blossoms import AlternatingForest
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import DeadlineTimer

class LevelSearch(AlternatingForest):
    def __init__(
        self, adjacency: Adjacency, partner: NDArray[np.uint32], timer: DeadlineTimer, phases: int
    ) -> None: ...
