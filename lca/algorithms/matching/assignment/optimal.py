"""`optimal-assignment`: the pins, and the best of all ways to fill the places that are left.

Best means the most pairs, if they are asked for, then the best total weight, and then the largest sum of the edges'
hashes. That last aim leaves one optimum all but always, so an edit moves it by about one path for each changed edge.
"""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.matching.assignment.auction import guess_prices
from lca.algorithms.matching.assignment.gains import entry_hashes, entry_units
from lca.algorithms.matching.assignment.problem import Problem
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
VISITS_BEFORE_AUCTION = 10_000
ROUGH_PAIR_SPREADS = 4
# The auction's margin falls to this bit of a hash, unless floating point runs out of bits first.
SETTLED_HASH_BIT, FLOAT_BITS = 16, 44


def optimal_assignment(adjacency: Adjacency, given: Assignment, deadline: Deadline) -> ScoredMatching:
    problem = state_problem(adjacency, given, deadline)
    # Where nearly every place can be filled, the last searches each cover much of the graph. Good prices prevent that.
    most_visits = VISITS_BEFORE_AUCTION + problem.candidates.edges // 2
    chosen = best_pairs(problem, np.zeros(adjacency.vertices), deadline, most_visits)
    if chosen is None:
        chosen = best_pairs(problem, rough_prices(problem, deadline), deadline)
    assert chosen is not None
    order = weight_order(adjacency, given.seed, given.prefer == "high")
    return ScoredMatching.with_pins(adjacency, order.sorted(chosen, deadline))


def state_problem(adjacency: Adjacency, given: Assignment, deadline: Deadline) -> Problem:
    candidates = _keep_entries(adjacency, candidate_entries(adjacency, given))
    _check_weights(candidates)
    places = free_places(candidates, given)
    is_bidder = _choose_bidders(candidates, places, deadline)
    if candidates.degrees()[places == 0].any():
        candidates = _keep_entries(candidates, (places > 0)[candidates.owners()] & (places > 0)[candidates.neighbors])
    return Problem(
        candidates=candidates,
        is_bidder=is_bidder,
        places=np.minimum(places, candidates.degrees()),
        units=entry_units(candidates, given.prefer == "high"),
        hashes=entry_hashes(candidates, given.seed, deadline),
        most_pairs=given.prefer == "low" if given.most_pairs is None else given.most_pairs,
    )


def rough_prices(problem: Problem, deadline: Deadline) -> NDArray[np.float64]:
    """From an auction in floating point, in which a pair is worth only a few times the spread of the weights."""
    units = problem.units
    if problem.most_pairs:
        units = units - units.min() + ROUGH_PAIR_SPREADS * (float(np.ptp(units)) + 1)
    gains = units + np.ldexp(problem.hashes + 1.0, -problem.hash_bits)
    least_margin = max(2.0 ** (SETTLED_HASH_BIT - problem.hash_bits), gains.max() * 2.0**-FLOAT_BITS)
    return guess_prices(problem.candidates, gains, problem.is_bidder, problem.places, least_margin, deadline)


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
