"""Queries in process."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import lca
from benchmarks import plain
from benchmarks.figures import Figure, Row, seconds, timed
from benchmarks.setting import Setting, size_name


def batch_times(setting: Setting, count: int, *cases: tuple[lca.View, str, int]) -> list[Figure]:
    """Of one answer, for each view with the kind and size of its graph."""
    asked = [[setting.asked(kind, size, count) for _ in range(setting.rounds)] for _, kind, size in cases]
    works = (lambda i, view=case[0], mine=mine: view.edges(*mine[i]) for case, mine in zip(cases, asked, strict=True))
    return [figure.per(count) for figure in timed(setting.rounds, *works)]


def _against_plain(setting: Setting, view: lca.View, kind: str, size: int, count: int, phases: int) -> list[Figure]:
    graph = plain.PlainGraph(setting.edges(kind, size))
    asked = [setting.asked(kind, size, count) for _ in range(setting.rounds)]
    figures = timed(setting.rounds, lambda i: view.edges(*asked[i]), lambda i: plain.members(graph, *asked[i], phases))
    assert view.edges(*asked[0]).member.tolist() == plain.members(graph, *asked[0], phases)
    return [figure.per(count) for figure in figures]


def against_plain_python(setting: Setting) -> Iterator[Row]:
    for kind, size in setting.cases:
        count = (200 if kind == "power-law" else 10_000) // (3 if setting.quick else 1)
        ours, peer = _against_plain(setting, setting.graph(kind, size).view(), kind, size, count, 1)
        yield Row(f"edge in a batch, {kind} {size_name(size)}", ours, "plain Python", peer, gain=25)
        if (kind, size) == ("random", setting.large):
            setting.plotted |= {"lca: batch in process, no index": ours.median, "plain Python": peer.median}
    for phases in (2, 3):
        view = setting.graph("grid", setting.small).create_view(f"k{phases}", "augmenting-matching", phases=phases)
        ours, peer = _against_plain(setting, view, "grid", setting.small, 2000, phases)
        yield Row(f"{phases} phases, grid {size_name(setting.small)}", ours, "plain Python", peer, gain=25)


def index(setting: Setting) -> Iterator[Row]:
    size, name = setting.large, size_name(setting.large)
    for kind in ("random", "power-law", "grid"):
        graph = setting.graph(kind, size)
        (unindexed,) = batch_times(setting, 5_000, (graph.view(), kind, size))
        (indexed,) = batch_times(setting, 100_000, (graph.view("indexed"), kind, size))
        gain = 30 if kind == "power-law" else None
        yield Row(f"indexed edge in a batch, {kind} {name}", indexed, "without the index", unindexed, gain=gain)
        asked = setting.asked(kind, size, 5_000)
        probes = [Figure([graph.view(view).edges(*asked).probes.mean()], "probes") for view in ("indexed", "matching")]
        yield Row(f"mean probes of an indexed edge, {kind} {name}", probes[0], "without the index", probes[1])
    graph, sizes = setting.graph("power-law", size), [_bytes(setting)]
    build = Figure(
        [seconds(lambda s=s: graph.create_view(f"s{s}", "greedy-matching", seed=s, index=True)) for s in (1, 2, 3)]
    )
    sizes.append(_bytes(setting))
    for seed in (1, 2, 3):
        graph.delete_view(f"s{seed}")
    (solve,) = timed(3, lambda _: graph.view().solution())
    yield Row(f"building an index, power-law {name}", build, "one whole solution", solve)
    base = max(file.stat().st_size for file in (setting.store / "bases").glob("*.base"))
    added, stored = (Figure([each / size], "B/edge") for each in ((sizes[1] - sizes[0]) / 3, base))
    yield Row(f"size of an index, power-law {name}", added, "the largest stored graph", stored)


def _bytes(setting: Setting) -> int:
    return sum(file.stat().st_size for file in (setting.store / "bases").iterdir())


def growth(setting: Setting) -> Iterator[Row]:
    small, large = setting.small, setting.large
    for kind, view in (("random", "matching"), ("random", "indexed"), ("power-law", "indexed"), ("grid", "matching")):
        times = batch_times(setting, 50_000, *((setting.graph(kind, n).view(view), kind, n) for n in (large, small)))
        work = f"{'indexed ' if view == 'indexed' else ''}edge in a batch, {kind} {size_name(large)}"
        yield Row(work, times[0], f"at {size_name(small)}", times[1], within=2)
    tori = [
        setting.db.create_graph(f"torus-{side}", lca.Torus([side, side // 2]), replace=True) for side in (10**6, 1000)
    ]
    views = [torus.view() for torus in tori]
    asked = [np.random.default_rng(0).integers(torus.vertices // 2, size=100_000) * 2 for torus in tori]
    times = timed(setting.rounds, *(lambda _, i=i: views[i].edges(asked[i], asked[i] + 1) for i in (0, 1)))
    yield Row(
        "edge in a batch, torus of 10¹² edges", times[0].per(100_000), "of 10⁶", times[1].per(100_000), within=1.5
    )
    probes = [Figure([view.edges(us, us + 1).probes.mean()], "probes") for view, us in zip(views, asked, strict=True)]
    yield Row("mean probes of an edge, torus of 10¹² edges", probes[0], "of 10⁶", probes[1], within=1.5)


def threads(setting: Setting) -> Iterator[Row]:
    view, count = setting.graph("random", setting.small).view(), 200_000
    halves = [setting.asked("random", setting.small, count // 2) for _ in range(2)]
    with ThreadPoolExecutor(2) as pool:
        works = (lambda _, run=run: list(run(lambda half: view.edges(*half), halves)) for run in (pool.map, map))
        two, one = timed(2 * setting.rounds, *works)
    yield Row("edge in batches on two threads", two.per(count), "one thread", one.per(count), gain=1.7)
    with lca.open(setting.store, threads=2) as db:
        for name, size in ((name, size) for name in ("matching", "indexed") for size in (setting.small, setting.large)):
            graph = setting.graph("random", size)
            views = db.graph(graph.name).view(name), graph.view(name)
            views[0].edges(*setting.asked("random", size, size // 30))
            two, one = batch_times(setting, 100_000, *((view, "random", size) for view in views))
            work = f"{'indexed ' if name == 'indexed' else ''}edge in one batch of 100,000, random {size_name(size)}"
            yield Row(f"{work}, with `threads=2`", two, "with `threads=1`", one, gain=1.7)
