import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.solvers.edge_orders import EdgeOrder
from lca.algorithms.solved import Flags, Numbers
from lca.kernel.deadline import Deadline

def greedy_pairs(
    order: EdgeOrder, deadline: Deadline, places: Numbers | None = None, allowed: Flags | None = None
) -> NDArray[np.uint64]:
    """The kept edges, each with its smaller vertex in the high 32 bits. Those of any one vertex are in order.

    `places` has a number below 2^32 for each vertex, and is 1 by default. `allowed` has a flag for each entry.
    """

def greedy_partners(order: EdgeOrder, deadline: Deadline) -> NDArray[np.uint32]:
    """Each vertex's partner, or `NOBODY`."""
