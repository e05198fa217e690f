from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lca.graphs.workspace import Workspace

def merge_runs(
    pairs: NDArray[np.uint64], weights: NDArray[np.float64] | None, length: int, workspace: Workspace
) -> tuple[NDArray[np.uint64], NDArray[np.float64] | None]:
    """Sorted copies. `pairs` is a row of sorted runs of this length, of which the last may be shorter."""

def merge_repeats(
    pairs: NDArray[np.uint64], weights: NDArray[np.float64] | None, repeats: Literal["min", "max", "sum"]
) -> tuple[int, int]:
    """Move the distinct ones of sorted pairs to the front, each with one weight.

    Gives how many there are, and how many of them had weights that differed. A sum that is too large is infinite.
    """
