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
from lca.algorithms.local.batches import Answers, ask_many
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.solved import Solved, total_weight
from lca.errors import UnsupportedError
from lca.graphs.oracle import GraphOracle, Status
from lca.graphs.snapshot import Snapshot
from lca.kernel.deadline import Deadline
from lca.models import Estimate, EstimateRequest, SolutionEstimate
from lca.sensitivity.intervals import TAIL, exactly, signed_estimate
from lca.sensitivity.population import Population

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
) -> SolutionEstimate:
    population = population or Population(snapshot.source.numbering(), snapshot.patch())
    sizes, weights = Shares(), Shares()
    for places in _places(population.vertices, request, spec.ranking.seed):
        labels = population.graph.labels(population.vertices_at(places))
        with snapshot.oracle(spec.index_ranking) as graph:
            graph.introduce(columns.to_labels(labels))
            keys, is_text = columns.keys(labels)
            answers = ask_many(spec, graph, keys[None], is_text[None], spec.budget, deadline, False)
            deadline.check()
            _add_shares(spec, graph, answers, sizes, weights)
    population.graph.check()
    scale = Fraction(population.vertices, 2 if spec.shape.element == "edge" else 1)
    confidence, over_budget = None if request.samples == "all" else request.confidence, sizes.most.total()
    return SolutionEstimate(
        size=sizes.total(scale, confidence, np.inf if spec.shape.every else 1),
        weight=weights.total(scale, confidence, np.inf) if spec.shape.scored and with_weight else None,
        samples=sizes.known.total() + over_budget,
        over_budget=over_budget,
        exact=not over_budget and (confidence is None or not population.vertices),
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


def _add_shares(spec: OracleSpec, graph: GraphOracle, answers: Answers, sizes: Shares, weights: Shares) -> None:
    answered, (vertices,) = answers.status == Status.OK, answers.vertices
    if (answers.status == Status.NO_VERTEX).any():
        raise graph.failure()
    counts = answers.named_counts if spec.shape.element == "edge" else answers.member.astype(np.int64)
    sizes.known.update(counts[answered].tolist())
    if spec.shape.scored:
        owners = np.repeat(np.arange(len(vertices)), answers.named_counts)
        of_pairs = np.nan_to_num(graph.weights(vertices[owners], answers.named))
        weights.known.update(np.bincount(owners, of_pairs, len(vertices))[answered].tolist())
    for vertex in vertices[~answered].tolist():
        most = spec.parameters.most_named(graph, vertex)
        sizes.add_range(0, most)
        if spec.shape.scored:
            ordered = np.sort(graph.weighted_neighbors(vertex)[1])
            weights.add_range(float(ordered[:most].clip(max=0).sum()), float(ordered[::-1][:most].clip(min=0).sum()))


def _exactly(value: float) -> Estimate:
    return Estimate(value=value, low=value, high=value)
