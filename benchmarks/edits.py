"""Edits, what they change, and sensitivity reports."""

import os
import random
from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np
import rustworkx as rx

import lca
from benchmarks import peers
from benchmarks.figures import Figure, Row, in_turn, seconds, timed
from benchmarks.setting import Setting, size_name

Pairs = list[tuple[int, int]]


def one_edit(setting: Setting) -> Iterator[Row]:
    """Each edit removes a matched edge, so each has a difference to find."""
    sizes, count = (setting.large, setting.large // 100), 200
    graphs = [setting.db.create_graph(f"edited-{size}", setting.edges("random", size)) for size in sizes]
    matched = [random.Random(0).sample(graph.view().solution().elements, count) for graph in graphs]
    with (setting.folder / "synced").open("wb", buffering=0) as file:
        large, small, sync = timed(
            count,
            *(lambda i, at=at: graphs[at].edit(remove=[matched[at][i]]) for at in (0, 1)),
            lambda _: (file.write(bytes(4096)), os.fsync(file.fileno())),
        )
    ranked = peers.ranked_graph(setting.edges("random", setting.large))
    mates = [peers.mates(peers.suitor(ranked))]

    def solve_again(i: int) -> object:
        ranked.removeEdge(*matched[0][i])
        mates.append(peers.mates(peers.suitor(ranked)))
        return np.flatnonzero(mates[-1] != mates[-2])

    work = f"one durable edit with its difference, random {size_name(sizes[0])}"
    yield Row(work, large, "NetworKit solves and compares", timed(setting.rounds, solve_again)[0], gain=1000)
    yield Row(work, large, f"at {size_name(sizes[1])}", small, within=2)
    yield Row(work, large, "one write and fsync", sync)
    for graph in graphs:
        graph.delete()


def many_edges(setting: Setting) -> Iterator[Row]:
    """In process and in memory, so that only the engine's own work counts."""
    size, count = setting.small, setting.small // 20
    edges = setting.edges("random", size)
    some, ranked = edges[:count].tolist(), peers.ranked_graph(edges)
    with lca.open(":memory:") as db:
        graph = db.create_graph("edited", edges)
        bulk, solving = timed(
            2 * setting.rounds,
            lambda i: graph.edit(add=some) if i % 2 else graph.edit(remove=some),
            lambda _: peers.suitor(ranked),
        )
        (single,) = timed(min(count, 500), lambda i: graph.edit(remove=[some[i]]))
    work = f"an edit of {count:,} edges with its difference, in memory, random {size_name(size)}"
    yield Row(work, bulk, "NetworKit solves once", solving)
    yield Row(f"each edge of {work}", bulk.per(count), "an edit of one edge", single)


def after_edits(setting: Setting) -> Iterator[Row]:
    """Half of the edits remove an edge and half add one, in requests of a hundred. Compaction runs as it would."""
    total = setting.small // 10
    for size in (setting.small, setting.large):
        edges, fresh = setting.edges("random", size), setting.graph("random", size)
        graph = setting.db.create_graph("edited", edges[total // 2 :])
        graph.create_view("indexed", "greedy-matching", index=True)
        for at in range(0, total // 2, 50):
            graph.edit(add=edges[at : at + 50], remove=edges[len(edges) - at - 50 : len(edges) - at], views=[])
        for view in ("matching", "indexed"):
            graph.view(view).edges(*setting.asked("random", size, size // 30), strict=False)
            asked = [setting.asked("random", size, 50_000) for _ in range(setting.rounds)]
            works = (lambda i, v=v, a=asked: v.edges(*a[i], strict=False) for v in (graph.view(view), fresh.view(view)))
            edited, loaded = (figure.per(50_000) for figure in timed(setting.rounds, *works))
            work = f"{'indexed ' if view == 'indexed' else ''}edge after {total:,} edits, random {size_name(size)}"
            yield Row(work, edited, "freshly loaded", loaded, within=1.5)
        graph.delete()


def _by_rustworkx(edges: Pairs) -> set[tuple[int, int]]:
    graph = rx.PyGraph()
    graph.extend_from_edge_list(edges)
    return rx.max_weight_matching(graph, max_cardinality=True)


PEER_MATCHINGS: dict[str, Callable[[Pairs], set[tuple[int, int]]]] = {
    "networkx, maximal": lambda edges: nx.maximal_matching(nx.Graph(edges)),
    "networkx, maximum": lambda edges: nx.max_weight_matching(nx.Graph(edges), maxcardinality=True),
    "rustworkx, maximum": _by_rustworkx,
}


def _mean_change(solve: Callable[[Pairs], object], edges: Pairs, deletions: int, shuffle: bool) -> Figure:
    chance, before, changed = random.Random(0), set(map(frozenset, solve(edges))), 0
    for gone in chance.sample(edges, deletions):
        rest = [edge for edge in edges if edge != gone]
        after = solve(chance.sample(rest, len(rest)) if shuffle else rest)
        changed += len((before ^ set(map(frozenset, after))) - {frozenset(gone)})
    return Figure([changed / deletions], "matches")


def stability(setting: Setting) -> Iterator[Row]:
    """Every side loads the remaining rows and solves again."""
    edges = list(map(tuple, setting.edges("random", 2000).tolist()))
    with lca.open(":memory:") as db:
        ours = partial(
            _mean_change, lambda rows: db.create_graph("g", rows, replace=True).view().solution(), edges, 1000
        )
        for shuffle, order in ((False, "same order"), (True, "shuffled")):
            work, changed = f"changed by a random deletion, random 2k, rows {order}", ours(shuffle)
            yield Row(work, changed, "proven bound", Figure([1], "matches"), within=1)
            for name, solve in PEER_MATCHINGS.items():
                deletions = (200 if name == "networkx, maximum" else 1000) // (20 if setting.quick else 1)
                yield Row(work, changed, name, _mean_change(solve, edges, deletions, shuffle))


def reports(setting: Setting) -> Iterator[Row]:
    size = setting.large
    for kind in ("random", "power-law", "grid"):
        view, path = setting.graph(kind, size).view(), setting.file(kind, size)
        ours, peer = timed(3, lambda _, v=view: v.sensitivity(), lambda _, p=path: peers.read_and_solve(p))
        yield Row(
            f"report of 1,000 samples, {kind} {size_name(size)}", ours, "NetworKit's load and solve", peer, gain=1
        )
    with lca.open(":memory:") as db:
        views = [db.create_graph(f"t{side}", lca.Torus([side, side // 2])).view() for side in (10**6, 1000)]
        huge, small = timed(2 * setting.rounds, *(lambda _, view=view: view.sensitivity() for view in views))
        yield Row("report of 1,000 samples, torus of 10¹² edges", huge, "of 10⁶", small, within=2)
        if path := setting.public("Email-Enron.txt"):
            yield from _exact_report(db.create_graph("enron", path), np.loadtxt(path, np.int64, ndmin=2))


def _exact_report(graph: lca.Graph, rows: np.ndarray) -> Iterator[Row]:
    view = graph.view()
    (exact,) = timed(3, lambda _: view.sensitivity(samples="all", seeds=[0]))
    ranked = peers.ranked_graph(np.unique(np.sort(rows), axis=0))
    for name, solve in (("NetworKit", partial(peers.suitor, ranked)), ("lca", view.solution)):
        (once,) = in_turn(50, lambda _, solve=solve: seconds(solve))
        yield Row(
            "exact report, Email-Enron", exact, f"{name} solves for each edge", once.per(1 / graph.edges), gain=1000
        )
