import numpy as np
from numpy.typing import NDArray

from lca.kernel.deadline import DeadlineTimer

class LowestPaths:
    def __init__(self, keys: NDArray[np.uint64], length: int, memory: int, timer: DeadlineTimer) -> None: ...
