"""The whole solution of `weighted-matching`: the pins, and then the greedy matching with the best merits first."""

from lca.algorithms.matching.scored_parameters import Scored
from lca.algorithms.matching.solved import ScoredMatching
from lca.algorithms.matching.solvers.candidates import candidate_entries, free_places, merit_order
from lca.algorithms.matching.solvers.greedy import greedy_pairs
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline


def weighted_matching(adjacency: Adjacency, given: Scored, deadline: Deadline) -> ScoredMatching:
    order = merit_order(adjacency, given)
    chosen = greedy_pairs(order, deadline, free_places(adjacency, given), candidate_entries(adjacency, *given.limits()))
    return ScoredMatching.with_pins(adjacency, chosen)
