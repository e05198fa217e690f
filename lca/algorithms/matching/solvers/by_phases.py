"""The whole solutions of the local matchings, on the same ranks as their oracles."""

from typing import Literal

from lca.algorithms.matching.solved import Matching
from lca.algorithms.matching.solvers.augmenting import augmented_partners
from lca.algorithms.solved import NOBODY, VertexSet
from lca.graphs.adjacency import Adjacency
from lca.graphs.filters.filter import Filter
from lca.kernel.deadline import Deadline


def matching(
    adjacency: Adjacency,
    seed: int,
    phases: int,
    hiding: Filter | None,
    deadline: Deadline,
    order: Literal["random", "degree"] = "random",
) -> Matching:
    """One phase is the greedy matching. `order` is that of the first phase."""
    visible = adjacency if hiding is None else hiding.apply(adjacency)
    return Matching(augmented_partners(visible, seed, phases, deadline, by_degree=order == "degree"))


def vertex_cover(adjacency: Adjacency, seed: int, deadline: Deadline) -> VertexSet:
    return VertexSet(augmented_partners(adjacency, seed, 1, deadline) != NOBODY)
