import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.guesses import RoughProblem
from lca.kernel.deadline import Deadline

def guess_prices(
    rough: RoughProblem, one_way: bool, deadline: Deadline
) -> tuple[NDArray[np.float64], NDArray[np.uint32]]:
    """For each vertex, its price and how many of its places the auction filled."""
