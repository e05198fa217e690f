"""What a scored matching may choose from, once the limits and the marks have had their say."""

import math

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.scored_parameters import Scored
from lca.algorithms.matching.solvers.entries import find_entries
from lca.algorithms.solved import Flags
from lca.graphs.adjacency import NO_CAPACITY, Adjacency
from lca.graphs.oracle import Mark


def candidate_entries(adjacency: Adjacency, given: Scored) -> Flags | None:
    """For each entry, whether its edge has no mark and a weight within the limits. None if no rule applies."""
    least, most = given.limits()
    if (least, most) == (-math.inf, math.inf) and not len(adjacency.mark_owners):
        return None
    allowed = np.ones(len(adjacency.neighbors), bool)
    weights = adjacency.weights if len(adjacency.weights) else 1.0
    allowed &= weights >= least
    allowed &= weights <= most
    marked = find_entries(adjacency, adjacency.mark_owners, adjacency.mark_others)
    allowed[marked[marked >= 0]] = False
    return allowed


def free_places(adjacency: Adjacency, given: Scored) -> NDArray[np.int64]:
    """Each vertex's own capacity, or else the view's, less its pins. No more than its edges could fill."""
    places = given.capacities(adjacency)
    if len(adjacency.capacities):
        places = np.where(adjacency.capacities == NO_CAPACITY, places, adjacency.capacities)
    np.subtract.at(places, adjacency.mark_owners[adjacency.mark_kinds == Mark.PINNED], 1)
    return np.clip(places, 0, adjacency.degrees())
