"""The matchings that need OPT, the size of a maximum matching, and so cannot be local.

All three are from Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 6:

- `lexicographic`: the first maximum matching in label order. It is stable where OPT is small.
- `thresholded`, the paper's A_epsilon: hide the vertices whose degree reaches a Laplace draw around m / (epsilon' OPT),
  and flip short augmenting paths among the rest. It is stable where OPT is large.
- `combined`: one of the two, by a coin that favours the one with the smaller bound on its sensitivity.
"""

import math

import numpy as np

from lca.algorithms.matching.solved import Matching
from lca.algorithms.matching.solvers import by_phases
from lca.algorithms.matching.solvers.lexicographic import lexicographic_matching
from lca.algorithms.matching.solvers.maximum import maximum_matching
from lca.graphs.adjacency import Adjacency
from lca.graphs.filters.threshold import DegreeThreshold
from lca.kernel.deadline import Deadline
from lca.kernel.ranks import uniform
from lca.kernel.tags import CHOICE_TAG


def lexicographic(adjacency: Adjacency, deadline: Deadline) -> Matching:
    return lexicographic_matching(adjacency, maximum_matching(adjacency, deadline), deadline)


def thresholded(adjacency: Adjacency, seed: int, epsilon: float, deadline: Deadline) -> Matching:
    """The paper's A_epsilon: hide the vertices above a random threshold, then flip short augmenting paths."""
    return _thresholded(adjacency, maximum_matching(adjacency, deadline), seed, epsilon, deadline)


def combined(adjacency: Adjacency, seed: int, epsilon: float, deadline: Deadline) -> Matching:
    """The lexicographic or the thresholded matching, by a coin that favours the one with the smaller bound."""
    maximum = maximum_matching(adjacency, deadline)
    if uniform(seed, CHOICE_TAG) < lexicographic_chance(adjacency.vertices, adjacency.edges, len(maximum), epsilon):
        return lexicographic_matching(adjacency, maximum, deadline)
    return _thresholded(adjacency, maximum, seed, epsilon, deadline)


def lexicographic_chance(vertices: int, edges: int, optimum: int, epsilon: float) -> float:
    """The paper's g / (f + g), where f bounds the lexicographic matching's sensitivity and g the thresholded one's."""
    # The first test spares the second an overflow. The paper also tests edges < 2c, which implies these.
    if optimum * epsilon**2 < 1 or optimum < 2 * (c := math.ceil(1 / epsilon**2)):
        return 1.0
    log_f = math.log(optimum**2 / edges)
    log_g = np.logaddexp(
        math.log(epsilon / (1 - epsilon) * math.log(vertices)), c * math.log(edges / (epsilon**3 * optimum))
    )
    return 1 / (1 + math.exp(log_f - log_g))


def _thresholded(adjacency: Adjacency, maximum: Matching, seed: int, epsilon: float, deadline: Deadline) -> Matching:
    optimum = len(maximum)
    # The paper also tests edges <= 1 / (3 epsilon), which implies this.
    if optimum <= 2 / epsilon + 1:
        return lexicographic_matching(adjacency, maximum, deadline)
    inner_epsilon = epsilon / 3 - 1 / (3 * optimum)
    tau, delta = adjacency.edges / (inner_epsilon * optimum), 1 / (2 * math.log(adjacency.vertices))
    phases = math.ceil(1 / inner_epsilon - 1)
    return by_phases.matching(adjacency, seed, phases, DegreeThreshold(tau, delta, seed), deadline)
