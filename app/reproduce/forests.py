"""Minimum spanning forests."""

import networkx as nx

from . import families, views
from .experiments import Point, experiment

SIZES = (16, 64, 256, 1024, 2048)


@experiment("Kruskal's forest", "at most", "2·|forest|/m", "the paper's family for Prim", SIZES)
def kruskal(n: int) -> Point:
    graph = families.prim_family(n)
    return Point(views.change(graph, "spanning-forest"), 2 * (n - 1) / graph.size())


@experiment("Prim's forest", "at least", "n/6 - 1", "the paper's family for Prim", SIZES)
def prim(n: int) -> Point:
    graph = families.prim_family(n)
    return Point(
        views.change(graph, "prim-forest"), n / 6 - 1, {"Kruskal": views.change(graph, "spanning-forest").value}
    )


@experiment("Any spanning forest", "at least", "(n - 1)/m", "Kruskal on complete graphs", (8, 16, 32, 64, 128))
def any_forest(n: int) -> Point:
    graph = nx.complete_graph(n)
    return Point(views.change(graph, "spanning-forest"), (n - 1) / graph.size())
