import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

class CutSampler:
    """Draws among the cuts of `smallest` to `limit` edges of a connected graph, whose minimum cut is `smallest`.

    A side's noise comes from the exclusive or of its vertices' `hashes`. `order` changes the speed, and never the cut.
    """

    def __init__(
        self,
        adjacency: Adjacency,
        order: NDArray[np.uint32],
        hashes: NDArray[np.uint64],
        alpha: float,
        smallest: int,
        limit: int,
        deadline: Deadline,
        memory: int = ...,
    ) -> None: ...
    @property
    def minimum_cuts(self) -> int: ...
    def drawn_side(self) -> NDArray[np.bool_]:
        """One of the drawn cut's two sides."""

def vertex_ranks(adjacency: Adjacency, seed: int, tag: int) -> NDArray[np.uint64]: ...
