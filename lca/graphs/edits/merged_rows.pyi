import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.graphs.workspace import Workspace

def merge_rows(
    base: Adjacency,
    dropped: NDArray[np.uint64],
    numbers: NDArray[np.uint32],
    added: NDArray[np.uint64],
    added_weights: NDArray[np.float64],
    workspace: Workspace,
) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[np.float64]]:
    """The offsets, neighbours and weights of the base without the entries `dropped`, and with those `added`.

    Both are sorted codes: `dropped` in the base's numbers, and `added` in the new ones. `numbers` gives each vertex
    its new number, or 2^32 - 1 if it goes, and keeps the order of the base's. No value in the base's `neighbors` or
    `weights` is trusted, so those two may be mapped from a file that changes.
    """
