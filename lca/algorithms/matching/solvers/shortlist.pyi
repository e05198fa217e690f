import numpy as np
from numpy.typing import NDArray

from lca.kernel.pace import Pace

class Shortlist:
    def __init__(self, keys: NDArray[np.uint64], length: int, memory: int, pace: Pace) -> None: ...
