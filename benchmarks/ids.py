"""Lasting ids, beside Splink's clustering."""

from collections.abc import Iterator

import numpy as np

import lca
from benchmarks.entities import THRESHOLD, Splink, scored_pairs
from benchmarks.figures import Row, in_turn, seconds, timed
from benchmarks.setting import Setting, size_name


def issuing(setting: Setting) -> Iterator[Row]:
    sizes, count = (setting.small, setting.small // 10), 100
    frames = [scored_pairs(size) for size in sizes]
    splink = Splink(frames[0])

    def stored(at: int) -> lca.View:
        graph = setting.db.create_graph(f"ids-{at}", frames[at], weight="score")
        return graph.create_view("entities", "average-clustering", threshold=THRESHOLD)

    def first_issue(number: int) -> float:
        if number:
            setting.db.delete_graph("ids-0")
        return seconds(stored(0).issue_ids)

    first, peer = in_turn(3, first_issue, lambda _: seconds(splink.clusters, THRESHOLD))
    stored(1).issue_ids()
    graphs, title = [setting.db.graph(f"ids-{at}") for at in (0, 1)], f"{size_name(sizes[0])} records"
    at_smaller = f"at {size_name(sizes[1])} records"
    yield Row(f"the first issue of ids, into a folder, {title}", first, "Splink's clustering", peer, within=5)

    twins = [np.random.default_rng(0).choice(frame["left"], (3, count)).tolist() for frame in frames]
    arrivals = [
        [[(10**9 + i, v, 0.8) for v in graph.entity(v=twin).members] for i, twin in enumerate(mine[0])]
        for graph, mine in zip(graphs, twins, strict=True)
    ]
    views = [graph.view("entities") for graph in graphs]

    def arrive(at: int, i: int) -> None:
        graphs[at].edit(add=arrivals[at][i], views=[])
        assert views[at].issue_ids().assigned

    large, small = timed(count, *(lambda i, at=at: arrive(at, i) for at in (0, 1)))
    work = f"one arriving record and an issue, both durable, {title}"
    yield Row(work, large, "Splink clusters again", peer, gain=200)
    yield Row(work, large, at_smaller, small, within=2)

    ids = [[graph.entity(v=v).id for v in mine[1]] for graph, mine in zip(graphs, twins, strict=True)]
    large, small = timed(count, *(lambda i, at=at: graphs[at].entity(v=twins[at][2][i]) for at in (0, 1)))
    yield Row(f"an entity by one of its records, {title}", large, at_smaller, small, within=2)
    large, small = timed(count, *(lambda i, at=at: graphs[at].entity(id=ids[at][i]) for at in (0, 1)))
    yield Row(f"an entity by its id, {title}", large, at_smaller, small, within=2)
    for graph in graphs:
        graph.delete()
