import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency

def packed_sizes(adjacency: Adjacency) -> NDArray[np.int64]:
    """The bytes of each vertex's row."""

def pack_rows(adjacency: Adjacency, vertices: NDArray[np.int64], size: int) -> NDArray[np.uint8]:
    """These vertices' rows end to end, which take `size` bytes."""

def unpack_rows(packed: bytearray, vertices: int) -> Adjacency:
    """The graph whose rows these are, in any order."""
