import numpy as np
from numpy.typing import NDArray

def sort_with_weights(pairs: NDArray[np.uint64], weights: NDArray[np.float64]) -> None:
    """In place. Each weight stays beside its pair."""
