"""Tomorrow's file: a sync beside a fresh load, and beside finding the changes in SQL."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import lca
from benchmarks.figures import Row, in_turn, seconds
from benchmarks.setting import Setting, size_name

CHANGED_SHARE = 0.001


def _write_days(setting: Setting) -> tuple[Path, Path, Path]:
    """Today's file, one in which a few edges came, went or changed weight, and one in which every weight changed."""
    edges, random = setting.edges("random", setting.large), np.random.default_rng(4)
    weights, each = random.random(len(edges)), int(len(edges) * CHANGED_SHARE) // 3
    a_few = np.concatenate([weights[:each], random.random(each), weights[2 * each :]])[:-each]
    days = {
        "today": (edges[each:], weights[each:]),
        "few": (edges[:-each], a_few),
        "all": (edges[each:], random.random(len(edges) - each)),
    }
    for name, (rows, scores) in days.items():
        table = pa.table({"source": rows[:, 0], "target": rows[:, 1], "weight": scores})
        pq.write_table(table, setting.folder / f"{name}.parquet", use_dictionary=False)
    today, few, every = (setting.folder / f"{name}.parquet" for name in days)
    return today, few, every


def _except_and_edit(graph: lca.Graph, old: Path, new: Path) -> lca.EditResult:
    import duckdb

    query = "SELECT * FROM read_parquet(?) EXCEPT SELECT * FROM read_parquet(?)"
    with duckdb.connect() as sql:
        came, went = (sql.execute(query, [str(a), str(b)]).fetchall() for a, b in ((new, old), (old, new)))
    return graph.edit(remove=[row[:2] for row in went], add=came)


def nightly(setting: Setting) -> Iterator[Row]:
    today, few, every = _write_days(setting)

    def load(_: int) -> float:
        taken = seconds(setting.db.create_graph, "fresh", few)
        setting.db.graph("fresh").delete()
        return taken

    def from_today(update: Callable[[lca.Graph], lca.EditResult]) -> float:
        graph, results = setting.db.create_graph("nightly", today), []
        taken = seconds(lambda: results.append(update(graph)))
        assert results[0].version == 1
        assert results[0].changes["matching"].complete
        graph.delete()
        return taken

    fresh, small, peer, large = in_turn(
        3,
        load,
        lambda _: from_today(lambda graph: graph.sync(few)),
        lambda _: from_today(lambda graph: _except_and_edit(graph, today, few)),
        lambda _: from_today(lambda graph: graph.sync(every)),
    )
    work = f"sync of {size_name(setting.large)} weighted edges, 0.1% changed, with the difference"
    yield Row(work, small, "a fresh load", fresh, within=2)
    yield Row(work, small, "DuckDB's two `EXCEPT`s and an edit", peer, gain=1)
    yield Row(work.replace("0.1%", "every weight"), large, "a fresh load", fresh, within=4)
    for path in (today, few, every):
        path.unlink()
