"""What held edges cost the views that ignore them, and those that prefer them."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from benchmarks.figures import Row, timed
from benchmarks.queries import batch_times
from benchmarks.setting import Setting, size_name


def with_a_solution_held(setting: Setting) -> Iterator[Row]:
    size, edges = setting.large, setting.edges("random", setting.large)
    weights = np.random.default_rng(4).random(len(edges))
    plain = setting.db.create_graph("none-held", pa.table({"u": edges[:, 0], "v": edges[:, 1], "weight": weights}))
    unheld = plain.create_view("v", "weighted-matching", capacity=2)
    export = plain.export()
    export.held = unheld.solution().elements
    graph = setting.db.create_graph("held", export)
    ignoring = graph.create_view("ignoring", "weighted-matching", capacity=2)
    preferring = graph.create_view("preferring", "weighted-matching", capacity=2, switching_cost=0.1)
    views, case = (unheld, ignoring, preferring), f"random {size_name(size)} with {len(export.held):,} held"
    for work, (without, ignored, preferred) in (
        ("edge in a batch", batch_times(setting, 20_000, *((view, "random", size) for view in views))),
        ("whole solution", timed(3, *(lambda _, view=view: view.solution() for view in views))),
    ):
        yield Row(f"`weighted-matching` {work}, {case}", ignored, "none held", without, within=1.2)
        yield Row(
            f"`weighted-matching` {work} with a `switching_cost`, {case}", preferred, "none held", without, within=2
        )
    plain.delete()
    graph.delete()
