import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

UNBOUNDED: np.void
"""A price at which no edge is worth choosing."""

def common_divisor(units: NDArray[np.int64]) -> int:
    """The greatest, or 1 if all are 0."""

def entry_hashes(candidates: Adjacency, seed: int, deadline: Deadline) -> NDArray[np.uint32]:
    """The top half of each entry's rank."""

def exact_prices(
    guesses: NDArray[np.float64], divisor: int, hash_bits: int, lacks: NDArray[np.int64]
) -> NDArray[np.void]:
    """From prices in which 1 stands for `divisor` units, and 2^-hash_bits for 1 of a hash. Less the gain of `lacks`."""
