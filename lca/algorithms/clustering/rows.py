"""The clusterings' rows in the table of algorithms."""

import numpy as np

from lca.algorithms.clustering.events import CLUSTERS
from lca.algorithms.clustering.pivot_explanations import IndependentSetExplainer, PivotExplainer
from lca.algorithms.clustering.pivot_oracle import PivotOracle
from lca.algorithms.clustering.pivot_solver import pivots
from lca.algorithms.clustering.pivot_walk import PivotWalk
from lca.algorithms.clustering.scored.rows import ROWS as SCORED
from lca.algorithms.clustering.solved import Clustering
from lca.algorithms.local.spec import LocalParts
from lca.algorithms.parameters import Indexed, Seeded
from lca.algorithms.row import UNWEIGHTED, Algorithm
from lca.algorithms.shape import VERTICES
from lca.algorithms.solved import VertexSet
from lca.graphs.adjacency import Adjacency
from lca.graphs.ranking import Ranking, VertexRanking
from lca.kernel.deadline import Deadline


def _random_order(given: Seeded) -> Ranking:
    return VertexRanking(given.seed)


def _independent_set(graph: Adjacency, given: Seeded, deadline: Deadline) -> VertexSet:
    return VertexSet(pivots(graph, given.seed, deadline) == np.arange(graph.vertices, dtype=np.uint32))


ROWS = [
    Algorithm(
        name="independent-set",
        parameters=Indexed,
        shape=VERTICES,
        guarantee="A maximal independent set: no two members are neighbours, and none can be added." + UNWEIGHTED,
        local_parts=LocalParts(PivotOracle, PivotWalk, IndependentSetExplainer, _random_order),
        solver=_independent_set,
        bound=lambda *_: 1,
        vertex="the vertex is in the set",
    ),
    Algorithm(
        name="pivot-clustering",
        parameters=Indexed,
        shape=CLUSTERS,
        guarantee="Each vertex is its cluster's pivot or a neighbour of it. On average over seeds, the clusters "
        "disagree with the edges at most 3 times as often as the best ones." + UNWEIGHTED,
        local_parts=LocalParts(PivotOracle, PivotWalk, PivotExplainer, _random_order),
        solver=lambda graph, given, deadline: Clustering(pivots(graph, given.seed, deadline)),
        edge="the ends share a cluster",
        vertex="the vertex is a pivot",
    ),
    *SCORED,
]
