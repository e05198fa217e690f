import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.network import Network
from lca.kernel.deadline import Deadline

NO_MARGIN: int

class Losses:
    def __init__(
        self,
        network: Network,
        us: NDArray[np.uint32],
        vs: NDArray[np.uint32],
        to_limits: NDArray[np.float64],
        most_visits: int,
        deadline: Deadline,
    ) -> None:
        """For these chosen pairs of a solved network, which nothing else may use afterwards.

        A pair's margin is its loss, or its number of `to_limits` if that is less. Both are in whole units.
        """

    def first_below(self, at: int, bound: int) -> tuple[int, int | None] | None:
        """The position and the margin of the first pair from `at` on whose margin is below the bound.

        It also stops at a pair whose search needs more than `most_visits`, and gives None as its margin.
        """

    def entering(self, at: int, bound: int) -> list[tuple[int, int]] | None:
        """The pairs that would be chosen if this one were forbidden.

        None if the loss is not below the bound, or the search needs more than `most_visits`.
        """
