"""`optimal-assignment` beyond a plain solve: minimums, a few large vertices, and repairs after edits."""

import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import lca
from benchmarks import releases
from benchmarks.figures import Figure, Row, in_turn, seconds, timed
from benchmarks.setting import Setting, size_name

Numbers = NDArray[np.int64]
CANDIDATES, LARGE_VERTICES, EDITS_PER_SECOND = 10, 100, 200


@dataclass(frozen=True)
class Market:
    """Edges from the left vertices `us` to the right vertices `vs`, with whole weights. Each side counts from 0."""

    name: str
    us: Numbers
    vs: Numbers
    weights: Numbers
    parameters: dict[str, Any] = field(default_factory=dict)

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame({"source": self.us, "target": self.vs, "weight": self.weights})

    def load(self, db: lca.Database) -> lca.Graph:
        return db.create_graph("market", self.frame(), weight="weight", bipartite=True)

    def view(self, graph: lca.Graph, name: str) -> lca.View:
        return graph.create_view(name, "optimal-assignment", **self.parameters)

    def or_tools(self) -> int:
        """The best total. A minimum is a lower bound on a flow, so the minimums must be possible."""
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

        sizes = self.us.max() + 1, self.vs.max() + 1
        capacities, minimums = (
            np.repeat([self.parameters.get(name, {}).get(side, default) for side in ("left", "right")], sizes)
            for name, default in (("capacity", 1), ("minimum", 0))
        )
        flow, vertices, (source, sink) = SimpleMinCostFlow(), np.arange(sum(sizes)), sum(sizes) + np.arange(2)
        is_left, supply = vertices < sizes[0], capacities[: sizes[0]].sum()
        flow.add_arcs_with_capacity_and_unit_cost(self.us, sizes[0] + self.vs, np.ones_like(self.us), -self.weights)
        tails, heads = np.where(is_left, source, vertices), np.where(is_left, vertices, sink)
        flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities - minimums, np.zeros_like(vertices))
        flow.add_arc_with_capacity_and_unit_cost(source, sink, supply, 0)
        flow.set_nodes_supplies(vertices, np.where(is_left, minimums, -minimums))
        flow.set_node_supply(source, supply - minimums[is_left].sum())
        flow.set_node_supply(sink, minimums[~is_left].sum() - supply)
        assert flow.solve() == flow.OPTIMAL
        return -flow.optimal_cost()


def uniform(size: int, lefts: int, rights: int, name: str) -> Market:
    random = np.random.default_rng(0)
    us, vs = np.divmod(np.sort(random.choice(lefts * rights, min(size, lefts * rights), replace=False)), rights)
    return Market(f"{name} {size_name(size)}", us, vs, random.integers(1, 10**6, len(us)))


def sparse(size: int) -> Market:
    return uniform(size, size // CANDIDATES, size // CANDIDATES, "random")


def dense(size: int) -> Market:
    return uniform(size, int(size**0.5), int(size**0.5), "dense")


def plane(size: int, rights: int | None = None) -> Market:
    """Each left point has an edge to the nearest right ones, which weighs more the nearer it is."""
    from scipy.spatial import KDTree

    random, lefts = np.random.default_rng(0), size // CANDIDATES
    distances, vs = KDTree(random.random((rights or lefts * 6 // 5, 2))).query(random.random((lefts, 2)), CANDIDATES)
    weights = np.rint(10**6 * (1 - distances.ravel() / distances.max())).astype(np.int64) + 1
    return Market(f"plane {size_name(size)}", np.repeat(np.arange(lefts), CANDIDATES), vs.ravel(), weights)


def _solves(db: lca.Database, market: Market, rounds: int) -> list[Figure]:
    """Ours and OR-Tools'. A view solves once, so each round has its own."""
    graph, totals = market.load(db), []
    views = [market.view(graph, f"round-{number}") for number in range(rounds)]
    figures = timed(rounds, lambda number: views[number].solution(), lambda _: totals.append(market.or_tools()))
    assert views[-1].solution().weight == totals[0]
    graph.delete()
    return figures


def whole_solves(setting: Setting) -> Iterator[Row]:
    size, rounds = setting.small, 1 if setting.quick else 2
    bids, many = uniform(size, size // 40, size // 30, "bids"), size // CANDIDATES
    limits = {"capacity": {"left": 5, "right": 3}, "minimum": {"left": 3, "right": 3}}
    large = {"capacity": {"right": many // LARGE_VERTICES}}
    compete = f"{many:,} vertices that compete for {LARGE_VERTICES}"
    for work, market in (
        (f"with minimums, {bids.name}", replace(bids, parameters=limits)),
        (f"{compete}, random", replace(uniform(size, many, LARGE_VERTICES, ""), parameters=large)),
        (f"{compete}, in a plane", replace(plane(size, LARGE_VERTICES), parameters=large)),
    ):
        ours, peer = _solves(setting.db, market, rounds)
        yield Row(f"`optimal-assignment`, {work}", ours, "OR-tools", peer, gain=1)


def _solve_seconds(market: Market) -> float:
    with tempfile.TemporaryDirectory() as folder, lca.open(folder) as db:
        graph = market.load(db)
        return min(seconds(market.view(graph, f"round-{number}").solution) for number in range(2))


def against_the_release(setting: Setting) -> Iterator[Row]:
    if (release := releases.built("0.2.0")) is None:
        return
    for market in sparse(setting.small), dense(setting.small):
        ours, peer = in_turn(
            1 if setting.quick else 3,
            *(
                lambda _, source=source, market=market: releases.run_in(source, _solve_seconds, market)
                for source in (releases.ROOT, release)
            ),
        )
        yield Row(f"`optimal-assignment`, {market.name}", ours, "release 0.2.0", peer, gain=1)


def _some_pairs(view: lca.View, count: int) -> list[Any]:
    pairs = view.solution().elements
    return [pairs[at] for at in np.random.default_rng(1).permutation(len(pairs))[:count]]


def _removals(db: lca.Database, market: Market) -> Figure:
    """Each edit removes a pair that is chosen at that moment."""
    graph, taken = market.load(db), []
    view = market.view(graph, "plan")
    for pair in _some_pairs(view, 300):
        if view.edge(*pair):
            began = time.perf_counter()
            change = graph.edit(remove=[pair], views=["plan"]).changes["plan"]
            taken.append(time.perf_counter() - began)
            assert pair in change.removed
    graph.delete()
    return Figure(taken)


def repairs(setting: Setting) -> Iterator[Row]:
    work, ours = "a durable edit that removes a chosen pair, with its difference", {}
    for make in plane, sparse:
        market = make(setting.small)
        ours[make], peer = _removals(setting.db, market), Figure([seconds(market.or_tools)])
        yield Row(f"{work}, {market.name}", ours[make], "OR-tools solving again", peer, gain=300)
    market = plane(setting.large)
    # The first solve of so large a graph may pass the usual time limit.
    with lca.open(setting.folder / "large-market", time_limit=600) as db:
        larger = _removals(db, market)
    yield Row(f"{work}, {market.name}", larger, "a tenth the size", ours[plane], within=2)


def under_a_stream(setting: Setting) -> Iterator[Row]:
    """The edits ask for no difference, so the queries repair. About one question follows each edit."""
    market, stop = plane(setting.small), threading.Event()
    graph = market.load(setting.db)
    views = market.view(graph, "plan"), graph.create_view("greedy", "weighted-matching")
    pairs, random = _some_pairs(views[0], 10_000), np.random.default_rng(2)

    def edit() -> None:
        began = time.monotonic()
        for count, pair in enumerate(pairs):
            if stop.wait(began + count / EDITS_PER_SECOND - time.monotonic()):
                return
            graph.edit(remove=[pair], views=[])

    def ask(view: lca.View) -> Figure:
        taken = []
        for at in random.integers(len(pairs), size=100 if setting.quick else 1000):
            time.sleep(1 / EDITS_PER_SECOND)
            taken.append(seconds(view.vertex, pairs[at][0]))
        return Figure(taken)

    editor = threading.Thread(target=edit)
    editor.start()
    ours, peer = map(ask, views)
    stop.set()
    editor.join()
    graph.delete()
    work = f"one vertex of `optimal-assignment` under {EDITS_PER_SECOND} edits a second, {market.name}"
    yield Row(work, ours, "`weighted-matching`", peer, within=3)


def every_weight(setting: Setting) -> Iterator[Row]:
    """Each sync moves every weight by about 0.2% of their range."""
    random = np.random.default_rng(3)
    for market in plane(setting.small), sparse(setting.small):
        graph = market.load(setting.db)
        view, ours, peer = market.view(graph, "plan"), [], []
        for number in range(1 if setting.quick else 3):
            noise = random.normal(0, 2000, (2, len(market.us))).round()
            first, second = (market.frame().assign(weight=market.weights + each) for each in noise)
            view.solution()
            ours.append(seconds(lambda data=first, graph=graph: graph.sync(data, views=["plan"])))
            fresh = market.view(graph, f"fresh-{number}")
            peer.append(seconds(lambda data=second, graph=graph: graph.sync(data, views=[])) + seconds(fresh.solution))
            fresh.delete()
        graph.delete()
        work = f"a sync that changes every weight a little, with its difference, {market.name}"
        yield Row(work, Figure(ours), "the sync and a fresh solve", Figure(peer), gain=1)
