"""Several removals, composition and the exponential mechanism.

The composed algorithms are small enough to list their output distributions, so those distances are exact.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import partial
from statistics import fmean

import networkx as nx

from lca.sensitivity import (
    ExponentialMechanism,
    choice_bound,
    earth_movers_distance,
    removals_bound,
    sequence_bound,
    total_variation,
)

from . import families, views
from .experiments import Point, experiment, known

SIZES = (8, 12, 18, 27)
VARIATION = "total variation"
MECHANISM = ExponentialMechanism(eta=0.2)

Distribution = dict[frozenset[Hashable], float]


def _each_removal(graph: nx.Graph) -> list[nx.Graph]:
    return [nx.Graph(nx.restricted_view(graph, [], [edge])) for edge in graph.edges]


def _average(
    distance: Callable[[Distribution, Distribution], float],
    outputs: Callable[[nx.Graph], Distribution],
    graph: nx.Graph,
) -> float:
    before = outputs(graph)
    return fmean(distance(before, outputs(after)) for after in _each_removal(graph))


def _costs(graph: nx.Graph, without: int | None = None) -> dict[int, float]:
    return {v: -degree for v, degree in graph.degree if v != without}


def _hub(graph: nx.Graph, without: int | None = None) -> Distribution:
    """A vertex, the likelier the higher its degree."""
    return {frozenset([v]): chance for v, chance in MECHANISM.chances(_costs(graph, without)).items()}


@experiment(
    "k removals",
    "at most",
    "the sum of f(n, m - i + 1) for i = 1…k",
    "Kruskal, with f = 2(n - 1)/m, on a random graph of 600 edges",
    (4, 16, 64, 256),
    axis="k",
)
def removals(k: int) -> Point:
    graph = families.random_graph(400, 3)
    bound = removals_bound(lambda n, m: 2 * (n - 1) / m, vertices=len(graph), edges=graph.size(), removals=k)
    return Point(views.report(graph, "spanning-forest", 2000, removals=k).measured, bound)


@experiment(
    "Exponential mechanism",
    "at most",
    "2η times the change in costs",
    "a vertex chosen by degree, on power-law graphs",
    SIZES,
    quantity=VARIATION,
)
def mechanism(n: int) -> Point:
    graph = families.power_law(n)
    bound = fmean(MECHANISM.bound(_costs(graph), _costs(after)) for after in _each_removal(graph))
    return Point(known(_average(total_variation, _hub, graph)), bound)


@experiment(
    "Composition in sequence",
    "at most",
    "H·γ₁ + E[β₂]",
    "choose a vertex by degree, then give its edges. H is the most that two such stars differ by",
    SIZES,
)
def sequence(n: int) -> Point:
    def star(graph: nx.Graph, v: int) -> frozenset[Hashable]:
        return frozenset(map(frozenset, graph.edges(v)))

    def stars(graph: nx.Graph) -> Distribution:
        outputs: Distribution = defaultdict(float)
        for v, chance in MECHANISM.chances(_costs(graph)).items():
            outputs[star(graph, v)] += chance
        return outputs

    graph = families.power_law(n)
    second = sum(chance * graph.degree(v) / graph.size() for v, chance in MECHANISM.chances(_costs(graph)).items())
    diameter = max(len(star(graph, u) ^ star(graph, v)) for u, v in itertools.combinations(graph, 2))
    bound = sequence_bound([_average(total_variation, _hub, graph)], sensitivity=second, diameter=diameter)
    return Point(known(_average(earth_movers_distance, stars, graph)), bound)


@experiment(
    "Composition in total variation",
    "at most",
    "γ₁ + γ₂",
    "choose a vertex by degree, then another",
    SIZES,
    quantity=VARIATION,
)
def variation(n: int) -> Point:
    def pairs(graph: nx.Graph) -> Distribution:
        return {
            frozenset([(u, v)]): first * second
            for u, first in MECHANISM.chances(_costs(graph)).items()
            for v, second in MECHANISM.chances(_costs(graph, u)).items()
        }

    graph = families.power_law(n)
    second = max(_average(total_variation, partial(_hub, without=u), graph) for u in graph)
    bound = sequence_bound([_average(total_variation, _hub, graph), second])
    return Point(known(_average(total_variation, pairs, graph)), bound)


@experiment(
    "Composition by a random choice",
    "at most",
    "Σ pᵢβᵢ + H·E[Σ |pᵢ(G) - pᵢ(G - e)|]",
    "the greedy matching with probability m/(m + n), or else the lexicographic one",
    SIZES,
)
def choice(n: int) -> Point:
    algorithms = ("greedy-matching", "lexicographic-matching")

    def chances(graph: nx.Graph) -> list[float]:
        return [graph.size() / (graph.size() + n), n / (graph.size() + n)]

    def either(graph: nx.Graph) -> Distribution:
        outputs: Distribution = defaultdict(float)
        for algorithm, chance in zip(algorithms, chances(graph), strict=True):
            outputs[frozenset(views.solutions(graph, algorithm, [0])[0])] += chance
        return outputs

    graph = families.power_law(n)
    bound = choice_bound(
        [views.change(graph, algorithm).value for algorithm in algorithms],
        chances=chances(graph),
        chances_after=map(chances, _each_removal(graph)),
        largest=views.maximum_matching(graph),
    )
    return Point(known(_average(earth_movers_distance, either, graph)), bound)
