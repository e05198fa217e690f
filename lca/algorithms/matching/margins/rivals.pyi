import numpy as np
from numpy.typing import NDArray

from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def rival_merits(
    adjacency: Adjacency,
    seed: int,
    places: NDArray[np.int64],
    chosen: tuple[NDArray[np.int64], NDArray[np.int64]],
    chosen_merits: NDArray[np.float64],
    weights: NDArray[np.float64],
    sign: float,
    allowed: Flags | None,
    limit: int,
    deadline: Deadline,
) -> NDArray[np.float64]:
    """For each vertex, the best merit of an edge that only its own lack of room kept out, or minus infinity.

    One that cannot give any of the `limit` smallest margins may be left out.

    `chosen` has the ends of the chosen edges, without the pins, and those of any one vertex in order. An entry's merit
    is `sign` times its item of `weights`, which is empty if all are 1. `allowed` flags the entries of the candidates.
    """
