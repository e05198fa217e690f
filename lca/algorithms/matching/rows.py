"""The matchings' rows in the table of algorithms."""

from functools import partial

from lca.algorithms.close_calls import CloseCall
from lca.algorithms.local.spec import LocalParts
from lca.algorithms.matching.augmenting_oracle import AugmentingOracle
from lca.algorithms.matching.explanations import AugmentingExplainer, CoverExplainer, MatchingExplainer
from lca.algorithms.matching.greedy_oracle import GreedyOracle
from lca.algorithms.matching.margins.closest_pairs import closest_pairs
from lca.algorithms.matching.parameters import Augmenting, Greedy, Ordered
from lca.algorithms.matching.scored_parameters import Weighted
from lca.algorithms.matching.solved import Matching, ScoredMatching
from lca.algorithms.matching.solvers import by_phases, near_maximum
from lca.algorithms.matching.solvers.weighted import weighted_matching
from lca.algorithms.matching.walk import MatchingWalk
from lca.algorithms.matching.weighted_explanations import WeightedExplainer
from lca.algorithms.matching.weighted_oracle import WeightedOracle
from lca.algorithms.matching.weighted_walk import WeightedWalk
from lca.algorithms.parameters import Approximate, Indexed, Seeded
from lca.algorithms.row import UNWEIGHTED, Algorithm
from lca.algorithms.shape import VERTICES, AnswerShape
from lca.graphs.adjacency import Adjacency
from lca.graphs.ranking import DegreeRanking, EdgeRanking, HighWeightRanking, LowWeightRanking, Ranking
from lca.kernel.deadline import Deadline

FEWER_PROBES = "Allow more, or make a view with an index, fewer phases or a degree threshold."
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


def _chosen_order(given: Ordered) -> Ranking:
    return DegreeRanking(given.seed) if given.order == "degree" else EdgeRanking(given.seed)


def _order_by_weight(given: Weighted) -> Ranking:
    return HighWeightRanking(given.seed) if given.prefer == "high" else LowWeightRanking(given.seed)


def _solve_by_phases(graph: Adjacency, given: Greedy | Augmenting, deadline: Deadline) -> Matching:
    return by_phases.matching(graph, given.seed, given.phase_count, given.filter(), deadline, given.order)


def _greedy_bound(given: Greedy | Augmenting, *_: object) -> float | None:
    """Only the plain greedy order has a bound with a known constant."""
    return 1 if given.phase_count == 1 and given.degree_threshold is None and given.order == "random" else None


_WEIGHTED_PARTS = LocalParts(WeightedOracle, WeightedWalk, WeightedExplainer, _order_by_weight)


def _closest_pairs(
    graph: Adjacency, given: Weighted, solved: ScoredMatching, limit: int, deadline: Deadline
) -> list[CloseCall]:
    return closest_pairs(graph, _WEIGHTED_PARTS.spec(SCORED_SHAPE, given), solved, limit, deadline)


ROWS = [
    _matching(
        name="greedy-matching",
        parameters=Greedy,
        guarantee="A maximal matching, with at least 1/2 of the maximum." + UNWEIGHTED,
        local_parts=LocalParts(GreedyOracle, MatchingWalk, MatchingExplainer, _chosen_order, FEWER_PROBES),
        solver=_solve_by_phases,
        bound=_greedy_bound,
    ),
    _matching(
        name="augmenting-matching",
        parameters=Augmenting,
        guarantee="A maximal matching, with at least k/(k + 1) of the maximum after k phases." + UNWEIGHTED,
        local_parts=LocalParts(AugmentingOracle, MatchingWalk, AugmentingExplainer, _chosen_order, FEWER_PROBES),
        solver=_solve_by_phases,
        bound=_greedy_bound,
    ),
    _matching(
        name="weighted-matching",
        parameters=Weighted,
        shape=SCORED_SHAPE,
        guarantee="The pins, and then each edge from the best weight on while both its ends have room. No two vertices "
        "would both rather have each other. Where high weights are preferred and none is negative, the edges chosen "
        "have at least 1/2 of the best total weight.",
        local_parts=_WEIGHTED_PARTS,
        solver=weighted_matching,
        closest_calls=_closest_pairs,
        limit_only_removes=lambda given: not given.reads_holds(),
        edge="the pair is in the matching",
        vertex="the vertex has a partner",
        reads_weights=True,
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
