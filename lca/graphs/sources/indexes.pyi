from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.graphs.ranking import Ranking
from lca.graphs.sources.checksums import Checksums
from lca.graphs.workspace import Workspace

class Index(NamedTuple):
    """An adjacency's `neighbors` with each row in the order of `ranking`.

    `weights` runs beside them if the ranking reads weights and the graph has any, and is empty otherwise.
    """

    ranking: Ranking
    neighbors: NDArray[np.uint32]
    weights: NDArray[np.float64]
    checksums: Checksums | None = None

def build_index(adjacency: Adjacency, ranking: Ranking, workspace: Workspace = ...) -> Index: ...
