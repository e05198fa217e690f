import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.sources.checksums import Checksums

class ArrayGraph(GraphOracle):
    """The oracle over an `Adjacency`, whose vertex numbers are its ids. With `index`, rows come in that order."""

    def __init__(
        self, adjacency: Adjacency, index: NDArray[np.uint32] | None = None, index_checksums: Checksums | None = None
    ) -> None: ...

def build_index(adjacency: Adjacency, ranking: Ranking) -> NDArray[np.uint32]:
    """`adjacency.neighbors` with each row in rank order."""
