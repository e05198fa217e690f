import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency

class EdgeList:
    @property
    def count(self) -> int:
        """Of all the edges, kept or not."""

    @property
    def ends(self) -> NDArray[np.uint32]:
        """Two columns, sorted, with the smaller vertex first."""

    @property
    def weights(self) -> NDArray[np.float64]: ...

def differing_edges(
    old_graph: Adjacency, new_graph: Adjacency, renumbered: NDArray[np.uint32], most: int
) -> tuple[EdgeList, EdgeList, EdgeList]:
    """The added, the removed and the reweighted edges. The removed have the old numbers and weights, the rest the new.

    `renumbered` is what `new_numbers` gives.
    """
