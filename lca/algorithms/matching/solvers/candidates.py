"""What a scored matching may choose from, once the limits and the marks have had their say, and what it prefers."""

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.scored_parameters import Scored
from lca.algorithms.matching.solvers.edge_orders import EdgeOrder, weight_order
from lca.algorithms.matching.solvers.entries import find_entries
from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import Mark


def candidate_entries(adjacency: Adjacency, least: float, most: float) -> Flags | None:
    """For each entry, whether its edge has no mark and a weight within the limits. None if no rule applies."""
    if (least, most) == (-math.inf, math.inf) and not len(adjacency.mark_owners):
        return None
    allowed = np.ones(len(adjacency.neighbors), bool)
    weights = adjacency.weights if len(adjacency.weights) else 1.0
    allowed &= weights >= least
    allowed &= weights <= most
    marked = find_entries(adjacency, adjacency.mark_owners, adjacency.mark_others)
    allowed[marked[marked >= 0]] = False
    return allowed


def held_entries(adjacency: Adjacency, given: Scored) -> Flags | None:
    """For each entry, whether its edge is held. None if none is, or if the view does not mind."""
    if not (given.reads_holds() and len(adjacency.held_neighbors)):
        return None
    held = np.zeros(len(adjacency.neighbors), bool)
    # A solver or a report may have taken entries out of the rows.
    entries = find_entries(adjacency, adjacency.held_owners(), adjacency.held_neighbors)
    held[entries[entries >= 0]] = True
    return held


def merit_weights(adjacency: Adjacency, given: Scored) -> NDArray[np.float64]:
    """The entries' weights, better by the switching cost where held. The graph's own array if that changes none."""
    if (held := held_entries(adjacency, given)) is None:
        return adjacency.weights
    weights = adjacency.entry_weights().copy()
    weights[held] += given.switching_cost if given.prefer == "high" else -given.switching_cost
    return weights


def merit_order(adjacency: Adjacency, given: Scored) -> EdgeOrder:
    """The best merit first: the weight, negated where low is preferred, and more if the edge is held."""
    counted = dataclasses.replace(adjacency, weights=merit_weights(adjacency, given))
    return weight_order(counted, given.seed, given.prefer == "high")


def free_places(adjacency: Adjacency, given: Scored) -> NDArray[np.int64]:
    """Each vertex's own capacity, or else the view's, less its pins. No more than its edges could fill."""
    places = given.capacities(adjacency)
    np.subtract.at(places, adjacency.mark_owners[adjacency.mark_kinds == Mark.PINNED], 1)
    return np.clip(places, 0, adjacency.degrees())
