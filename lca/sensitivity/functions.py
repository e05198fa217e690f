"""The average sensitivity of any function from a networkx graph and a seed to a solution."""

import functools
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from typing import Any, Literal

import numpy as np

from lca import columns
from lca.errors import InvalidRequestError
from lca.graphs.build.builder import build
from lca.graphs.source import ArrayNumbering
from lca.labels import show
from lca.models import Estimate, SensitivityRequest, parse
from lca.sensitivity.distances import Solution, earth_movers_distance, total_variation
from lca.sensitivity.intervals import estimate, exactly
from lca.sensitivity.sampler import Sampler, is_exhaustive

Pair = tuple[int, ...]

_BETWEEN_DISTRIBUTIONS = {"earth-mover": earth_movers_distance, "total-variation": total_variation}
DEFAULT_SEEDS = 100


def average_sensitivity(
    function: Callable[[Any, int], Iterable[Any]],
    graph: Any,
    *,
    distance: Literal["same-seed", "earth-mover", "total-variation"] = "same-seed",
    samples: int | Literal["all"] = 1000,
    seeds: Iterable[int] | None = None,
    removals: int = 1,
    confidence: float = 0.95,
) -> Estimate:
    """How far `function(graph, seed)` moves, on average, when `removals` uniform edges of a networkx graph go.

    The function gets a copy of the graph. It returns edges (either way round), other elements, a graph (for its
    edges) or a dict (for its items). "same-seed" counts the elements that differ between two runs with one seed. The
    other distances compare the distributions of the solutions over `seeds`, which for them default to 0 to 99.

    >>> import networkx as nx
    >>> average_sensitivity(lambda graph, seed: graph.edges, nx.path_graph(5), samples="all", seeds=[0]).value
    1.0
    """
    if distance not in (distances := ("same-seed", *_BETWEEN_DISTRIBUTIONS)):
        raise InvalidRequestError(f"distance: {show(distance)} is not one of {', '.join(distances)}.")
    if seeds is None and distance != "same-seed":
        seeds = range(DEFAULT_SEEDS)
    fields = {"samples": samples, "seeds": seeds, "removals": removals, "confidence": confidence}
    request, runs = parse(SensitivityRequest, fields), _Runs(function, graph)
    if distance == "same-seed":
        changes, ceiling = _same_seed(runs, request), np.inf
    else:
        changes = _between_distributions(runs, request, _BETWEEN_DISTRIBUTIONS[distance])
        ceiling = 1 if distance == "total-variation" else np.inf
    if not changes or is_exhaustive(request):
        return exactly(changes or {0: 1})
    return estimate(changes, request.confidence, ceiling=ceiling, if_all_zero=max(len(graph), graph.size()))


class _Runs:
    """Runs the function on the graph less some edges, which are named by the places of their ends."""

    def __init__(self, function: Callable[[Any, int], Iterable[Any]], graph: Any) -> None:
        import networkx as nx

        if not callable(function):
            raise InvalidRequestError(f"{show(function)} is not a function of a graph and a seed.")
        if not isinstance(graph, nx.Graph) or graph.is_directed() or graph.is_multigraph():
            raise InvalidRequestError(f"graph: {show(graph)} is not a simple, undirected networkx.Graph.")
        self._function, self._graph, self._vertices = function, graph, list(graph)
        self._gives_edges: bool | None = None

    def samples(self, request: SensitivityRequest) -> Iterable[tuple[int, tuple[Pair, ...]]]:
        places = {v: place for place, v in enumerate(self._vertices)}
        us, vs = (columns.column([places[edge[side]] for edge in self._graph.edges]) for side in (0, 1))
        adjacency = build(us, vs, vertices=columns.column(range(len(places)))).adjacency
        for seeds, removed in Sampler(request, 0, ArrayNumbering(adjacency)).removals():
            for seed, edges in zip(seeds.tolist(), np.sort(removed).tolist(), strict=True):
                # NumPy's legacy generator, which many functions seed, takes only 32 bits.
                yield seed if request.seeds else seed >> 32, tuple(sorted(map(tuple, edges)))

    def solution(self, seed: int, removed: Iterable[Pair] = ()) -> Solution:
        graph = self._graph.copy()
        graph.remove_edges_from((self._vertices[u], self._vertices[v]) for u, v in removed)
        given = self._function(graph, seed)
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise InvalidRequestError(f"the function gave {show(given)}, which is not a set of elements.")
        # networkx's views of edges and vertices are mappings as well as sets.
        items = given.items() if isinstance(given, Mapping) and not isinstance(given, Set) else None
        elements = list(getattr(given, "edges", given) if items is None else items)
        try:
            # Decided once, since a pair that is read in two ways would count as a change.
            if self._gives_edges is None and elements:
                self._gives_edges = items is None and all(map(self._is_edge, elements))
            return frozenset(map(self._element, elements))
        except TypeError as error:
            raise InvalidRequestError(
                f"the function gave an element that a set cannot hold: {error}. Make each a set or a tuple."
            ) from None

    def _is_edge(self, element: object) -> bool:
        ends = _ends(element)
        return ends is not None and element not in self._graph and self._graph.has_edge(*ends)

    def _element(self, given: Any) -> Hashable:
        if self._gives_edges and (ends := _ends(given)):
            return frozenset(ends)
        return frozenset(given) if isinstance(given, set) else given


def _ends(element: object) -> tuple[Any, Any] | None:
    """Of a pair. networkx may give an edge's attributes after them."""
    match element.tolist() if isinstance(element, np.ndarray) else element:
        case (u, v) | (u, v, dict()):
            return u, v
    return None


def _same_seed(runs: _Runs, request: SensitivityRequest) -> Counter[float]:
    before = functools.lru_cache(1)(runs.solution)
    changes: Counter[float] = Counter()
    for seed, removed in runs.samples(request):
        if not changes and before(seed) != runs.solution(seed):
            raise InvalidRequestError(
                "run twice with one graph and seed, the function gave two solutions. "
                "It must take its randomness from the seed."
            )
        changes[len(before(seed) ^ runs.solution(seed, removed))] += 1
    return changes


def _between_distributions(
    runs: _Runs, request: SensitivityRequest, distance: Callable[[Counter[Solution], Counter[Solution]], float]
) -> Counter[float]:
    seeds = request.seeds or []
    removals = Counter(removed for _, removed in runs.samples(request.model_copy(update={"seeds": seeds[:1]})))
    before = Counter(map(runs.solution, seeds))
    changes: Counter[float] = Counter()
    for removed, count in removals.items():
        changes[distance(before, Counter(runs.solution(seed, removed) for seed in seeds))] += count
    return changes
