"""A graph that stays in a PostgreSQL table, against the database's own statements and against copying it out."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import lca
from benchmarks.figures import Figure, Row, in_turn, seconds, timed
from benchmarks.setting import Setting, needs, size_name
from tests.databases import Postgres, running_postgres

SINGLES, BATCH = 300, 10_000
ROWS_OF_A_VERTEX = "SELECT b FROM {0} WHERE a = %(v)s UNION ALL SELECT a FROM {0} WHERE b = %(v)s"


def attached(setting: Setting) -> Iterator[Row]:
    if not needs(any(Path("/usr/lib/postgresql").glob("*/bin/initdb")), "PostgreSQL"):
        return
    with (
        running_postgres(shared_buffers="512MB", maintenance_work_mem="512MB", max_wal_size="4GB") as server,
        lca.open(setting.folder / "tables", databases={"shop": server.url}) as db,
    ):
        tables = {size: _fill(server, setting, size) for size in (setting.small, setting.large)}
        yield from _answers(setting, server, db, tables)
        yield from _copying(setting, server, db, tables[setting.large])


def _psql(server: Postgres, command: str) -> None:
    subprocess.run([server.programs / "psql", "-X", "-q", server.url, "-c", command], check=True)


def _fill(server: Postgres, setting: Setting, size: int) -> lca.Table:
    """With the indexes that attaching recommends."""
    import pyarrow as pa
    from pyarrow import csv

    name, edges = f"pairs_{size}", setting.edges("random", size)
    with tempfile.NamedTemporaryFile(dir=setting.folder) as file:
        csv.write_csv(pa.table(list(edges.T), names=["a", "b"]), file.name)
        server.execute(f"CREATE UNLOGGED TABLE {name} (a bigint, b bigint)")
        _psql(server, f"\\copy {name} FROM '{file.name}' CSV HEADER")
    server.execute(f"CREATE INDEX ON {name} (a, b); CREATE INDEX ON {name} (b, a)")
    server.execute(f"VACUUM ANALYZE {name}")
    return lca.Table("shop", name, "a", "b")


def _answers(setting: Setting, server: Postgres, db: lca.Database, tables: dict[int, lca.Table]) -> Iterator[Row]:
    small, large = setting.small, setting.large
    views = {size: db.attach_graph(table.table, table).view() for size, table in tables.items()}
    statement, batch = ROWS_OF_A_VERTEX.format(tables[large].table), BATCH // (10 if setting.quick else 1)

    def vertices(size: int, count: int) -> np.ndarray:
        return setting.asked("random", size, count)[0]

    def singly(size: int) -> float:
        asked = vertices(size, SINGLES).tolist()
        return seconds(lambda: [views[size].vertex(v) for v in asked]) / SINGLES

    with server.connect() as connection, connection.cursor() as cursor:

        def selects(_: int) -> float:
            asked = vertices(large, SINGLES).tolist()
            return seconds(lambda: [cursor.execute(statement, {"v": v}).fetchall() for v in asked]) / SINGLES

        one, on_small, select, batched = in_turn(
            setting.rounds,
            lambda _: singly(large),
            lambda _: singly(small),
            selects,
            lambda _: seconds(views[large].vertices, vertices(large, batch)) / batch,
        )
    name = f"a table of {size_name(large)}"
    yield Row(f"one answer, {name}", one, "one prepared SELECT of a vertex's rows", select, within=15)
    yield Row(f"an answer in a batch of {batch:,}, {name}", batched, "one answer", one, gain=10)
    yield Row(f"one answer, {name}", one, f"a table of {size_name(small)}", on_small, within=2)


def _copying(setting: Setting, server: Postgres, db: lca.Database, table: lca.Table) -> Iterator[Row]:
    path, name = setting.folder / "exported.csv", f"a table of {size_name(setting.large)}"
    (vertex,), _ = setting.asked("random", setting.large, 1)

    def export_and_load(number: int) -> None:
        _psql(server, f"\\copy {table.table} TO '{path}' CSV HEADER")
        db.create_graph(f"loaded-{number}", path, source="a", target="b")

    first, copying, loading, solving = timed(
        2,
        lambda number: db.attach_graph(f"live-{number}", table).view().vertex(vertex),
        lambda number: db.create_graph(f"copy-{number}", table),
        export_and_load,
        lambda number: db.graph(f"loaded-{number}").view().solution(),
    )
    whole = Figure(np.add(loading.values, solving.values).tolist())
    yield Row(f"attach and give the first answer, {name}", first, "export, load and solve", whole, gain=100)
    yield Row(f"copy {name}", copying, "COPY to a file, and a load", loading, within=2)
