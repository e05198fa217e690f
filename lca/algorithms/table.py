"""The one table of algorithms: name -> parameters, oracle, solver, guarantee and proven bound."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from lca.algorithms import parameters
from lca.algorithms.clustering.pivot_oracle import PivotOracle
from lca.algorithms.coloring.two_colors import two_coloring
from lca.algorithms.cuts.min_cut import min_cut
from lca.algorithms.cuts.st_cut import st_cut
from lca.algorithms.forests.kruskal import spanning_forest
from lca.algorithms.forests.prim import prim_forest
from lca.algorithms.local.oracle import SolutionOracle
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.matching.augmenting_oracle import AugmentingOracle
from lca.algorithms.matching.greedy_oracle import GreedyOracle
from lca.algorithms.matching.solvers import by_phases, near_maximum
from lca.algorithms.solved import Solved
from lca.errors import InvalidRequestError
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.labels import Label, show
from lca.models import AlgorithmInfo, ViewInfo, parse
from lca.results import ElementKind

Solver = Callable[[Adjacency, Any, Deadline], Solved]
"""Takes the graph and the algorithm's own model of parameters."""

Bound = Callable[["Definition", int, int, Callable[[], int]], float | None]
"""The proven change for one removal, from a view, its graph's vertices and edges, and its solution's size."""


@dataclass(frozen=True)
class Algorithm:
    """`edge` and `vertex` say what `member` means, and are None where that question is unsupported.

    `ignores_seed` and `ignores_others` (removing edges outside the solution never changes it) spare a report solves.
    """

    name: str
    parameters: type[parameters.Seeded]
    element: ElementKind
    guarantee: str
    solver: Solver
    oracle: type[SolutionOracle] | None = None
    bound: Bound | None = None
    edge: str | None = None
    vertex: str | None = None
    extra: Literal["partner", "cluster"] | None = None
    ignores_seed: bool = False
    ignores_others: bool = False

    @property
    def local(self) -> bool:
        return self.oracle is not None

    def info(self) -> AlgorithmInfo:
        return AlgorithmInfo(
            name=self.name,
            local=self.local,
            element=self.element,
            guarantee=self.guarantee,
            parameters=self.parameters.model_json_schema(),
            edge=self.edge,
            vertex=self.vertex,
        )


@dataclass(frozen=True)
class Definition:
    """An algorithm with its parameters and seed. Two are equal if they are once the defaults are filled in."""

    algorithm: Algorithm
    parameters: parameters.Seeded

    @property
    def seed(self) -> int:
        return self.parameters.seed

    @cached_property
    def oracle_spec(self) -> OracleSpec | None:
        given = self.parameters
        if self.algorithm.oracle is None or not isinstance(given, parameters.Local):
            return None
        return OracleSpec(
            self.algorithm.oracle,
            self.algorithm.element,
            given.seed,
            given.budget,
            phases=given.phase_count if isinstance(given, parameters.Augmenting) else 1,
            threshold=given.threshold if isinstance(given, parameters.Thresholded) else math.inf,
            index=isinstance(given, parameters.Indexed) and given.index,
        )

    @property
    def terminals(self) -> tuple[Label, ...]:
        """The vertices that the parameters name. A graph without them cannot be solved."""
        given = self.parameters
        return (given.s, given.t) if isinstance(given, parameters.Terminals) else ()

    @property
    def guarantee(self) -> str:
        given, text = self.parameters, self.algorithm.guarantee
        if isinstance(given, parameters.Augmenting):
            text = f"A maximal matching, with at least {given.phase_count}/{given.phase_count + 1} of the maximum."
            text += _UNWEIGHTED
        if isinstance(given, parameters.Thresholded) and given.degree_threshold is not None:
            text = f"Among the vertices of degree below {given.threshold:g}: {text[0].lower()}{text[1:]}"
        return text

    def as_dict(self) -> dict[str, Any]:
        """The parameters and the seed as JSON values, from which `define` makes this definition again."""
        return self.parameters.model_dump(mode="json")

    def info(self, name: str) -> ViewInfo:
        fields = self.as_dict()
        if isinstance(self.parameters, parameters.Augmenting):
            fields["phases"] = self.parameters.phase_count
        algorithm = self.algorithm
        return ViewInfo(name=name, algorithm=algorithm.name, local=algorithm.local, guarantee=self.guarantee, **fields)

    def with_seed(self, seed: int) -> "Definition":
        return dataclasses.replace(self, parameters=self.parameters.model_copy(update={"seed": seed}))

    def solve(self, adjacency: Adjacency, deadline: Deadline) -> Solved:
        deadline.check()
        return self.algorithm.solver(adjacency.verified(), self.parameters, deadline)

    def proven(
        self, vertices: int, edges: int, removals: int, adjacency: Callable[[], Adjacency], deadline: Deadline
    ) -> float | None:
        """A bound on the elements that change when `removals` uniform edges go, as a mean over all seeds.

        Each bound holds `removals` times over. `adjacency` is called only for one that needs the solution's size.
        """
        if self.algorithm.bound is None:
            return None
        one = self.algorithm.bound(self, vertices, edges, lambda: len(self.solve(adjacency(), deadline).elements()[0]))
        return None if one is None else float(one * min(removals, edges))


def define(algorithm: object, given: Mapping[str, object]) -> Definition:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise InvalidRequestError(f"{show(algorithm)} is not an algorithm. Choose from {', '.join(ALGORITHMS)}.")
    return Definition(ALGORITHMS[algorithm], parse(ALGORITHMS[algorithm].parameters, given))


def _greedy_bound(view: Definition, *_: object) -> float | None:
    """Only the plain greedy order has a bound with a known constant."""
    thresholded = getattr(view.parameters, "degree_threshold", None) is not None
    return None if thresholded or view.oracle_spec is None or view.oracle_spec.phases > 1 else 1


_UNWEIGHTED = " Ignores weights."
_MATCHING: dict[str, Any] = {
    "element": "edge",
    "edge": "the edge is in the matching",
    "vertex": "the vertex is matched",
    "extra": "partner",
}
_FOREST: dict[str, Any] = {"element": "edge", "edge": "the edge is in the forest", "ignores_others": True}
_NEARLY_MAXIMUM = "A matching with at least 1 - epsilon of the maximum, on average over seeds." + _UNWEIGHTED

_ROWS = [
    Algorithm(
        "greedy-matching",
        parameters.Greedy,
        guarantee="A maximal matching, with at least 1/2 of the maximum." + _UNWEIGHTED,
        oracle=GreedyOracle,
        solver=lambda graph, p, deadline: by_phases.matching(graph, p.seed, 1, p.threshold, deadline),
        bound=_greedy_bound,
        **_MATCHING,
    ),
    Algorithm(
        "augmenting-matching",
        parameters.Augmenting,
        guarantee="A maximal matching, with at least k/(k + 1) of the maximum after k phases." + _UNWEIGHTED,
        oracle=AugmentingOracle,
        solver=lambda graph, p, deadline: by_phases.matching(graph, p.seed, p.phase_count, p.threshold, deadline),
        bound=_greedy_bound,
        **_MATCHING,
    ),
    Algorithm(
        "vertex-cover",
        parameters.Indexed,
        element="vertex",
        guarantee="Touches every edge, with at most twice the fewest vertices that can." + _UNWEIGHTED,
        oracle=GreedyOracle,
        solver=lambda graph, p, deadline: by_phases.vertex_cover(graph, p.seed, deadline),
        bound=lambda *_: 2,
        vertex="the vertex is in the cover",
    ),
    Algorithm(
        "independent-set",
        parameters.Indexed,
        element="vertex",
        guarantee="A maximal independent set: no two members are neighbours, and none can be added." + _UNWEIGHTED,
        oracle=PivotOracle,
        solver=lambda graph, p, deadline: by_phases.independent_set(graph, p.seed, deadline),
        bound=_greedy_bound,
        vertex="the vertex is in the set",
    ),
    Algorithm(
        "pivot-clustering",
        parameters.Indexed,
        element="cluster",
        guarantee="Each vertex is its cluster's pivot or a neighbour of it. On average over seeds, the clusters "
        "disagree with the edges at most 3 times as often as the best ones." + _UNWEIGHTED,
        oracle=PivotOracle,
        solver=lambda graph, p, deadline: by_phases.pivot_clustering(graph, p.seed, deadline),
        edge="the ends share a cluster",
        vertex="the vertex is a pivot",
        extra="cluster",
    ),
    Algorithm(
        "spanning-forest",
        parameters.Seeded,
        guarantee="A spanning forest of the least weight, by Kruskal's algorithm. The seed breaks ties.",
        solver=lambda graph, p, deadline: spanning_forest(graph, p.seed, deadline),
        bound=lambda _view, _vertices, edges, size: 2 * size() / max(edges, 1),
        **_FOREST,
    ),
    Algorithm(
        "prim-forest",
        parameters.Seeded,
        guarantee="A spanning forest of the least weight, by Prim's algorithm. Label order breaks ties, "
        "so one removal can change much of it.",
        solver=lambda graph, _, deadline: prim_forest(graph, deadline),
        ignores_seed=True,
        **_FOREST,
    ),
    Algorithm(
        "lexicographic-matching",
        parameters.Seeded,
        guarantee="A maximum matching: the first one in label order." + _UNWEIGHTED,
        solver=lambda graph, _, deadline: near_maximum.lexicographic(graph, deadline),
        bound=lambda _view, _vertices, edges, size: 2 * size() ** 2 / max(edges, 1),
        ignores_seed=True,
        ignores_others=True,
        **_MATCHING,
    ),
    Algorithm(
        "thresholded-matching",
        parameters.Approximate,
        guarantee=_NEARLY_MAXIMUM,
        solver=lambda graph, p, deadline: near_maximum.thresholded(graph, p.seed, p.epsilon, deadline),
        **_MATCHING,
    ),
    Algorithm(
        "combined-matching",
        parameters.Approximate,
        guarantee=_NEARLY_MAXIMUM + " On nearly every real graph it is lexicographic-matching.",
        solver=lambda graph, p, deadline: near_maximum.combined(graph, p.seed, p.epsilon, deadline),
        **_MATCHING,
    ),
    Algorithm(
        "min-cut",
        parameters.Approximate,
        element="vertex",
        guarantee="A cut with at most 2 + 9 * epsilon times the fewest edges that a cut can have." + _UNWEIGHTED,
        solver=lambda graph, p, deadline: min_cut(graph, p.seed, p.epsilon, deadline),
        edge="the edge crosses the cut",
        vertex="the vertex is on the smaller side",
    ),
    Algorithm(
        "st-cut",
        parameters.Terminals,
        element="vertex",
        guarantee="A cut between s and t with at most n^(2/3) edges more than the smallest, "
        "on a graph of n vertices." + _UNWEIGHTED,
        solver=lambda graph, p, deadline: st_cut(graph, p.seed, p.s, p.t, deadline),
        # Tighter than the paper's O(n^(2/3)). docs/paper.md has the proof.
        bound=lambda _view, vertices, *_: 2 * math.cbrt(vertices),
        edge="the edge crosses the cut",
        vertex="the vertex is on the side of s",
    ),
    Algorithm(
        "two-coloring",
        parameters.Seeded,
        element="vertex",
        guarantee="Every edge has one end of each colour. A graph with an odd cycle is refused." + _UNWEIGHTED,
        solver=lambda graph, _, deadline: two_coloring(graph, deadline),
        ignores_seed=True,
        vertex="the vertex has colour 0",
    ),
]

ALGORITHMS: dict[str, Algorithm] = {row.name: row for row in _ROWS}
