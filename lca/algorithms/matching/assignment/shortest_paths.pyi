import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.network import Network
from lca.kernel.deadline import Deadline

class Searcher:
    def __init__(self, network: Network, deadline: Deadline, most_visits: float = ...) -> None:
        """The network must get no new vertex while this is in use."""

    def expect_arcs(self, count: int) -> None:
        """Take the memory for so many at once, which is quicker."""

    def mend_all(self, roots: NDArray[np.uint32]) -> bool:
        """Mend those of these vertices that are out of balance, in this order. False if the visits run out."""
