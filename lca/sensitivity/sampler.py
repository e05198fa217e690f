"""Draws what a request asks for: the seeds, the queries, and the edges to remove."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lca.errors import InvalidRequestError
from lca.graphs.edits.delta import Delta
from lca.graphs.source import Numbering
from lca.models import SensitivityRequest
from lca.sensitivity.population import Ids, Places, Population

# The edges that are drawn at a time. It is part of what makes a report repeat itself.
BATCH = 2**15

Seeds = NDArray[np.uint64]


def is_exhaustive(request: SensitivityRequest) -> bool:
    """Whether the request leaves nothing to chance."""
    return request.samples == "all" and request.seeds is not None and request.removals == 1


class Sampler:
    """Each method gives batches: the samples' seeds, with equal ones together, and a row for each sample.

    For `samples="all"`, there is no delta.
    """

    def __init__(self, request: SensitivityRequest, seed: int, base: Numbering, delta: Delta | None = None) -> None:
        self.request, self._base = request, base
        self.population = Population(base, delta)
        self.random = np.random.default_rng(request.seeds or [seed])
        if request.removals > max(self.population.edges, 1):
            raise InvalidRequestError(
                f"removals: {request.removals:,} edges cannot go from a graph that has {self.population.edges:,}."
            )

    def vertices(self) -> Iterator[tuple[Seeds, Ids]]:
        for seeds, places in self._batches(self.population.vertices, BATCH):
            yield seeds, self.population.vertices_at(places)[:, np.newaxis]

    def edges(self, batch: int = BATCH) -> Iterator[tuple[Seeds, Ids]]:
        if self.request.samples == "all":
            for seeds, places in self._batches(len(self._every_edge), batch):
                yield seeds, self._every_edge[places]
        else:
            for seeds, entries in self._batches(2 * self.population.edges, batch):
                yield seeds, self.population.edges_at(entries)

    @cached_property
    def _every_edge(self) -> Ids:
        ends = self._base.ends(np.arange(2 * self._base.edges))
        return ends[ends[:, 0] < ends[:, 1]]

    def removals(self) -> Iterator[tuple[Seeds, Ids]]:
        """A sample is `removals` distinct edges."""
        for seeds, edges in self.edges(max(1, BATCH // self.request.removals)):
            yield seeds, self.with_others(edges)

    def with_others(self, edges: Ids) -> Ids:
        """Follows each edge with as many uniform others as make `removals` distinct edges."""
        count, entries = self.request.removals, 2 * self.population.edges
        if count == 1:
            return edges[:, np.newaxis]
        # 2k - 1 distinct entries hold at least k distinct edges, and the first k of them are uniform by symmetry.
        drawn = np.concatenate([self.random.choice(entries, 2 * count - 1, replace=False) for _ in edges])
        others = self.population.edges_at(drawn).reshape(len(edges), -1, 2)
        listed = np.sort(np.concatenate([edges[:, np.newaxis], others], axis=1))
        order = np.lexsort((listed[..., 0], listed[..., 1]))
        ordered = np.take_along_axis(listed, order[..., np.newaxis], axis=1)
        is_first = np.ones(order.shape, bool)
        np.put_along_axis(is_first, order[:, 1:], (ordered[:, 1:] != ordered[:, :-1]).any(axis=2), axis=1)
        return listed[is_first & (is_first.cumsum(axis=1) <= count)].reshape(len(edges), count, 2)

    def _batches(self, count: int, batch: int) -> Iterator[tuple[Seeds, Places]]:
        samples, seeds = self.request.samples, self.request.seeds
        if not self.population.edges:
            return
        if samples == "all":
            for among in [[seed] for seed in seeds] if seeds else [[]]:
                for start in range(0, count, batch):
                    places = np.arange(start, min(start + batch, count))
                    yield self._seeds(len(places), among), places
            return
        for start in range(0, samples, batch):
            size = min(batch, samples - start)
            yield self._seeds(size, seeds), self.random.integers(count, size=size)

    def _seeds(self, size: int, among: list[int] | None) -> Seeds:
        if not among:
            return self.random.integers(2**64, size=size, dtype=np.uint64)
        return np.sort(self.random.choice(np.array(among, np.uint64), size))
