"""The greedy oracle in the orders by weight and by degree, and estimates."""

import math
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

import lca
from benchmarks.figures import Figure, Row, timed
from benchmarks.queries import batch_times
from benchmarks.setting import Setting, size_name


def by_weight(setting: Setting) -> Iterator[Row]:
    size, edges = setting.large, setting.edges("random", setting.large)
    weights = np.random.default_rng(4).random(len(edges))
    graph = setting.db.create_graph("uniform", pa.table({"u": edges[:, 0], "v": edges[:, 1], "weight": weights}))
    views = [graph.create_view(name, name, index=True) for name in ("weighted-matching", "greedy-matching")]
    for view in views:
        view.edges(*setting.asked("random", size, size // 30))
    ours, peer = batch_times(setting, 100_000, *((view, "random", size) for view in views))
    work = f"indexed `weighted-matching` edge in a batch, random {size_name(size)}"
    yield Row(work, ours, "indexed `greedy-matching`", peer, within=2)
    graph.delete()


def degree_against_phases(setting: Setting) -> Iterator[Row]:
    if (path := setting.public("Email-Enron.txt")) is None:
        return
    graph = setting.db.create_graph("enron-orders", path)
    by_degree = graph.create_view("degree", "greedy-matching", order="degree")
    phases = graph.create_view("phases", "augmenting-matching", phases=3)
    edges = graph.export().to_arrow()
    places = np.random.default_rng(5).integers(len(edges), size=(3, 20 if setting.quick else 200))
    asked = [(edges["source"].take(each), edges["target"].take(each)) for each in places]
    ours, peer = timed(3, *(lambda i, view=view: view.edges(*asked[i], strict=False) for view in (by_degree, phases)))
    count = places.shape[1]
    yield Row("edge by degree, Email-Enron", ours.per(count), "three random phases", peer.per(count), gain=50)
    unmatched = (Figure([graph.vertices - 2 * view.solution().size], "vertices") for view in (by_degree, phases))
    yield Row("left unmatched by degree, Email-Enron", next(unmatched), "three random phases", next(unmatched), gain=1)


def by_degree(setting: Setting) -> Iterator[Row]:
    yield _indexed(setting, "edge by degree", setting.large, 1_000, 20, "greedy-matching", order="degree")
    yield _indexed(setting, "edge in two phases", setting.small, 100, 5, "augmenting-matching", phases=2)
    graph = setting.graph("power-law", setting.large)
    view = graph.create_view("degree", "greedy-matching", order="degree")
    ours, peer = timed(3, lambda _: view.solution(), lambda _: graph.view().solution())
    yield Row(f"whole solution by degree, power-law {size_name(setting.large)}", ours, "random order", peer, within=2)
    view.delete()


def _indexed(setting: Setting, work: str, size: int, count: int, gain: int, algorithm: str, **given: object) -> Row:
    graph = setting.graph("power-law", size)
    views = [graph.create_view(f"index-{index}", algorithm, index=index, **given) for index in (True, False)]
    asked = [setting.asked("power-law", size, count) for _ in range(setting.rounds)]
    ours, peer = timed(setting.rounds, *(lambda i, view=view: view.edges(*asked[i], strict=False) for view in views))
    for view in views:
        view.delete()
    work = f"indexed {work}, power-law {size_name(size)}"
    return Row(work, ours.per(count), "without the index", peer.per(count), gain=gain)


def estimates(setting: Setting) -> Iterator[Row]:
    tori = (lca.Torus([math.isqrt(edges // 2)] * 2) for edges in (10**12, 10**6))
    views = [setting.db.create_graph(f"estimated-{torus.edges}", torus).view() for torus in tori]
    ours, peer = timed(4 * setting.rounds, *(lambda _, view=view: view.estimate() for view in views))
    yield Row("`estimate`, torus of 10¹² edges", ours, "torus of 10⁶", peer, within=2)
