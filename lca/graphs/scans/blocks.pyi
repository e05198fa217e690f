import numpy as np
from numpy.typing import NDArray

from lca.graphs.oracle import GraphOracle

class Positions:
    """Finds a vertex's position in label order from its key. `keys` are in that order."""

    def __init__(self, keys: NDArray[np.uint64]) -> None: ...
    def of(self, keys: NDArray[np.uint64]) -> NDArray[np.uint32]:
        """A key that is no vertex's gets a position past the last."""

def measure_rows(graph: GraphOracle, vertices: NDArray[np.uint64]) -> tuple[NDArray[np.int64], int]:
    """The degrees, and the most positions that a row has. Here and below, the rows must have been fetched."""

def read_rows(
    graph: GraphOracle, vertices: NDArray[np.uint64], by_key: bool
) -> tuple[NDArray[np.int64], NDArray[np.uint64], NDArray[np.float64]]:
    """The degrees, and row after row, the id or the key of each neighbour and the weight of the edge to it."""

def read_attributes(graph: GraphOracle, vertices: NDArray[np.uint64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each vertex's own capacity, or -1, and how many marked pairs it is in."""
