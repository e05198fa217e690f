import numpy as np
from numpy.typing import NDArray

from lca.graphs.oracle import GraphOracle

def measure_rows(graph: GraphOracle, vertices: NDArray[np.uint64]) -> tuple[NDArray[np.int64], int]:
    """The degrees, and the most positions that a row has."""

def read_rows(
    graph: GraphOracle, vertices: NDArray[np.uint64]
) -> tuple[NDArray[np.int64], NDArray[np.uint64], NDArray[np.float64]]:
    """The degrees, and row after row, the id of each neighbour and the weight of the edge to it."""

def read_attributes(graph: GraphOracle, vertices: NDArray[np.uint64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each vertex's own capacity, or -1, and how many marked pairs it is in."""

def read_held(graph: GraphOracle, vertices: NDArray[np.uint64]) -> tuple[NDArray[np.int64], NDArray[np.uint64]]:
    """How many held edges each vertex has, and vertex after vertex, the ids of their other ends."""
