"""`optimal-assignment`: the pins, and the best of all ways to fill the places that are left.

Best means the most pairs, if they are asked for, then the best total weight, and then the largest sum of the edges'
hashes. That last aim leaves one optimum all but always, so an edit moves it by about one path for each changed edge.
"""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.matching.assignment.shortest_paths import best_pairs
from lca.algorithms.matching.scored_parameters import Assignment
from lca.algorithms.matching.solved import ScoredMatching
from lca.algorithms.matching.solvers.candidates import candidate_entries, free_places
from lca.algorithms.matching.solvers.edge_orders import weight_order
from lca.algorithms.odd_cycles import describe_odd_cycle
from lca.algorithms.search_trees import breadth_first_trees
from lca.algorithms.solved import Flags
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.labels import show

LARGEST_WEIGHT = 1e9


def optimal_assignment(adjacency: Adjacency, given: Assignment, deadline: Deadline) -> ScoredMatching:
    candidates = _keep_entries(adjacency, candidate_entries(adjacency, given))
    _check_weights(candidates)
    places = free_places(candidates, given)
    prefer_high = given.prefer == "high"
    most_pairs = not prefer_high if given.most_pairs is None else given.most_pairs
    is_bidder = _choose_bidders(candidates, places, deadline)
    chosen = best_pairs(candidates, is_bidder, places, given.seed, prefer_high, most_pairs, deadline)
    order = weight_order(adjacency, given.seed, prefer_high)
    return ScoredMatching.with_pins(adjacency, order.sorted(chosen, deadline))


def _keep_entries(adjacency: Adjacency, kept: Flags | None) -> Adjacency:
    if kept is None:
        return adjacency
    return dataclasses.replace(
        adjacency,
        offsets=np.append(0, np.cumsum(kept))[adjacency.offsets],
        neighbors=adjacency.neighbors[kept],
        weights=adjacency.weights[kept] if len(adjacency.weights) else adjacency.weights,
    )


def _check_weights(candidates: Adjacency) -> None:
    if len(too_large := np.flatnonzero(np.abs(candidates.weights) > LARGEST_WEIGHT)):
        entry = too_large[0]
        ends = np.array([candidates.offsets.searchsorted(entry, "right") - 1, candidates.neighbors[entry]])
        u, v = columns.to_labels(candidates.labels(ends))
        raise UnsupportedError(
            f"the edge between {show(u)} and {show(v)} weighs {float(candidates.weights[entry])!r}, and "
            "optimal-assignment adds weights only up to ±1,000,000,000. Scale the weights down, "
            "or leave the edge out with min_weight or max_weight."
        )


def _choose_bidders(candidates: Adjacency, places: NDArray[np.int64], deadline: Deadline) -> Flags:
    """In each component, the side with fewer places. Its searches find room sooner."""
    trees = breadth_first_trees(candidates, deadline)
    if trees.odd_edge is not None:
        raise UnsupportedError(
            "optimal-assignment needs two sides, and the edges that it may choose have "
            f"{describe_odd_cycle(candidates, trees, deadline)}. If the two columns name different things, load them "
            "with the option bipartite. Otherwise use weighted-matching."
        )
    odd = trees.depth % 2 == 1
    more_at_odd_depths = np.bincount(trees.component, np.where(odd, places, -places)) > 0
    return np.asarray(odd != more_at_odd_depths[trees.component])
