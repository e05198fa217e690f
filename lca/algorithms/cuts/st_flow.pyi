import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def source_side(
    adjacency: Adjacency, s: int, t: int, price: int, capacity: int, deadline: Deadline
) -> NDArray[np.bool_]:
    """All but the smallest set T, with t and without s, that minimises capacity * cut(T) + price * |T|."""
