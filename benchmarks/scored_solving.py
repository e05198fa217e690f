"""The whole solutions of the scored matchings: their time, their stability and their quality."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import networkit as nk
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import lca
from benchmarks.entities import THRESHOLDS
from benchmarks.figures import Figure, Row, timed
from benchmarks.graphs import Edges
from benchmarks.setting import Setting, needs, size_name

Units = NDArray[np.int64]
BIDS = np.array([1, 2, 4])


def _weighted(db: lca.Database, edges: Edges, weights: NDArray[Any]) -> lca.Graph:
    frame = pd.DataFrame({"source": edges[:, 0], "target": edges[:, 1], "weight": weights})
    return db.create_graph("scored", frame, weight="weight")


def _b_suitor(graph: nk.Graph, capacity: int) -> nk.matching.BMatching:
    matcher = nk.matching.BSuitorMatcher(graph, capacity)
    matcher.run()
    return matcher.getBMatching()


def weighted(setting: Setting) -> Iterator[Row]:
    for size in setting.small, setting.large:
        edges, weights = setting.edges("random", size), np.random.default_rng(0).random(size)
        graph = _weighted(setting.db, edges, weights[: len(edges)])
        peer_graph = nk.GraphFromCoo((weights[: len(edges)], (*edges.T.copy(),)), n=int(edges.max()) + 1, weighted=True)
        for capacity in 1, 3:
            view, found = graph.create_view(f"at-{capacity}", "weighted-matching", capacity=capacity), []
            ours, peer = timed(
                3,
                lambda _, view=view: view.solution(),
                lambda _, g=peer_graph, b=capacity, found=found: found.append(_b_suitor(g, b)),
            )
            peer_pairs = {(u, v) for u, partners in enumerate(found[0].getMatches()) for v in partners if u < v}
            assert set(view.solution()) == peer_pairs
            work = f"whole `weighted-matching`, capacity {capacity}, random {size_name(size)}"
            yield Row(work, ours, "NetworKit's b-Suitor", peer, gain=2)
        graph.delete()


def or_tools(edges: Edges, units: Units, capacities: Units, lefts: int) -> NDArray[np.bool_]:
    """Which edges SimpleMinCostFlow chooses. The left vertices come first, and are the edges' first ends."""
    flow, vertices = SimpleMinCostFlow(), np.arange(len(capacities))
    source, sink, supply = len(vertices), len(vertices) + 1, int(capacities[:lefts].sum())
    arcs = flow.add_arcs_with_capacity_and_unit_cost(*edges.T.copy(), np.ones(len(edges), np.int64), -units)
    is_left = vertices < lefts
    tails, heads = np.where(is_left, source, vertices), np.where(is_left, vertices, sink)
    flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, np.zeros_like(capacities))
    flow.add_arc_with_capacity_and_unit_cost(source, sink, supply, 0)
    flow.set_node_supply(source, supply)
    flow.set_node_supply(sink, -supply)
    assert flow.solve() == flow.OPTIMAL
    return np.asarray(flow.flows(arcs) > 0)


def _two_sided(codes: Units, lefts: int, rights: int) -> Edges:
    return np.column_stack([codes // rights, lefts + codes % rights])


def assignment(setting: Setting) -> Iterator[Row]:
    random, size, rounds = np.random.default_rng(0), setting.small, 1 if setting.quick else 2
    for shape, side in ("sparse", size // 10), ("dense", int(size**0.5)):
        edges = _two_sided(np.sort(random.choice(side * side, min(size, side * side), replace=False)), side, side)
        uniform, tied = random.integers(1, 10**9, len(edges)), random.choice(BIDS, len(edges))
        for kind, units in ("uniform weights", uniform), ("three distinct weights", tied):
            graph, ones = _weighted(setting.db, edges, units), np.ones(2 * side, np.int64)
            # A view solves once, so each round has its own.
            views, chosen = [graph.create_view(f"round-{i}", "optimal-assignment") for i in range(rounds)], []
            ours, peer = timed(
                rounds,
                lambda i, views=views: views[i].solution(),
                lambda _, given=(edges, units, ones, side), chosen=chosen: chosen.append(or_tools(*given)),
            )
            assert views[0].solution().weight == units[chosen[0]].sum()
            yield Row(f"`optimal-assignment`, {shape} {size_name(size)}, {kind}", ours, "OR-tools", peer, gain=1)
            graph.delete()


def stability(setting: Setting) -> Iterator[Row]:
    """Every reviewer bids on every paper. A reviewer takes four papers at most, and a paper three reviewers."""
    random, reviewers, papers = np.random.default_rng(0), 150, 180
    edges = _two_sided(np.arange(reviewers * papers), reviewers, papers)
    bids, capacities = random.choice(BIDS, len(edges), p=[0.9, 0.07, 0.03]), np.repeat([4, 3], [reviewers, papers])
    graph = _weighted(setting.db, edges, bids)
    graph.edit(capacities=dict(enumerate(capacities.tolist())))
    graph.create_view("assignment", "optimal-assignment")
    chosen, ours, peer = or_tools(edges, bids, capacities, reviewers), [], []
    for _ in range(10 if setting.quick else 50):
        changed = random.choice(len(edges), 10, replace=False)
        bids[changed] = [random.choice(BIDS[old != BIDS]) for old in bids[changed]]
        edit = graph.edit(add=np.column_stack([edges[changed], bids[changed]]).tolist(), views=["assignment"])
        before, chosen = chosen, or_tools(edges, bids, capacities, reviewers)
        ours.append(len(edit.changes["assignment"].removed))
        peer.append(int((before & ~chosen).sum()))
    graph.delete()
    work = f"pairs lost of {chosen.sum()} when ten weights change, dense, three distinct weights"
    yield Row(work, Figure([np.mean(ours)], "pairs"), "OR-tools", Figure([np.mean(peer)], "pairs"), gain=4)


def link_f1(links: Iterable[tuple[Any, Any]], truth: pd.DataFrame) -> float:
    found = set(map(frozenset, links))
    return 2 * len(found & set(map(frozenset, truth.to_numpy().tolist()))) / (len(found) + len(truth))


def lca_links(pairs: pd.DataFrame, algorithm: str, threshold: float) -> lca.Solution:
    """`greedy-matching` reads no weights, so it is given only the pairs that reach the threshold."""
    blind = algorithm == "greedy-matching"
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", pairs[pairs["score"] >= threshold] if blind else pairs, weight="score")
        return graph.create_view("links", algorithm, **({} if blind else {"min_weight": threshold})).solution()


def _splink_links(pairs: pd.DataFrame, threshold: float) -> list[tuple[Any, Any]]:
    """What `cluster_using_single_best_links` does with the scores, without the model that a linker would need."""
    from splink import DuckDBAPI
    from splink.internals.one_to_one_clustering import one_to_one_clustering

    api = DuckDBAPI()
    sides = [pd.DataFrame({"node_id": pairs[side].unique(), "source_dataset": side}) for side in ("left", "right")]
    scores = pairs.rename(columns={"score": "match_probability"}).assign(
        source_dataset_l="left", source_dataset_r="right"
    )
    tables = {"records": pd.concat(sides), "pairs": scores.rename(columns={"left": "id_l", "right": "id_r"})}
    for name, frame in tables.items():
        api._con.from_df(frame).create(name)
    clusters = one_to_one_clustering(
        *(api.table_to_splink_dataframe(name, name) for name in tables),
        node_id_column_name="node_id",
        source_dataset_column_name="source_dataset",
        edge_id_column_name_left="id_l",
        edge_id_column_name_right="id_r",
        duplicate_free_datasets=["left", "right"],
        ties_method="lowest_id",
        db_api=api,
        threshold_match_probability=threshold,
    )
    members = clusters.as_duckdbpyrelation().aggregate("list(node_id)", "cluster_id").fetchall()
    return [tuple(records) for (records,) in members if len(records) == 2]


def quality(setting: Setting) -> Iterator[Row]:
    """Each method at its best threshold. A higher F1 is better."""
    folder = Path(os.environ.get("LCA_TEST_GRAPHS", ".")).absolute().parent / "scored"
    if not needs(folder.is_dir(), "the folder `scored` beside the one that LCA_TEST_GRAPHS names"):
        return
    thresholds = THRESHOLDS[1:2] if setting.quick else THRESHOLDS
    for name in "abt-buy", "dblp-acm":
        pairs, truth = pd.read_csv(folder / f"{name}.csv"), pd.read_csv(folder / f"{name}-truth.csv")
        peer = Figure([max(link_f1(_splink_links(pairs, each), truth) for each in thresholds)], "")
        for algorithm in "weighted-matching", "optimal-assignment", "greedy-matching":
            f1 = {each: link_f1(lca_links(pairs, algorithm, each), truth) for each in thresholds}
            best = max(f1, key=f1.__getitem__)
            yield Row(f"F1 of `{algorithm}` at {best}, {name}", Figure([f1[best]], ""), "Splink's best links", peer)
