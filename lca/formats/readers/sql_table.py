"""A table in a user's database: chooses its columns as a file's are chosen, and copies its rows."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager

from lca.errors import InvalidRequestError
from lca.formats import files
from lca.formats.load import Load, public_errors
from lca.formats.sinks import GraphSink
from lca.formats.tables import typed
from lca.graphs.sql.connection import Connection, Kind, RefusedError, TableColumn
from lca.graphs.sql.copying import read_edges
from lca.graphs.sql.databases import database_of
from lca.graphs.sql.statements import Layout, Statements, columns_of
from lca.kernel.deadline import Deadline
from lca.models import LoadOptions, LoadReport
from lca.models.tables import Table, with_options_of
from lca.settings import Settings


def read_sql_table(table: Table, load: Load) -> None:
    """A copy may take longer than the time limit, as any load may. That limits the wait for each part."""
    size = 0
    with _connected(table, load.settings) as connection:
        _, statements = _choose_columns(table, connection, load)
        for edges in read_edges(connection, statements):
            size += sum(column.nbytes for column in edges if column is not None)
            files.check_size(size, load)
            load.add_edges(*edges)
            load.progress("reading", load.rows, None)
            connection.deadline = Deadline(load.settings.time_limit)


def inspect_table(table: Table, options: LoadOptions, settings: Settings) -> tuple[Table, LoadReport]:
    """Checks that a table can be attached, and reads no row. Gives it with every option spelled out."""
    load = Load(GraphSink(settings), with_options_of(table, options), settings)
    with public_errors(), _connected(table, settings) as connection:
        chosen, statements = _choose_columns(table, connection, load)
        connection.rows(f"{statements.all_rows} LIMIT 0")
    for statement in statements.layout.missing_indexes():
        load.note(f"An end has no index, so every answer scans the table. Run: {statement}")
    load.found.bipartite = load.bipartite
    found = load.found.model_dump(exclude={"columns"})
    return chosen, LoadReport(format=load.format, rows=0, notes=load.notes, weighted=bool(chosen.weight), **found)


@contextmanager
def _connected(table: Table, settings: Settings) -> Iterator[Connection]:
    try:
        with database_of(table, settings).borrow(Deadline(settings.time_limit)) as connection:
            yield connection
    except RefusedError as error:
        raise InvalidRequestError(error.detail) from None


def _choose_columns(table: Table, connection: Connection, load: Load) -> tuple[Table, Statements]:
    load.format = "table"
    columns = columns_of(connection, table.table)
    source, target, *weight = (columns[i].name for i in typed.choose(load, [column.name for column in columns]))
    if not weight:
        _note_unused_numbers([column for column in columns if column.name not in (source, target)], load)
    chosen = dataclasses.replace(
        table,
        source=source,
        target=target,
        weight=weight[0] if weight else None,
        bipartite=load.bipartite,
        repeats=load.options.repeats or "min",
    )
    return chosen, Statements(Layout.of(chosen, columns), connection)


def _note_unused_numbers(unused: list[TableColumn], load: Load) -> None:
    fractions = [column for column in unused if column.kind is Kind.FRACTION]
    integers = [column for column in unused if column.kind is Kind.INTEGER and not _is_key(column.name)]
    if numbers := fractions or integers:
        load.note_unused_numbers("column", numbers[0].name, is_score=False)


def _is_key(name: str) -> bool:
    return name.lower().rpartition("_")[2] == "id"
