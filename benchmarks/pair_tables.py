"""Loading tables of pairs, and the formats that they come in."""

import contextlib
import io
import json
import resource
import sqlite3
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from benchmarks import apart, files, releases
from benchmarks.apart import apart as run_apart
from benchmarks.figures import Figure, Row, in_turn
from benchmarks.graphs import Edges
from benchmarks.setting import Setting, size_name

_GROUP = 2**20
_SLOW_FORMATS = (".xlsx", ".gexf", ".gml", ".graphml", ".json", ".jsonl", ".sqlite")


def _write_pair_table(path: Path, edges: Edges, other_columns: int = 20) -> None:
    """As Splink writes one: a probability and two ids, and then attributes of several types."""
    random, size = np.random.default_rng(0), min(len(edges), _GROUP)
    words = pa.array([f"word {i}" for i in range(1000)]).take(random.integers(1000, size=size))
    scores = pa.array(random.random(size))
    others = [(words, scores, pa.array(np.arange(size) % 3))[i // 2 % 3] for i in range(other_columns)]
    names = ["match_probability", "unique_id_l", "unique_id_r"]
    names += [f"field{i // 2}_{'lr'[i % 2]}" for i in range(other_columns)]
    groups = (
        pa.table([scores[: len(part)], *part.T, *(other[: len(part)] for other in others)], names)
        for part in np.split(edges, range(_GROUP, len(edges), _GROUP))
    )
    pyarrow.parquet.write_table(pa.concat_tables(groups), path)


def _rows(row: str, edges: Edges) -> str:
    return "".join(map(row.format, *edges.T.tolist()))


def _write_workbook(path: Path, edges: Edges) -> None:
    """The sheet is written by hand, since openpyxl takes far longer to write one than lca takes to read it."""
    import openpyxl

    openpyxl.Workbook().save(empty := io.BytesIO())
    sheet = (
        f"<worksheet><sheetData>{_rows('<row><c><v>{}</v></c><c><v>{}</v></c></row>', edges)}</sheetData></worksheet>"
    )
    with zipfile.ZipFile(empty) as parts, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as workbook:
        for name in parts.namelist():
            workbook.writestr(name, sheet if name.endswith("sheet1.xml") else parts.read(name))


def _write_gexf(path: Path, edges: Edges) -> None:
    nodes = "".join(map('<node id="{}"/>\n'.format, np.unique(edges).tolist()))
    links = _rows('<edge source="{}" target="{}"/>\n', edges)
    path.write_text(f"<gexf><graph><nodes>{nodes}</nodes><edges>{links}</edges></graph></gexf>")


def _write_node_link(path: Path, edges: Edges) -> None:
    links = [{"source": u, "target": v} for u, v in edges.tolist()]
    path.write_text(json.dumps({"nodes": [{"id": v} for v in np.unique(edges).tolist()], "links": links}))


def _write_matrix(path: Path, edges: Edges) -> None:
    """With a cell for each edge, in 100 columns."""
    header = "".join(f",paper{i}" for i in range(100))
    path.write_text(header + "".join(f"\nreviewer{i}" + ",0.25" * 100 for i in range(len(edges) // 100)))


_WRITERS: dict[str, Callable[[Path, Edges], object]] = {
    "pairs.parquet": _write_pair_table,
    "edges.jsonl": lambda path, edges: path.write_text(_rows('{{"source": {}, "target": {}}}\n', edges)),
    "edges.xlsx": _write_workbook,
    "graph.gexf": _write_gexf,
    "node-link.json": _write_node_link,
    "matrix.csv": _write_matrix,
}


def other_columns(setting: Setting) -> Iterator[Row]:
    paths = [setting.folder / f"pairs-{count}.parquet" for count in (20, 0)]
    for path, count in zip(paths, (20, 0), strict=True):
        _write_pair_table(path, setting.edges("random", setting.large), count)
    loads = (lambda _, path=path: run_apart(apart.load, path, {})[0].seconds for path in paths)
    wide, narrow = in_turn(1 if setting.quick else 3, *loads)
    yield Row(f"Parquet with 20 other columns, {size_name(setting.large)}", wide, "with none", narrow, within=1.5)
    for path in paths:
        path.unlink()


def _write_sqlite(path: Path, edges: Edges) -> None:
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("CREATE TABLE pairs (source INTEGER, target INTEGER, weight REAL)")
        connection.executemany("INSERT INTO pairs VALUES (?, ?, 0.25)", edges.tolist())


def _write_linkage(path: Path, edges: Edges) -> None:
    """With ids that no two datasets share, which a load must check if it is given the ends."""
    header = "match_weight,match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n"
    path.write_text(header + _rows("3.5,0.92,crm,shop,{},{}\n", 2 * edges + [0, 1]))


def _processor_seconds() -> float:
    """With those of the process that reads a workbook."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def _seconds_to_load(path: Path, options: dict[str, str]) -> float:
    """The best of three, so that no import is counted. Every release has these names."""
    import lca

    data = lca.Table(f"sqlite:///{path}", "pairs") if path.suffix == ".sqlite" else path
    taken = []
    for _ in range(3):
        with lca.open(":memory:") as db:
            start = _processor_seconds()
            db.create_graph("g", data, **options)
            taken.append(_processor_seconds() - start)
    return min(taken)


def against_the_last_release(setting: Setting) -> Iterator[Row]:
    """In processor time. The formats that are read an item at a time get a tenth of the edges."""
    if (release := releases.built("0.2.0")) is None:
        return
    writers = {
        "pairs.csv": lambda path, edges: path.write_text("from,to,weight\n" + _rows("r{},r{},0.25\n", edges)),
        "pairs.sqlite": _write_sqlite,
        "linkage.csv": _write_linkage,
    }
    loads = [(name, write, {}) for name, write in (writers | _WRITERS | files.WRITERS).items()]
    loads.append(("linkage.csv", _write_linkage, {"source": "unique_id_l", "target": "unique_id_r"}))
    for name, write, options in loads[: 2 if setting.quick else None]:
        size = setting.large // (100 if name.endswith(_SLOW_FORMATS) else 10)
        write(path := setting.folder / name, setting.edges("random", size))
        measures = (
            lambda _, source=source, given=(path, options): releases.run_in(source, _seconds_to_load, *given)
            for source in (releases.ROOT, release)
        )
        ours, before = in_turn(1 if setting.quick else 3, *measures)
        work = f"{name}{' with its ends given' if options else ''}, {size_name(size)}"
        yield Row(work, ours, "release 0.2.0", before, within=1.05)
        path.unlink()


def growth(setting: Setting) -> Iterator[Row]:
    """At a tenth of the usual size, since a sheet has about a million rows at most."""
    sizes = setting.large // 10, setting.large // 100
    for name, write in list(_WRITERS.items())[: 2 if setting.quick else None]:
        costs = []
        for size in sizes:
            write(path := setting.folder / name, setting.edges("random", size))
            costs.append([run_apart(apart.load, path, {})[0] for _ in range(1 if setting.quick else 3)])
            path.unlink()
        times = [Figure([cost.seconds for cost in rounds]) for rounds in costs]
        peaks = [Figure([max(cost.peak for cost in rounds) / 2**20], "MiB") for rounds in costs]
        tenth = f"at {size_name(sizes[1])}"
        yield Row(f"{name}, {size_name(sizes[0])}", times[0], tenth, times[1], within=12)
        yield Row("memory at peak", peaks[0], tenth, peaks[1], within=12)
