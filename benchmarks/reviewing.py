"""Reviewing a view and scoring it, each beside the whole solution that it starts from."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import lca
from benchmarks.entities import THRESHOLD, scored_pairs
from benchmarks.figures import Row, timed
from benchmarks.setting import Setting, size_name

PEER = "the whole solution"


def _with_random_weights(setting: Setting, edges: np.ndarray) -> lca.Graph:
    weights = np.random.default_rng(0).random(len(edges))
    frame = pd.DataFrame({"source": edges[:, 0], "target": edges[:, 1], "weight": weights})
    return setting.db.create_graph("reviewed", frame, weight="weight")


def _review(graph: lca.Graph, algorithm: str, size: str, within: float, **parameters: float) -> Row:
    """A view that is not local keeps its solution, so each measurement has a view of its own."""
    views = [graph.create_view(f"view-{i}", algorithm, **parameters) for i in range(7)]
    views.pop().solution()
    ours, peer = timed(3, lambda _: views.pop().review(100), lambda _: views.pop().solution())
    graph.delete()
    return Row(f"`review` of 100, `{algorithm}`, {size}", ours, PEER, peer, within=within)


def closest_calls(setting: Setting) -> Iterator[Row]:
    graph = _with_random_weights(setting, setting.edges("random", setting.large))
    yield _review(graph, "weighted-matching", f"random {size_name(setting.large)}", 2)

    graph = setting.db.create_graph("reviewed", scored_pairs(setting.small), weight="score")
    yield _review(graph, "average-clustering", f"{size_name(setting.small)} records", 2, threshold=THRESHOLD)

    side = setting.small // 10
    codes = np.random.default_rng(0).choice(side * side, setting.small, replace=False)
    graph = _with_random_weights(setting, np.column_stack([codes // side, side + codes % side]))
    yield _review(graph, "optimal-assignment", f"sparse {size_name(setting.small)}", 3)


def evaluation(setting: Setting) -> Iterator[Row]:
    """The view's own pairs stand in for the true ones."""
    graph = _with_random_weights(setting, setting.edges("random", setting.small))
    view, thresholds = graph.create_view("links", "weighted-matching", min_weight=0.5), np.arange(20) / 20
    truth = setting.folder / "truth.csv"
    view.solution().to_pandas()[["u", "v"]].to_csv(truth, header=["source", "target"], index=False)
    with lca.open(":memory:") as scratch:
        ours, peer = timed(
            setting.rounds,
            lambda _: view.evaluate(truth, thresholds=thresholds),
            lambda i: (view.solution(), scratch.create_graph(f"truth-{i}", truth)),
        )
    assert view.evaluate(truth, thresholds=thresholds).best.threshold == 0.5
    graph.delete()
    work = f"`evaluate` at 20 thresholds, `weighted-matching`, random {size_name(setting.small)}"
    yield Row(work, ours, f"{PEER}, and a load of the truth", peer, within=3)
