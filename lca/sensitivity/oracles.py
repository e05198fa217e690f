"""The sensitivity report of a solution oracle written in Python.

Only a query's own dependencies can change its answer. So the change is measured query by query, by removing each of
them in turn, and the graph is never solved.
"""

import functools
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from lca import columns
from lca.errors import InvalidRequestError, VertexNotFoundError
from lca.graphs.source import ArrayNumbering
from lca.graphs.sources.computed import TorusNumbering, TorusSource
from lca.labels import Edge, Element, Label, edge, element_order, label, show
from lca.models import LoadOptions, Numeric, SensitivityReport, SensitivityRequest, Torus, parse
from lca.results import ElementKind
from lca.sensitivity.arguments import checked
from lca.sensitivity.counted import CountedGraph, OverBudget, costs
from lca.sensitivity.figures import OVER_BUDGET, Figures
from lca.sensitivity.population import Ids
from lca.sensitivity.sampler import Sampler, is_exhaustive

Oracle = Callable[[CountedGraph, Any, int], object]

KEPT_ROWS = 2**16
# A sampled query with more dependencies than this has a random choice of them tried.
MOST_TRIED = 64

_Budget = Annotated[int, Field(ge=1), Numeric]


def oracle_report(
    oracle: Oracle,
    graph: Any,
    *,
    element: ElementKind = "edge",
    samples: int | Literal["all"] = 1000,
    seeds: Iterable[int] | None = None,
    removals: int = 1,
    confidence: float = 0.95,
    budget: int = 1_000_000,
) -> SensitivityReport:
    """The report that a view gives, for `oracle(counted_graph, asked, seed)` on anything that `create_graph` takes.

    By `element`, the oracle is asked about an edge `(u, v)` or a vertex and says whether it is in the solution, or is
    asked about a vertex and gives its cluster. It must read the graph only through `counted_graph`, take its
    randomness from `seed`, and remember nothing between queries.

    >>> leaves = lambda graph, v, seed: not graph.degree_at_least(v, 2)
    >>> oracle_report(leaves, [(1, 2), (2, 3)], element="vertex", samples="all", seeds=[0]).measured.value
    1.0
    """
    from lca.formats.read import read_graph
    from lca.settings import Settings

    if not callable(oracle):
        raise InvalidRequestError(f"{show(oracle)} is not a function of a counted graph, an element and a seed.")
    element, budget = checked("element", ElementKind, element), checked("budget", _Budget, budget)
    fields = {"samples": samples, "seeds": seeds, "removals": removals, "confidence": confidence}
    request, settings = parse(SensitivityRequest, fields), parse(Settings, {})
    base, _ = read_graph(graph, parse(LoadOptions, {}), settings)
    if isinstance(base, Torus) and request.samples == "all":
        base = TorusSource(base, settings.max_computed_edges).adjacency()
    sampler = Sampler(request, 0, TorusNumbering(base) if isinstance(base, Torus) else ArrayNumbering(base))
    figures = Figures(request, element, base.vertices, base.edges, budget)
    trials = _Trials(oracle, sampler, element, budget)
    for batch, ids in sampler.edges() if element == "edge" else sampler.vertices():
        asked = trials.edges(ids) if element == "edge" else trials.labels(ids)
        for seed, item in zip(batch.tolist(), asked, strict=True):
            trials.sample(item, seed, figures)
    return figures.report(None, 0, per_query=True)


class _Query(NamedTuple):
    answer: object
    probes: int
    paid: int
    dependencies: set[Edge]


class _Trials:
    def __init__(self, oracle: Oracle, sampler: Sampler, element: ElementKind, budget: int) -> None:
        self._oracle, self._sampler, self._element, self._budget = oracle, sampler, element, budget
        self._graph = sampler.population.graph
        self._rows = functools.lru_cache(KEPT_ROWS)(self._read_row)

    def labels(self, ids: Ids) -> list[Any]:
        return columns.to_labels(self._graph.labels(ids.ravel()))

    def edges(self, ids: Ids) -> list[Edge]:
        ends = self.labels(ids)
        return list(map(edge, ends[::2], ends[1::2]))

    def sample(self, asked: Element, seed: int, figures: Figures) -> None:
        query = self._ask(asked, seed, set())
        if query != self._ask(asked, seed, set()):
            raise InvalidRequestError(
                f"asked twice about {show(asked)} with one seed, the oracle read or answered differently. "
                "It must take its randomness from the seed, and keep no cache between queries."
            )
        figures.probes[query.probes if query else OVER_BUDGET] += 1
        figures.paid[query.paid if query else OVER_BUDGET] += 1
        figures.dependencies[len(query.dependencies) if query else OVER_BUDGET] += 1
        figures.changes[self._flips(asked, seed, query) if query else OVER_BUDGET] += 1

    def _flips(self, asked: Element, seed: int, query: _Query) -> float:
        """How many dependencies change the answer. Those that go together share one change between them."""
        tried = dict.fromkeys(sorted(query.dependencies, key=element_order), 1.0)
        if len(tried) > MOST_TRIED and not is_exhaustive(self._sampler.request):
            others = [pair for pair in tried if pair != asked]
            chosen = self._sampler.random.choice(len(others), MOST_TRIED, replace=False)
            tried = {others[i]: len(others) / MOST_TRIED for i in chosen}
            if isinstance(asked, tuple):
                tried[asked] = 1.0
        flips = 0.0
        for first, weight in tried.items():
            removed = self._with_others(first)
            if asked in removed:
                changed = bool(query.answer)
            elif after := self._ask(asked, seed, removed):
                changed = after.answer != query.answer
            else:
                return OVER_BUDGET
            flips += changed * weight / len(removed & query.dependencies)
        return flips

    def _with_others(self, first: Edge) -> set[Edge]:
        if self._sampler.request.removals == 1:
            return {first}
        ids = np.array([[self._graph.vertex(end) for end in first]], np.uint64)
        return set(self.edges(self._sampler.with_others(ids)))

    def _ask(self, asked: Element, seed: int, removed: set[Edge]) -> _Query | None:
        """None past the budget."""
        ends = {v for pair in removed for v in pair}

        def rows(v: Label) -> tuple[Label, ...]:
            return tuple(w for w in self._rows(v) if edge(v, w) not in removed) if v in ends else self._rows(v)

        graph = CountedGraph(rows, self._budget)
        try:
            answer = self._understood(self._oracle(graph, asked, seed), asked)
        except OverBudget:
            return None
        probes, paid, dependencies = costs(graph)
        if isinstance(asked, tuple):
            return _Query(answer, probes, paid + 1, dependencies | {asked})
        return _Query(answer, probes, paid, dependencies)

    def _understood(self, answer: object, asked: Element) -> object:
        if self._element != "cluster":
            if isinstance(answer, bool | np.bool_):
                return bool(answer)
            raise InvalidRequestError(f"the oracle gave {show(answer)} for {show(asked)}, not True or False.")
        try:
            return label(answer)
        except InvalidRequestError as error:
            raise InvalidRequestError(f"the oracle's cluster for {show(asked)}: {error.detail}") from None

    def _read_row(self, v: Label) -> tuple[Label, ...]:
        if (vertex := self._graph.vertex(v)) is None:
            raise VertexNotFoundError(f"the oracle read {show(v)}, which is not a vertex of the graph.")
        return tuple(self.labels(self._graph.neighbors(vertex)))
