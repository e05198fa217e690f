"""Matchings and vertex covers."""

import math

import networkx as nx

import lca

from . import families, views
from .experiments import Point, experiment, known

LARGE = (100, 1000, 10_000, 50_000)
CYCLES = (64, 256, 1024, 4096)
SHARE = "share of a maximum matching"
EPSILON = 0.3
# With a smaller epsilon, the combined matching is the lexicographic one on all but enormous graphs.
COMBINED_EPSILON = 0.75


@experiment("Greedy matching", "at most", "1", "random graphs of mean degree 3", LARGE)
def greedy(n: int) -> Point:
    return Point(views.change(families.random_graph(n, 3), "greedy-matching", 100_000), 1)


@experiment("Greedy matching: size", "at least", "1/2 of OPT", "power-law graphs, worst seed", LARGE, quantity=SHARE)
def greedy_size(n: int) -> Point:
    graph = families.power_law(n)
    return Point(known(min(views.sizes(graph, "greedy-matching")) / views.maximum_matching(graph)), 1 / 2)


@experiment("Vertex cover", "at most", "2", "random graphs of mean degree 3", LARGE)
def cover(n: int) -> Point:
    return Point(views.change(families.random_graph(n, 3), "vertex-cover", 100_000), 2)


@experiment("Vertex cover: size", "at most", "2·OPT", "random trees, worst seed", LARGE, quantity="size / OPT")
def cover_size(n: int) -> Point:
    # In a bipartite graph, the smallest cover is as large as a maximum matching.
    graph = nx.random_labeled_tree(n, seed=n)
    return Point(known(max(views.sizes(graph, "vertex-cover")) / views.maximum_matching(graph)), 2)


@experiment("Lexicographic matching", "at most", "2·OPT²/m (the paper omits the 2)", "even cycles", CYCLES)
def lexicographic(n: int) -> Point:
    printed = (n // 2) ** 2 / n
    return Point(views.change(nx.cycle_graph(n), "lexicographic-matching"), 2 * printed, {"as printed": printed})


@experiment("Any maximum matching", "at least", "(n - 1)/4", "the lexicographic one, on even cycles", CYCLES)
def any_maximum(n: int) -> Point:
    graph = nx.cycle_graph(n)
    greedy_change = views.change(graph, "greedy-matching").value
    return Point(views.change(graph, "lexicographic-matching"), (n - 1) / 4, {"greedy": greedy_change})


@experiment(
    "Augmenting paths",
    "at most",
    "O(1) at a fixed degree and ε",
    "3 phases on square tori",
    (10**2, 10**4, 10**6, 10**8, 10**10, 10**12),
    growth_only=True,
)
def augmenting(n: int) -> Point:
    return Point(views.change(lca.Torus([math.isqrt(n)] * 2), "augmenting-matching", 20_000, phases=3), 1)


@experiment(
    "Augmenting paths: size",
    "at least",
    "k/(k + 1) of OPT after k phases",
    "a power-law graph of 2,000 vertices, worst seed",
    (1, 2, 3, 4, 5),
    axis="k",
    quantity=SHARE,
)
def augmenting_size(k: int) -> Point:
    graph = families.power_law(2000)
    smallest = min(views.sizes(graph, "augmenting-matching", phases=k))
    return Point(known(smallest / views.maximum_matching(graph)), k / (k + 1))


@experiment(
    "Thresholding: size",
    "at least",
    "(OPT - 2m/L)/2 (the paper has m/L)",
    "greedy below L = 30 on power-law graphs, worst seed",
    LARGE,
    quantity=SHARE,
)
def thresholding(n: int) -> Point:
    graph, threshold = families.power_law(n), 30
    optimum, smallest = views.maximum_matching(graph), views.sizes(graph, "greedy-matching", degree_threshold=threshold)
    return Point(known(min(smallest) / optimum), (1 - 2 * graph.size() / threshold / optimum) / 2)


@experiment("A_ε", "at most", "O(log n) at a fixed m/OPT", "ε = 0.5 on even cycles", CYCLES, growth_only=True)
def thresholded(n: int) -> Point:
    return Point(views.change(nx.cycle_graph(n), "thresholded-matching", 2000, epsilon=0.5), math.log(n))


@experiment(
    "A_ε: size", "at least", "1 - ε of OPT on average", f"ε = {EPSILON} on power-law graphs", CYCLES, quantity=SHARE
)
def thresholded_size(n: int) -> Point:
    graph = families.power_law(n)
    size = views.mean_size(graph, "thresholded-matching", epsilon=EPSILON)
    return Point(known(size / views.maximum_matching(graph)), 1 - EPSILON)


@experiment(
    "Combined matching",
    "at most",
    "OPT^(c/(c+1))·((ε/(1-ε)·ln n)^(1/(c+1)) + ε^(-3c/(c+1)))",
    f"ε = {COMBINED_EPSILON} on even cycles, with c = ⌈1/ε²⌉ and the constant taken as 1",
    CYCLES,
)
def combined(n: int) -> Point:
    epsilon, graph = COMBINED_EPSILON, nx.cycle_graph(n)
    c = math.ceil(1 / epsilon**2)
    factor = (epsilon / (1 - epsilon) * math.log(n)) ** (1 / (c + 1)) + epsilon ** (-3 * c / (c + 1))
    return Point(
        views.change(graph, "combined-matching", 2000, epsilon=epsilon),
        (n / 2) ** (c / (c + 1)) * factor,
        {"lexicographic": views.change(graph, "lexicographic-matching").value},
    )


@experiment(
    "Combined matching: size",
    "at least",
    "1 - ε of OPT on average",
    f"ε = {COMBINED_EPSILON} on even cycles",
    CYCLES,
    quantity=SHARE,
)
def combined_size(n: int) -> Point:
    size = views.mean_size(nx.cycle_graph(n), "combined-matching", epsilon=COMBINED_EPSILON)
    return Point(known(size / (n / 2)), 1 - COMBINED_EPSILON)
