"""The scored clusterings' parameters, and their rows in the table of algorithms."""

import math
from typing import Annotated

from pydantic import Field, field_validator

from lca.algorithms.close_calls import CloseCall
from lca.algorithms.clustering.events import CLUSTERS
from lca.algorithms.clustering.scored.average_explanations import AverageExplainer
from lca.algorithms.clustering.scored.average_margins import closest_merges
from lca.algorithms.clustering.scored.average_oracle import AverageOracle
from lca.algorithms.clustering.scored.average_solver import average_clusters
from lca.algorithms.clustering.scored.components_explanations import ComponentsExplainer
from lca.algorithms.clustering.scored.components_oracle import ComponentsOracle
from lca.algorithms.clustering.scored.components_solver import components
from lca.algorithms.clustering.scored.walks import AverageWalk, ComponentsWalk
from lca.algorithms.clustering.solved import Clustering
from lca.algorithms.local.spec import LocalParts
from lca.algorithms.parameters import Local
from lca.algorithms.row import Algorithm
from lca.graphs.adjacency import Adjacency
from lca.graphs.ranking import EdgeRanking, Ranking
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.models import Numeric

NAMES = " A cluster is named after its oldest member. Ignores capacities."
SHARE_A_CLUSTER = "the two vertices share a cluster, whether or not they are an edge"
GIVES_THE_NAME = "the cluster is named after the vertex"


class Average(Local):
    threshold: Annotated[float, Field(ge=1e-9), Numeric] = Field(
        0.5, description="Two groups merge only if the mean weight between them reaches this."
    )
    one_per_side: tuple[str, ...] = Field(
        (),
        max_length=64,
        description="The sides that have no duplicates of their own. No merge joins two vertices of one, but pins do.",
    )

    @field_validator("one_per_side")
    @classmethod
    def _as_a_set(cls, sides: tuple[str, ...]) -> tuple[str, ...]:
        for side in sides:
            if ":" in side:
                raise ValueError(f"{show(side)} is not a side. Give the text before a label's first colon")
        return tuple(sorted(set(sides)))

    def sides(self) -> tuple[str, ...]:
        return self.one_per_side

    def guarantee(self, of_algorithm: str) -> str:
        if not self.one_per_side:
            return of_algorithm
        return f"{of_algorithm} Two vertices of one side in one_per_side count as a forbidden pair."


class Components(Local):
    min_weight: Annotated[float, Numeric] | None = Field(
        None, description="Leave out the edges that weigh less than this."
    )

    def minds_weights(self) -> bool:
        return self.min_weight is not None


def _tie_break(given: Local) -> Ranking:
    return EdgeRanking(given.seed)


def _average(graph: Adjacency, given: Average, deadline: Deadline) -> Clustering:
    return Clustering(average_clusters(graph, given, deadline))


def _closest_merges(
    graph: Adjacency, given: Average, solved: Clustering, limit: int, deadline: Deadline
) -> list[CloseCall]:
    return closest_merges(graph, solved.cluster, given, limit, deadline)


def _components(graph: Adjacency, given: Components, deadline: Deadline) -> Clustering:
    return Clustering(components(graph, -math.inf if given.min_weight is None else given.min_weight, deadline))


ROWS = [
    Algorithm(
        name="average-clustering",
        parameters=Average,
        shape=CLUSTERS,
        guarantee="Average linkage: groups merge, best first, while the mean weight between them reaches the "
        "threshold. A pair that is no edge counts as 0. Pinned pairs are together, and forbidden pairs are apart "
        "unless pins join them." + NAMES,
        local_parts=LocalParts(
            AverageOracle, AverageWalk, AverageExplainer, _tie_break, "Allow more, or raise the view's threshold."
        ),
        solver=_average,
        closest_calls=_closest_merges,
        edge=SHARE_A_CLUSTER,
        vertex=GIVES_THE_NAME,
        reads_weights=True,
        any_pair=True,
    ),
    Algorithm(
        name="components",
        parameters=Components,
        shape=CLUSTERS,
        guarantee="The connected components of the pins and of the edges that reach min_weight. One bad edge joins "
        "two entities. A forbidden edge is left out, but a forbidden pair may still be joined through others." + NAMES,
        local_parts=LocalParts(
            ComponentsOracle,
            ComponentsWalk,
            ComponentsExplainer,
            _tie_break,
            "The component is large. Allow more, raise the view's min_weight, or ask for the whole solution.",
        ),
        solver=_components,
        edge=SHARE_A_CLUSTER,
        vertex=GIVES_THE_NAME,
        reads_weights=True,
        any_pair=True,
        ignores_seed=True,
    ),
]
