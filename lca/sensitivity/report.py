"""The sensitivity report of a view."""

import dataclasses
import functools
from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.costs import query_costs, removal_changes
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.parameters import Indexed
from lca.algorithms.table import Definition
from lca.errors import BudgetExceededError
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import ArrayNumbering
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from lca.models import EstimateRequest, SensitivityReport, SensitivityRequest
from lca.sensitivity import sizes
from lca.sensitivity.figures import Figures
from lca.sensitivity.sampler import Sampler, is_exhaustive
from lca.sensitivity.wholes import solved_changes

# What a removal changes does not depend on the view's budget, so a small budget should not hide it.
LEAST_WALK_BUDGET = 100_000
# The size is there for scale, so it need not be as exact as the rest.
MOST_SIZE_SAMPLES = 500

Rows = Callable[[int], tuple[OracleSpec, GraphOracle]]
"""From the first seed of a batch to the graph that it is asked on, with the spec that says how to read it."""


def view_report(
    definition: Definition, snapshot: Snapshot, request: SensitivityRequest, deadline: Deadline, version: int
) -> SensitivityReport:
    spec, whole = definition.oracle_spec, functools.cache(snapshot.adjacency)
    solved = functools.cache(lambda: definition.solve(whole(), deadline))
    budget = None if spec is None else spec.budget
    figures = Figures(request, definition.algorithm.element, snapshot.vertices, snapshot.edges, budget)
    if spec is None or request.samples == "all":
        sampler = Sampler(request, definition.seed, ArrayNumbering(whole()))
    else:
        sampler = Sampler(request, definition.seed, snapshot.source.numbering(), snapshot.patch())
    try:
        if spec is None:
            figures.changes.update(solved_changes(definition, whole(), solved(), sampler.removals(), deadline))
        else:
            _sample_locally(spec, sampler, _rows(spec, sampler, whole), figures, deadline)
        proven = definition.proven(snapshot.vertices, snapshot.edges, request.removals, solved)
        if spec is None or request.samples == "all":
            size = sizes.of_solved(solved(), version).size
        else:
            asked = EstimateRequest(samples=min(request.samples, MOST_SIZE_SAMPLES), confidence=request.confidence)
            size = sizes.by_oracle(spec, snapshot, asked, deadline, version, sampler.population, with_weight=False).size
    except BudgetExceededError as error:
        progress = "" if spec else f" Each sample solves the graph again, and {figures.changes.total():,} finished."
        raise BudgetExceededError(f"{error.detail}{progress} Ask for fewer samples, or raise the limit.") from None
    finally:
        sampler.population.graph.check()
    return figures.report(proven, version, size=size)


def _rows(spec: OracleSpec, sampler: Sampler, whole: Callable[[], Adjacency]) -> Rows:
    """When every query is asked with one seed, putting the rows in its order once is quicker than in each query."""
    plain = dataclasses.replace(spec, index=False), sampler.population.graph
    if not (is_exhaustive(sampler.request) and isinstance(spec.parameters, Indexed)):
        return lambda seed: plain

    @functools.lru_cache(1)
    def ordered(seed: int) -> tuple[OracleSpec, GraphOracle]:
        index = build_index(whole(), spec.ranking.with_seed(seed))
        return dataclasses.replace(spec, index=True), ArrayGraph(whole(), index)

    return ordered


def _sample_locally(spec: OracleSpec, sampler: Sampler, rows: Rows, figures: Figures, deadline: Deadline) -> None:
    for seeds, asked in sampler.edges() if spec.shape.element == "edge" else sampler.vertices():
        deadline.check()
        costs = query_costs(*rows(int(seeds[0])), asked, seeds, sampler.request.removals, deadline)
        _count(figures.probes, costs.probes)
        _count(figures.paid, costs.paid)
        _count(figures.dependencies, costs.dependencies)
        _count(figures.decisive, costs.decisive)
    walk = dataclasses.replace(spec, budget=max(spec.budget, LEAST_WALK_BUDGET))
    for seeds, removed in sampler.removals():
        deadline.check()
        _, graph = rows(int(seeds[0]))
        _count(figures.changes, removal_changes(walk, graph, removed, seeds, deadline))


def _count(counter: Counter[float], values: NDArray[np.int64]) -> None:
    distinct, counts = np.unique(values, return_counts=True)
    counter.update(dict(zip(distinct.tolist(), counts.tolist(), strict=True)))
