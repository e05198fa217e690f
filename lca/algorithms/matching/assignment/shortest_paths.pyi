import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.problem import Problem
from lca.kernel.deadline import Deadline

def best_pairs(
    problem: Problem, prices: NDArray[np.float64], deadline: Deadline, most_visits: float = ...
) -> NDArray[np.uint64] | None:
    """The chosen edges, each with its smaller vertex in the high 32 bits. None if that takes too many visits.

    `prices` has a number of units for each vertex to start from: none negative, and 0 for a bidder.
    """
