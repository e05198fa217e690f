import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Numbers
from lca.graphs.adjacency import Adjacency

def find_entries(adjacency: Adjacency, owners: Numbers, others: Numbers) -> NDArray[np.int64]:
    """For each pair, the place in `neighbors` where the owner's row holds the other, or -1 if it is no edge."""
