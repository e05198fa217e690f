"""Clustering scored pairs of records, beside Splink."""

import logging
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lca
from benchmarks.figures import Figure, Row, timed
from benchmarks.setting import Setting, needs, size_name

THRESHOLD = 0.5
VIEWS = {"average-clustering": {"threshold": THRESHOLD}, "components": {"min_weight": THRESHOLD}}
THRESHOLDS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
LABELLED = ("abt-buy", "dblp-acm", "febrl3")


def scored_pairs(records: int) -> pd.DataFrame:
    """Entities of one to five records, with about five pairs for each record. The ids say nothing of the entities.

    The records of an entity score from 0.45 to 1. Three pairs for each record are between entities: one in a hundred
    of those scores above the threshold.
    """
    random = np.random.default_rng(0)
    entity = np.repeat(np.arange(records), random.integers(1, 6, records))[:records]
    same = [(np.flatnonzero(entity[gap:] == entity[:-gap]), gap) for gap in range(1, 5)]
    left, right = np.concatenate([at for at, _ in same]), np.concatenate([at + gap for at, gap in same])
    strangers = random.integers(records, size=(2, 3 * records))
    strangers = strangers[:, entity[strangers[0]] != entity[strangers[1]]]
    scores = np.concatenate([random.uniform(0.45, 1, len(left)), random.uniform(0, 0.505, strangers.shape[1])])
    ends = np.sort(random.permutation(records)[np.hstack([[left, right], strangers])], axis=0)
    pairs = pd.DataFrame({"left": ends[0], "right": ends[1], "score": scores})
    return pairs.drop_duplicates(["left", "right"]).sample(frac=1, random_state=0, ignore_index=True)


class Splink:
    """Has the pairs in DuckDB already, as after its own `predict`."""

    def __init__(self, pairs: pd.DataFrame) -> None:
        from splink import DuckDBAPI

        logging.getLogger("splink").setLevel(logging.WARNING)
        self._api = DuckDBAPI()
        tables = {
            "records": pd.DataFrame({"id": pd.unique(pd.concat([pairs["left"], pairs["right"]]))}),
            "pairs": pairs.rename(columns={"left": "id_l", "right": "id_r", "score": "match_probability"}),
        }
        for name, frame in tables.items():
            self._api._con.from_df(frame).create(name)
        self._tables = [self._api.table_to_splink_dataframe(name, name) for name in tables]

    def clusters(self, threshold: float) -> Any:
        """A table with the columns `id` and `cluster_id`, which stays in DuckDB."""
        from splink.clustering import cluster_pairwise_predictions_at_threshold as cluster

        return cluster(*self._tables, self._api, "id", threshold_match_probability=threshold)

    def names(self, threshold: float) -> dict[Any, Any]:
        return dict(self.clusters(threshold).as_duckdbpyrelation().select("id, cluster_id").fetchall())


def _stored(setting: Setting, pairs: pd.DataFrame, name: str) -> lca.Graph:
    graph = setting.db.create_graph(name, pairs, weight="score")
    for algorithm, parameters in VIEWS.items():
        graph.create_view(algorithm, algorithm, **parameters).solution()
    return graph


def _queries(setting: Setting, *cases: tuple[lca.View, np.ndarray]) -> list[Figure]:
    """Of one record in a batch, for each view with the records of its graph."""
    count, random = setting.small // 20, np.random.default_rng(0)
    asked = [random.choice(records, (setting.rounds, count)) for _, records in cases]
    works = (
        lambda i, view=view, mine=mine: view.vertices(mine[i]) for (view, _), mine in zip(cases, asked, strict=True)
    )
    return [figure.per(count) for figure in timed(setting.rounds, *works)]


def _arrivals(algorithm: str, count: int, *cases: tuple[lca.Graph, np.ndarray]) -> list[Figure]:
    """Each new record is much like the members of one cluster, and a little like six other records."""

    def edges(graph: lca.Graph, records: np.ndarray, number: int) -> list[tuple[Any, Any, float]]:
        twin, *strangers = np.random.default_rng(number).choice(records, 7).tolist()
        weights = dict.fromkeys(strangers, 0.2) | dict.fromkeys(graph.view(algorithm).cluster(twin).members, 0.8)
        return [(first + number, other, weight) for other, weight in weights.items()]

    first = 10**9 + count * list(VIEWS).index(algorithm)
    rows = [[edges(*case, number) for number in range(count)] for case in cases]
    works = (
        lambda i, graph=graph, mine=mine: graph.edit(add=mine[i], views=[algorithm])
        for (graph, _), mine in zip(cases, rows, strict=True)
    )
    return timed(count, *works)


def speed(setting: Setting) -> Iterator[Row]:
    sizes = setting.small, setting.small // 10
    frames = [scored_pairs(size) for size in sizes]
    records, fewer_records = (np.union1d(frame["left"], frame["right"]) for frame in frames)
    graph, smaller = (_stored(setting, frame, f"records-{size}") for frame, size in zip(frames, sizes, strict=True))
    title, at_smaller = f"{size_name(sizes[0])} records", f"at {size_name(sizes[1])}"
    splink = Splink(frames[0])
    views = [graph.view(algorithm) for algorithm in VIEWS]
    peer, *wholes = timed(3, lambda _: splink.clusters(THRESHOLD), *(lambda _, v=view: v.solution() for view in views))
    assert dict(graph.view("components").solution()) == splink.names(THRESHOLD)
    for view, whole, gain in zip(views, wholes, (2, 10), strict=True):
        yield Row(f"whole `{view.name}`, {title}, {len(frames[0]):,} pairs", whole, "Splink", peer, gain=gain)
    for view in views:
        cases = (view, records), (graph.view(), records), (smaller.view(view.name), fewer_records)
        ours, greedy, small = _queries(setting, *cases)
        work = f"a record's cluster in a batch, `{view.name}`"
        yield Row(work, ours, "its greedy partner", greedy, within=5)
        yield Row(work, ours, at_smaller, small, within=2)
    for algorithm in VIEWS:
        ours, small = _arrivals(algorithm, 100, (graph, records), (smaller, fewer_records))
        work = f"one arriving record, durable, with its difference, `{algorithm}`"
        yield Row(work, ours, "Splink clusters again", peer, gain=1000)
        yield Row(work, ours, at_smaller, small, within=2)
    graph.delete()
    smaller.delete()


def pairwise_f1(names: Iterable[tuple[Any, Any]], truth: pd.DataFrame) -> float:
    """Of the pairs that share a cluster, against the labelled pairs."""
    name = dict(names)
    sizes = pd.Series(name.values()).value_counts()
    right = sum(u in name and name[u] == name.get(v) for u, v in zip(truth["left"], truth["right"], strict=True))
    return float(2 * right / ((sizes * (sizes - 1) // 2).sum() + len(truth)))


def _clusters(db: lca.Database, pairs: pd.DataFrame, algorithm: str, threshold: float) -> Any:
    if algorithm == "pivot-clustering":
        graph, given = db.create_graph("g", pairs[pairs["score"] >= threshold], weight="score"), {}
    else:
        graph, given = db.create_graph("g", pairs, weight="score"), dict.fromkeys(VIEWS[algorithm], threshold)
    solution = graph.create_view("v", algorithm, **given).solution()
    graph.delete()
    return solution


def quality(setting: Setting) -> Iterator[Row]:
    """Each method at its best threshold. A higher F1 is better."""
    folder = Path(os.environ.get("LCA_TEST_GRAPHS", ".")).absolute().parent / "scored"
    if not needs(folder.is_dir(), "the folder `scored` beside the one that LCA_TEST_GRAPHS names"):
        return
    thresholds = THRESHOLDS[2:3] if setting.quick else THRESHOLDS
    with lca.open(":memory:") as db:
        for name in LABELLED:
            pairs, truth = pd.read_csv(folder / f"{name}.csv"), pd.read_csv(folder / f"{name}-truth.csv")
            splink = Splink(pairs)
            peer = max(pairwise_f1(splink.names(threshold).items(), truth) for threshold in thresholds)
            for algorithm in *VIEWS, "pivot-clustering":
                f1 = {each: pairwise_f1(_clusters(db, pairs, algorithm, each), truth) for each in thresholds}
                best = max(f1, key=f1.__getitem__)
                work = f"F1 of `{algorithm}` at {best}, {name}"
                yield Row(work, Figure([f1[best]], ""), "Splink's components", Figure([peer], ""))
