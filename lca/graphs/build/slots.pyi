import numpy as np
from numpy.typing import NDArray

def fill_slots(keys: NDArray[np.uint64]) -> tuple[NDArray[np.uint32], tuple[int, int] | None]:
    """The table, and the first two vertices that share a key if there are any."""
