import numpy as np
from numpy.typing import NDArray

from lca.graphs.workspace import Workspace

def pair_up(us: NDArray[np.uint32], vs: NDArray[np.uint32]) -> NDArray[np.uint64]:
    """`us` and `vs` have the same length."""

def mark_ends(pairs: NDArray[np.uint64], present: NDArray[np.uint8]) -> None:
    """Set `present[v]` for each vertex v of a pair."""

def renumber(pairs: NDArray[np.uint64], numbers: NDArray[np.uint32]) -> None:
    """Replace each vertex v by `numbers[v]`, in place."""

def fill_rows(
    pairs: NDArray[np.uint64], weights: NDArray[np.float64] | None, vertices: int, workspace: Workspace
) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[np.float64] | None]:
    """The offsets, neighbours and weights for sorted, distinct pairs without self-loops."""
