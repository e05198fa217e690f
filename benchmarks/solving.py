"""Whole solutions."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import rustworkx as rx

import lca
from benchmarks import peers, releases, solve_costs
from benchmarks.figures import Figure, Row, seconds, timed
from benchmarks.queries import batch_times
from benchmarks.setting import Setting, size_name

PUBLIC = (
    *("1138_bus.mtx", "4elt.graph", "CA-GrQc.txt", "CollegeMsg.txt", "Email-Enron.txt", "airlines.graphml"),
    *("facebook_combined.txt", "netscience.gml", "rome99.gr"),
)
TIME_LIMIT = Figure([60])


def greedy(setting: Setting) -> Iterator[Row]:
    for kind, size in setting.cases:
        graph, ranked = setting.graph(kind, size), peers.ranked_graph(setting.edges(kind, size))
        view = graph.view()
        ours, peer = timed(setting.rounds, lambda _, v=view: v.solution(), lambda _, g=ranked: peers.suitor(g))
        solution, matching = view.solution().to_arrow(), peers.suitor(ranked)
        assert len(solution) == matching.size(ranked)
        assert (peers.mates(matching)[solution["u"].to_numpy()] == solution["v"].to_numpy()).all()
        yield Row(f"greedy matching, {kind} {size_name(size)}", ours, "NetworKit's Suitor", peer, gain=1)
        if size == setting.large:
            times = batch_times(setting, 5_000, *((graph.view(name), kind, size) for name in ("indexed", "matching")))
            shares = [Figure([100 * ours.median / (each.median * size)], "% of the edges") for each in times]
            work = f"the indexed questions that cost as much as solving, {kind} {size_name(size)}"
            yield Row(work, shares[0], "without the index", shares[1])


def against_the_first_release(setting: Setting) -> Iterator[Row]:
    if (release := releases.built("0.1.0")) is None:
        return
    cases = [
        (f"greedy matching, {kind} {size_name(size)}", setting.edges(kind, size), False) for kind, size in setting.cases
    ]
    if path := setting.public("Email-Enron.txt"):
        cases.append(("exact report, Email-Enron", np.loadtxt(path, np.int64), True))
    for work, edges, reports in cases:
        ours, then = (
            Figure([releases.run_in(source, solve_costs.least_seconds, setting.folder / store, edges, reports)])
            for source, store in ((releases.ROOT, "solved-now"), (release, "solved-then"))
        )
        yield Row(work, ours, "release 0.1.0", then, within=1)


def _solve(graph: lca.Graph, algorithm: str, **parameters: Any) -> Figure:
    """A view solves once, so each round has a new one."""

    def once(_: int) -> None:
        graph.create_view("solved", algorithm, **parameters).solution()
        graph.delete_view("solved")

    return timed(3, once)[0]


def _edges(graph: lca.Graph) -> list[tuple[Any, Any]]:
    vertices = [v for v, _ in graph.create_view("all", "pivot-clustering").solution()]
    return [(v, graph.neighbor(v, i).neighbor) for v in vertices for i in range(graph.neighbor(v, 0).degree)]


def others(setting: Setting) -> Iterator[Row]:
    with lca.open(":memory:") as db:
        edges = setting.edges("random", setting.small).tolist()
        weighted = nx.Graph()
        weighted.add_weighted_edges_from(
            (*e, w) for e, w in zip(edges, np.random.default_rng(0).random(len(edges)), strict=True)
        )
        ours = _solve(db.create_graph("weighted", weighted), "spanning-forest")
        peer = Figure([seconds(lambda: list(nx.minimum_spanning_edges(weighted, data=False)))])
        yield Row(f"`spanning-forest`, random {size_name(setting.small)}", ours, "networkx", peer, gain=10)
        paths = {name: path for name in PUBLIC if (path := setting.public(name))}
        if len(paths) == len(PUBLIC):
            yield from _on_public({name: db.create_graph(name, path) for name, path in paths.items()}, setting.quick)


def _on_public(graphs: dict[str, lca.Graph], quick: bool) -> Iterator[Row]:
    graph = graphs["CA-GrQc.txt"]
    converted = rx.networkx_converter(nx.Graph(_edges(graph)))
    (peer,) = timed(3, lambda _: rx.max_weight_matching(converted, max_cardinality=True))
    yield Row("`lexicographic-matching`, CA-GrQc", _solve(graph, "lexicographic-matching"), "rustworkx", peer, gain=1)
    ours = _solve(graphs["Email-Enron.txt"], "lexicographic-matching")
    yield Row("`lexicographic-matching`, Email-Enron", ours, "limit", TIME_LIMIT, within=1)
    for algorithm in ("thresholded-matching", "st-cut"):
        times = {}
        for name, graph in graphs.items():
            pairs = graph.view().solution().elements
            terminals = {"s": pairs[0][0], "t": pairs[-1][1]} if algorithm == "st-cut" else {}
            times[name] = _solve(graph, algorithm, **terminals)
        slowest = max(times, key=lambda name: times[name].median)
        yield Row(f"`{algorithm}`, slowest public graph ({slowest})", times[slowest], "limit", TIME_LIMIT, within=1)
    if not quick:
        graph = graphs["rome99.gr"]
        peer = Figure([seconds(nx.stoer_wagner, nx.Graph(_edges(graph)))])
        yield Row("`min-cut`, rome99", _solve(graph, "min-cut"), "networkx's Stoer-Wagner", peer, gain=1)
