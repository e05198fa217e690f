"""The matchings' rows in the table of algorithms."""

from functools import partial

from lca.algorithms.local.spec import LocalParts
from lca.algorithms.matching.augmenting_oracle import AugmentingOracle
from lca.algorithms.matching.explanations import AugmentingExplainer, CoverExplainer, MatchingExplainer
from lca.algorithms.matching.greedy_oracle import GreedyOracle
from lca.algorithms.matching.parameters import Augmenting, Greedy
from lca.algorithms.matching.solved import Matching
from lca.algorithms.matching.solvers import by_phases, near_maximum
from lca.algorithms.matching.walk import MatchingWalk
from lca.algorithms.parameters import Approximate, Indexed, Seeded
from lca.algorithms.row import UNWEIGHTED, Algorithm
from lca.algorithms.shape import VERTICES, AnswerShape
from lca.graphs.adjacency import Adjacency
from lca.graphs.ranking import EdgeRanking, Ranking
from lca.kernel.deadline import Deadline

NEARLY_MAXIMUM = "A matching with at least 1 - epsilon of the maximum, on average over seeds." + UNWEIGHTED

SCORED_SHAPE = AnswerShape("edge", first="partner", every="partners", scored=True)

_matching = partial(
    Algorithm,
    shape=AnswerShape("edge", first="partner"),
    edge="the edge is in the matching",
    vertex="the vertex is matched",
)


def _random_order(given: Seeded) -> Ranking:
    return EdgeRanking(given.seed)


def _solve_by_phases(graph: Adjacency, given: Greedy | Augmenting, deadline: Deadline) -> Matching:
    return by_phases.matching(graph, given.seed, given.phase_count, given.filter(), deadline)


def _greedy_bound(given: Greedy | Augmenting, *_: object) -> float | None:
    """Only the plain greedy order has a bound with a known constant."""
    return 1 if given.phase_count == 1 and given.degree_threshold is None else None


ROWS = [
    _matching(
        name="greedy-matching",
        parameters=Greedy,
        guarantee="A maximal matching, with at least 1/2 of the maximum." + UNWEIGHTED,
        local_parts=LocalParts(GreedyOracle, MatchingWalk, MatchingExplainer, _random_order),
        solver=_solve_by_phases,
        bound=_greedy_bound,
    ),
    _matching(
        name="augmenting-matching",
        parameters=Augmenting,
        guarantee="A maximal matching, with at least k/(k + 1) of the maximum after k phases." + UNWEIGHTED,
        local_parts=LocalParts(AugmentingOracle, MatchingWalk, AugmentingExplainer, _random_order),
        solver=_solve_by_phases,
        bound=_greedy_bound,
    ),
    Algorithm(
        name="vertex-cover",
        parameters=Indexed,
        shape=VERTICES,
        guarantee="Touches every edge, with at most twice the fewest vertices that can." + UNWEIGHTED,
        local_parts=LocalParts(GreedyOracle, MatchingWalk, CoverExplainer, _random_order),
        solver=lambda graph, given, deadline: by_phases.vertex_cover(graph, given.seed, deadline),
        bound=lambda *_: 2,
        vertex="the vertex is in the cover",
    ),
    _matching(
        name="lexicographic-matching",
        parameters=Seeded,
        guarantee="A maximum matching: the first one in label order." + UNWEIGHTED,
        solver=lambda graph, _, deadline: near_maximum.lexicographic(graph, deadline),
        bound=lambda _given, _vertices, edges, size: 2 * size() ** 2 / max(edges, 1),
        ignores_seed=True,
        ignores_others=True,
    ),
    _matching(
        name="thresholded-matching",
        parameters=Approximate,
        guarantee=NEARLY_MAXIMUM,
        solver=lambda graph, given, deadline: near_maximum.thresholded(graph, given.seed, given.epsilon, deadline),
    ),
    _matching(
        name="combined-matching",
        parameters=Approximate,
        guarantee=NEARLY_MAXIMUM + " On nearly every real graph it is lexicographic-matching.",
        solver=lambda graph, given, deadline: near_maximum.combined(graph, given.seed, given.epsilon, deadline),
    ),
]
