import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def entry_units(candidates: Adjacency, prefer_high: bool) -> NDArray[np.int64]:
    """Each entry's weight in whole billionths, over their greatest common divisor. Negated if low is preferred."""

def entry_hashes(candidates: Adjacency, seed: int, deadline: Deadline) -> NDArray[np.uint32]:
    """The top half of each entry's rank."""
