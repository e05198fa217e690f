"""The whole solutions of the local algorithms, on the same ranks as their oracles."""

import numpy as np

from lca.algorithms.clustering.pivot_solver import pivots
from lca.algorithms.matching.solvers.augmenting import augmented_partners
from lca.algorithms.solved import NOBODY, Clustering, Matching, VertexSet
from lca.graphs.adjacency import Adjacency
from lca.graphs.filters.degree_filter import below_threshold
from lca.kernel.deadline import Deadline


def matching(adjacency: Adjacency, seed: int, phases: int, threshold: float, deadline: Deadline) -> Matching:
    """One phase is the greedy matching."""
    return Matching(augmented_partners(below_threshold(adjacency, threshold), seed, phases, deadline))


def vertex_cover(adjacency: Adjacency, seed: int, deadline: Deadline) -> VertexSet:
    return VertexSet(augmented_partners(adjacency, seed, 1, deadline) != NOBODY)


def independent_set(adjacency: Adjacency, seed: int, deadline: Deadline) -> VertexSet:
    return VertexSet(pivots(adjacency, seed, deadline) == np.arange(adjacency.vertices, dtype=np.uint32))


def pivot_clustering(adjacency: Adjacency, seed: int, deadline: Deadline) -> Clustering:
    return Clustering(pivots(adjacency, seed, deadline))
