from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

MOST_PLACES: int
MOST_NEED: int
PRICE: np.dtype[np.void]
"""An exact price, which only the kernel reads. Zeroed, it is 0."""

class Journal(NamedTuple):
    vertices: bytearray
    pairs: bytearray

class Pair(NamedTuple):
    """An edge or a marked pair, as one of its ends sees it."""

    other: int
    weight: float | None
    """None if it is no edge."""
    mark: int
    held: bool
    member: bool
    """Whether it is chosen or pinned."""

class Network:
    def __init__(
        self,
        adjacency: Adjacency,
        given: Assignment,
        places: NDArray[np.int64],
        needs: NDArray[np.int64],
        sides: Flags,
        deadline: Deadline,
    ) -> None:
        """With the adjacency's vertex numbers. No edge is chosen, and every price is 0."""

    @property
    def size(self) -> int:
        """How many vertices have a number."""

    @property
    def nbytes(self) -> int: ...
    def add_number(self, key: int, places: int, need: int) -> int:
        """For a label that has none. It is no vertex until a delta adds it, and no journal takes the number back."""

    def open_journal(self) -> None: ...
    def close_journal(self) -> Journal: ...
    def swap(self, journal: Journal) -> None: ...
    def moves(self) -> list[tuple[int, int, float | None, float | None]]:
        """The pairs of the open journal whose weight in the solution has changed: before and after, or None outside."""

    def exists(self, v: int) -> bool: ...
    def places(self, v: int) -> int:
        """Its capacity less its pins."""

    def need(self, v: int) -> int:
        """Its minimum less its pins."""

    def taken(self, v: int) -> int:
        """How many partners it has besides its pins."""

    def pair(self, u: int, v: int) -> Pair | None: ...
    def pairs(self, v: int) -> list[Pair]: ...
    def partners(self, v: int) -> tuple[list[tuple[int, float]], list[tuple[int, float]]]:
        """Its pins, and then its other partners from the best merit on. Each comes with the pair's weight."""

    def chosen_pairs(self) -> NDArray[np.uint64]:
        """Sorted, each with its smaller vertex in the high 32 bits."""

    def prices(self) -> NDArray[np.void]: ...
    def set_prices(self, prices: NDArray[np.void]) -> None: ...
    def choose(self, pairs: NDArray[np.uint64]) -> None:
        """Candidates that are not chosen, in the form of `chosen_pairs`."""
