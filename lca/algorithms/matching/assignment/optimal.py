"""`optimal-assignment`: the pins, and the best of all ways to fill the places that are left.

Best means, in this order: the least sum of squared shortfalls below the minimums; the most pairs, if they are asked
for; the best total merit; and the largest sum of the edges' hashes. That last aim leaves one optimum all but always. So
an edit moves it by about one path for each changed edge, and a repair ends where a fresh solve would.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.gains import UNBOUNDED
from lca.algorithms.matching.assignment.guesses import Guess, auction_guess
from lca.algorithms.matching.assignment.network import PRICE, Network
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.problem import Problem
from lca.algorithms.matching.assignment.shortest_paths import Searcher
from lca.algorithms.matching.solved import ScoredMatching
from lca.algorithms.matching.solvers.candidates import merit_order
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

Prices = NDArray[np.void]

LEAST_VISITS = 10_000


@dataclass(frozen=True, eq=False)
class SolvedAssignment(ScoredMatching):
    chosen: NDArray[np.uint64]
    """The pairs without the pins."""
    prices: Prices
    """For each vertex. They prove that the assignment is the best, and margins are found from them."""

    @classmethod
    def of(
        cls, adjacency: Adjacency, given: Assignment, chosen: NDArray[np.uint64], prices: Prices, deadline: Deadline
    ) -> "SolvedAssignment":
        plain = ScoredMatching.with_pins(adjacency, merit_order(adjacency, given).sorted(chosen, deadline))
        return cls(plain.pairs, adjacency, plain.in_order, chosen, prices)


def optimal_assignment(adjacency: Adjacency, given: Assignment, deadline: Deadline) -> SolvedAssignment:
    network = solved_network(Problem.of(adjacency, given, deadline), deadline)
    return SolvedAssignment.of(adjacency, given, network.chosen_pairs(), network.prices(), deadline)


def solved_network(problem: Problem, deadline: Deadline, prices: Prices | None = None) -> Network:
    """`prices` are a guess, such as those of another version."""
    first = Guess(np.zeros(problem.adjacency.vertices, PRICE) if prices is None else prices)
    if (network := solve_from(first, problem, deadline, most_visits(problem.candidates))) is None:
        # Where nearly every place can be filled, only good prices keep the last searches from covering the graph.
        problem = problem.with_the_many_bidding()
        network = solve_from(auction_guess(problem, deadline), problem, deadline)
    assert network is not None
    return network


def most_visits(graph: Adjacency) -> int:
    """Searches that need more than this take longer than an auction and the searches after it."""
    return LEAST_VISITS + graph.edges // 2


def solve_from(guess: Guess, problem: Problem, deadline: Deadline, visits: float = math.inf) -> Network | None:
    """None if the searches need more visits than these."""
    network = problem.network(deadline)
    network.set_prices(np.where(problem.is_bidder | (problem.places <= 0), UNBOUNDED, guess.prices))
    # In label order, a chain of rising weights would be flipped from end to end for each bidder. Keys are hashes.
    order = np.argsort(problem.adjacency.keys).astype(np.uint32)
    if guess.left_over is not None:
        order = order[np.argsort(guess.left_over[order], kind="stable")]
    searcher = Searcher(network, deadline, visits)
    searcher.expect_arcs(problem.adjacency.edges)
    return network if searcher.mend_all(order) else None
