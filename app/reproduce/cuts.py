"""Global cuts, s-t cuts and 2-colourings."""

import statistics

import networkx as nx

from . import families, views
from .experiments import Point, experiment, known

PATHS = (32, 128, 512, 1024)
COMBS = (64, 512, 4096)
CHAINS = (32, 64, 128, 256)
EPSILON = 0.25
CLIQUE, LINKS = 16, 10
CHAIN = f"ε = {EPSILON} on chains of {CLIQUE}-cliques with OPT = {LINKS}"
# Leaves a cut above the minimum no chance.
EXACT = 0.001


@experiment("Global cut", "at most", "(n/m)·n^((2 + 1/ε)/OPT)·((2 + 7ε)·OPT + 2ε)", CHAIN, CHAINS)
def global_cut(n: int) -> Point:
    graph = families.clique_chain(n, CLIQUE, LINKS)
    bound = n / graph.size() * n ** ((2 + 1 / EPSILON) / LINKS) * ((2 + 7 * EPSILON) * LINKS + 2 * EPSILON)
    return Point(views.change(graph, "min-cut", 300, epsilon=EPSILON), bound)


@experiment("Global cut: size", "at most", "(2 + 9ε)·OPT", f"{CHAIN}, worst seed", CHAINS, quantity="size / OPT")
def global_cut_size(n: int) -> Point:
    graph = families.clique_chain(n, CLIQUE, LINKS)
    largest = max(nx.cut_size(graph, side) for side in views.solutions(graph, "min-cut", epsilon=EPSILON))
    return Point(known(largest / LINKS), 2 + 9 * EPSILON)


@experiment("Any exact global cut", "at least", "3n/50", f"ε = {EXACT} on paths", PATHS)
def exact_cut(n: int) -> Point:
    return Point(views.change(nx.path_graph(n), "min-cut", epsilon=EXACT), 3 * n / 50)


@experiment(
    "Any cut without additive error",
    "at least",
    "n^(1/OPT)/OPT²",
    "ε = 0.5 on chains of 4-cliques with OPT = 2, with the constant taken as 1",
    CHAINS,
)
def multiplicative_cut(n: int) -> Point:
    return Point(views.change(families.clique_chain(n, 4, 2), "min-cut", epsilon=0.5), n ** (1 / 2) / 4)


@experiment("s-t cut", "at most", "n^(2/3)", "combs, with the constant taken as 1", COMBS)
def st_cut(n: int) -> Point:
    report = views.report(families.comb(n), "st-cut", 1000, s=0, t=n - 1)
    return Point(report.measured, n ** (2 / 3), {} if report.proven is None else {"the view's proven": report.proven})


@experiment("s-t cut: size", "at most", "OPT + n^(2/3)/2 on average", "combs", COMBS, quantity="edges cut")
def st_cut_size(n: int) -> Point:
    graph = families.comb(n)
    sides = views.solutions(graph, "st-cut", range(50), s=0, t=n - 1)
    return Point(known(statistics.fmean(nx.cut_size(graph, side) for side in sides)), 1 + n ** (2 / 3) / 2)


@experiment("Any 2-colouring", "at least", "n/256", "two-coloring on paths", PATHS)
def coloring(n: int) -> Point:
    return Point(views.change(nx.path_graph(n), "two-coloring"), n / 256)
