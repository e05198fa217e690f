"""The size and the total weight of a solution, from the answers about uniform vertices.

This is what Yoshida, Yamamoto and Ito (2009) made their oracle for. Each vertex has a share of the solution: half of
each of its pairs, or 1 if it is a member or names its cluster. The size is the number of vertices times the mean share.
"""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.local.allowances import Allowance
from lca.algorithms.local.batches import ask_many
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.solved import Flags, Named, Solved, total_weight
from lca.errors import UnsupportedError
from lca.graphs.oracle import GraphOracle, Status
from lca.graphs.snapshot import Snapshot
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from lca.models import Estimate, EstimateRequest, SolutionEstimate
from lca.sensitivity.intervals import TAIL, exactly, signed_estimate
from lca.sensitivity.population import Ids, Population

# The vertices that are asked about at a time. It is part of what makes an estimate repeat itself.
BATCH = 4096


@dataclasses.dataclass
class Shares:
    """How many samples had each share. One that passed its budget has a least and a most in place of a share."""

    known: Counter[float] = dataclasses.field(default_factory=Counter)
    least: Counter[float] = dataclasses.field(default_factory=Counter)
    most: Counter[float] = dataclasses.field(default_factory=Counter)

    def add_range(self, least: float, most: float) -> None:
        self.least[least] += 1
        self.most[most] += 1

    def total(self, scale: Fraction, confidence: float | None, ceiling: float) -> Estimate:
        """`scale` times the mean share. No `confidence` means that every vertex was asked."""
        if not (self.known or self.most):
            return _exactly(0)
        if TAIL * max(map(abs, (*self.known, *self.least, *self.most))) * max(float(scale), 1) == math.inf:
            raise UnsupportedError("the weights may add up to more than a number can hold. Scale them down.")

        def mean(counts: Counter[float]) -> Estimate:
            return exactly(counts, scale) if confidence is None else signed_estimate(counts, confidence, scale, ceiling)

        if not self.most:
            return mean(self.known)
        low, high = mean(self.known + self.least), mean(self.known + self.most)
        typical = exactly(self.known, scale).value if self.known else (low.value + high.value) / 2
        return Estimate(value=min(max(typical, low.value), high.value), low=low.low, high=high.high)


def of_solved(solved: Solved, version: int) -> SolutionEstimate:
    weights = solved.weights()
    weight = None if weights is None else _exactly(total_weight(weights))
    size = _exactly(solved.size())
    return SolutionEstimate(size=size, weight=weight, samples=0, over_budget=0, exact=True, version=version)


def by_oracle(
    spec: OracleSpec,
    snapshot: Snapshot,
    request: EstimateRequest,
    deadline: Deadline,
    version: int,
    population: Population | None = None,
    *,
    with_weight: bool = True,
    allowance: Allowance | None = None,
) -> SolutionEstimate:
    population = population or Population(snapshot.source.numbering(), snapshot.patch())
    sizes, weights = Shares(), Shares()
    # Whether a sample passes a small budget must not depend on the samples before it.
    remembers = spec.shape.element == "cluster" and spec.budget == spec.working_budget
    for places in _places(population.vertices, request, spec.ranking.seed):
        labels = population.graph.labels(population.vertices_at(places))
        with snapshot.oracle(spec.index_ranking) as graph:
            graph.introduce(columns.to_labels(labels))
            answers = ask_many(spec, graph, [labels], spec.budget, deadline, remembers=remembers, allowance=allowance)
            deadline.check()
            if (answers.status == Status.NO_VERTEX).any():
                raise graph.failure()
            answered, (vertices,) = answers.status == Status.OK, answers.vertices
            named = Named(answers.named_counts[answered], answers.named)
            _add_shares(spec, graph, vertices[answered], answers.member[answered], named, sizes, weights)
            _add_ranges(spec, graph, vertices[~answered], sizes, weights)
    population.graph.check()
    return _estimate(spec, request, population.vertices, sizes, weights if with_weight else None, version)


def by_solution(
    spec: OracleSpec, graph: ArrayGraph, solved: Solved, request: EstimateRequest, version: int
) -> SolutionEstimate:
    """What `by_oracle` gives if no sample passes its budget: the same samples, looked up."""
    sizes, weights, vertices = Shares(), Shares(), graph.adjacency.vertices
    for places in _places(vertices, request, spec.ranking.seed):
        _add_shares(spec, graph, places.astype(np.uint64), *solved.vertices(places), sizes, weights)
    return _estimate(spec, request, vertices, sizes, weights, version)


def _estimate(
    spec: OracleSpec, request: EstimateRequest, vertices: int, sizes: Shares, weights: Shares | None, version: int
) -> SolutionEstimate:
    scale = Fraction(vertices, 2 if spec.shape.element == "edge" else 1)
    confidence, over_budget = None if request.samples == "all" else request.confidence, sizes.most.total()
    return SolutionEstimate(
        size=sizes.total(scale, confidence, np.inf if spec.shape.every else 1),
        weight=weights.total(scale, confidence, np.inf) if spec.shape.scored and weights is not None else None,
        samples=sizes.known.total() + over_budget,
        over_budget=over_budget,
        exact=not over_budget and (confidence is None or not vertices),
        version=version,
    )


def _places(vertices: int, request: EstimateRequest, seed: int) -> Iterator[NDArray[np.int64]]:
    if request.samples == "all":
        for start in range(0, vertices, BATCH):
            yield np.arange(start, min(start + BATCH, vertices))
    elif vertices:
        random = np.random.default_rng([seed])
        for start in range(0, request.samples, BATCH):
            yield random.integers(vertices, size=min(BATCH, request.samples - start))


def _add_shares(
    spec: OracleSpec, graph: GraphOracle, vertices: Ids, member: Flags, named: Named, sizes: Shares, weights: Shares
) -> None:
    sizes.known.update((named.counts if spec.shape.element == "edge" else member.astype(np.int64)).tolist())
    if spec.shape.scored:
        owners = np.repeat(np.arange(len(vertices)), named.counts)
        of_pairs = np.nan_to_num(graph.weights(vertices[owners], named.vertices.astype(np.uint64)))
        weights.known.update(np.bincount(owners, of_pairs, len(vertices)).tolist())


def _add_ranges(spec: OracleSpec, graph: GraphOracle, vertices: Ids, sizes: Shares, weights: Shares) -> None:
    """For the samples that passed their budget."""
    for vertex in vertices.tolist():
        most = spec.parameters.most_named(graph, vertex)
        sizes.add_range(0, most)
        if spec.shape.scored:
            ordered = np.sort(graph.weighted_neighbors(vertex)[1])
            weights.add_range(float(ordered[:most].clip(max=0).sum()), float(ordered[::-1][:most].clip(min=0).sum()))


def _exactly(value: float) -> Estimate:
    return Estimate(value=value, low=value, high=value)
