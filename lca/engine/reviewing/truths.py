"""Labelled data, and how it judges the pairs of a solution. The pairs of a cluster are counted, and never listed."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.edge_set import EdgeSet
from lca.algorithms.solved import Flags, Numbers
from lca.graphs.adjacency import Adjacency, pair_codes
from lca.graphs.sources.arrays import ArrayGraph

UNLISTED = -1


class Counts(NamedTuple):
    found: int
    right: int


class Truth(ABC):
    """In the vertex numbers of one graph."""

    def __init__(self, labels: columns.Column, graph: ArrayGraph, true_pairs: int) -> None:
        numbers, self._is_known = graph.vertices_of(labels)
        self._numbers = numbers.astype(np.int64)
        self.true_pairs, self.labels = true_pairs, len(labels)
        self.unknown: columns.Column = labels.filter(~self._is_known)
        """Its labels that are not vertices."""

    @abstractmethod
    def judge_pairs(self, us: Numbers, vs: Numbers) -> tuple[Flags, Flags]:
        """For each pair, whether it counts, and whether it is true."""

    @abstractmethod
    def judge_clusters(self, cluster: Numbers) -> Counts:
        """From each vertex's cluster."""


class PairTruth(Truth):
    """The edges of `listed` are true pairs. Where it `has_false_pairs`, they weigh 0, and no unlisted pair counts."""

    def __init__(self, listed: Adjacency, graph: ArrayGraph, has_false_pairs: bool) -> None:
        is_true = listed.edge_weights() != 0 if has_false_pairs else np.ones(listed.edges, bool)
        super().__init__(listed.labels(), graph, int(is_true.sum()))
        us, vs = listed.ends()
        known = self._is_known[us] & self._is_known[vs]
        # Both graphs number their vertices in label order, so the pairs stay sorted.
        codes = pair_codes(self._numbers[us[known]], self._numbers[vs[known]])
        self._true = EdgeSet(codes[is_true[known]])
        self._listed = EdgeSet(codes) if has_false_pairs else None

    def judge_pairs(self, us: Numbers, vs: Numbers) -> tuple[Flags, Flags]:
        return np.ones(len(us), bool) if self._listed is None else self._listed.edges(us, vs), self._true.edges(us, vs)

    def judge_clusters(self, cluster: Numbers) -> Counts:
        def together(pairs: EdgeSet) -> int:
            us, vs = pairs.elements()
            return int(np.count_nonzero(cluster[us] == cluster[vs]))

        found = _pairs_within(np.bincount(cluster)) if self._listed is None else together(self._listed)
        return Counts(found, together(self._true))


class EntityTruth(Truth):
    """Each of `labels`, none twice, has the number of its true entity. Only the pairs of those vertices count."""

    def __init__(self, labels: columns.Column, entities: NDArray[np.int64], graph: ArrayGraph, vertices: int) -> None:
        super().__init__(labels, graph, _pairs_within(np.bincount(entities)))
        self._entity = np.full(vertices, UNLISTED, np.int64)
        self._entity[self._numbers[self._is_known]] = entities[self._is_known]

    def judge_pairs(self, us: Numbers, vs: Numbers) -> tuple[Flags, Flags]:
        counts = (self._entity[us] != UNLISTED) & (self._entity[vs] != UNLISTED)
        return counts, counts & (self._entity[us] == self._entity[vs])

    def judge_clusters(self, cluster: Numbers) -> Counts:
        listed = self._entity != UNLISTED
        _, shared = np.unique(pair_codes(cluster[listed], self._entity[listed]), return_counts=True)
        return Counts(_pairs_within(np.bincount(cluster[listed])), _pairs_within(shared))


def _pairs_within(sizes: Numbers) -> int:
    return int((sizes.astype(np.int64) * (sizes - 1) // 2).sum())
