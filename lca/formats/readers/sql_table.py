"""A table in a user's database: chooses its columns as a file's are chosen, and copies its rows.

The names and types of the columns usually settle the plan. Then no row is read for it, so a role needs no right to the
other columns, and attaching a slow view stays quick.
"""

import dataclasses
import functools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats import files
from lca.formats.load import LIST_OPTIONS, Load
from lca.formats.messages import Notes, Places, public_errors
from lca.formats.sinks import GraphSink
from lca.formats.tables.deciding import grids, matrices, names
from lca.formats.tables.deciding.datasets import is_from_splink
from lca.formats.tables.deciding.edge_plan import plan_edges
from lca.formats.tables.deciding.plan import EdgePlan, UnusedNumbers
from lca.formats.tables.deciding.typed_plan import plan_typed_matrix
from lca.formats.tables.reading.edges import EdgeRows
from lca.formats.tables.reading.typed_rows import follow
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
from lca.formats.tables.typed import Batch, TypedTable
from lca.graphs.sql.advice import hidden_row_notes, index_notes
from lca.graphs.sql.connection import Connection, Kind, RefusedError, TableColumn
from lca.graphs.sql.copying import read_edges
from lca.graphs.sql.databases import database_of
from lca.graphs.sql.statements import Layout, Statements, columns_of, quoted, table_name
from lca.kernel.deadline import Deadline
from lca.models import LoadOptions, LoadReport
from lca.models.tables import Table, with_options_of
from lca.settings import Settings

_NUMBERS = (Kind.INTEGER, Kind.FRACTION)
_ARROW_TYPES = {Kind.INTEGER: pa.int64(), Kind.FRACTION: pa.float64()}


def read_sql_table(table: Table, load: Load) -> None:
    """A copy may take longer than the time limit, as any load may. That limits the wait for each part."""
    with _connected(table, load.settings) as connection:
        rows = _Rows(table, connection, load)
        load.expect_matrix_again()
        may_be_matrix = matrices.may_be_matrix(load.given) and rows.may_be_matrix()
        if may_be_matrix and (matrix := plan_typed_matrix(rows.typed(), load.given)):
            follow(matrix, rows.typed(), load)
            return
        plan = _plan_edges(rows, load)
        if may_be_matrix and plan.weight is None:
            grids.note_matrix(rows.typed().sample(), plan.ends, load.given, plan.notes)
        is_text = plan.weight is not None and rows.has_text(plan.weight)
        if is_text or load.options.weight_words or len(plan.columns) > 2 + (plan.weight is not None):
            follow(plan, rows.typed(required=plan.ends), load)
            return
        edges = EdgeRows(plan, load)
        for sources, targets, weights in read_edges(connection, _statements(table, plan, rows, load)[1]):
            edges.add_read((sources, targets), weights, Places.of(None))
            rows.count(len(sources), sum(part.nbytes for part in (sources, targets, weights) if part is not None))
        edges.finish()


@contextmanager
def sql_table(table: Table, load: Load) -> Iterator[TypedTable]:
    with _connected(table, load.settings) as connection:
        yield _Rows(table, connection, load).typed()


def inspect_table(table: Table, options: LoadOptions, settings: Settings) -> tuple[Table, LoadReport]:
    """Checks that a table can be attached. Gives it with every option spelled out."""
    load = Load(GraphSink(settings), with_options_of(table, options), settings)
    load.format = "attached"
    load.allow_options("source", "target", "weight", "bipartite")
    with public_errors(), _connected(table, settings) as connection:
        rows = _Rows(table, connection, load)
        plan = _plan_edges(rows, load)
        _refuse_several_tables(plan, load)
        EdgeRows(plan._replace(datasets=None), load)
        chosen, statements = _statements(table, plan, rows, load)
        connection.rows(f"{statements.all_rows} LIMIT 0")
        for note in index_notes(connection, statements):
            load.note(note)
    load.found.bipartite = load.bipartite
    found = load.found.model_dump(exclude={"columns"})
    return chosen, LoadReport(format=load.format, rows=0, notes=load.notes, weighted=bool(chosen.weight), **found)


def _refuse_several_tables(plan: EdgePlan, load: Load) -> None:
    """No check can run over all the rows of a table that is attached."""
    datasets = plan.datasets or (None if plan.doubts_datasets else plan.checked_datasets)
    if datasets:
        dataset, end = (quoted(plan.names[i]) for i in (datasets[0], plan.source))
        advice = (
            f"Attach a view in which each end is its dataset and its id, as in {dataset} || ':' || {end}. Or pass "
            "bipartite=true if each column has the ids of one dataset, or bipartite=false if no id is in two."
        )
    else:
        advice = "Pass bipartite=true to keep the left ids apart from the right ones, or bipartite=false not to."
    if (datasets or plan.two_tables) and load.options.bipartite is None:
        if load.options.source is None and load.options.target is None and not plan.may_add_datasets:
            raise InvalidRequestError(f"the columns say that the ids come from several tables. {advice}")
        load.note(f"The columns say that the ids come from several tables, and equal ids are one vertex. {advice}")


@contextmanager
def _connected(table: Table, settings: Settings) -> Iterator[Connection]:
    try:
        with database_of(table, settings).borrow(Deadline(settings.time_limit), table.table) as connection:
            yield connection
    except RefusedError as error:
        raise InvalidRequestError(error.detail) from None


class _Rows:
    """Reads any columns of a table."""

    def __init__(self, table: Table, connection: Connection, load: Load) -> None:
        load.format = "table"
        self.connection, self.columns = connection, columns_of(connection, table.table)
        self.names = [column.name for column in self.columns]
        self._table, self._load, self._rows, self._size = table_name(table.table), load, 0, 0
        for note in hidden_row_notes(connection, table.table):
            load.note(note)

    def may_be_matrix(self) -> bool:
        """By its types. One cell such as `-` makes a column of scores text."""
        if self._load.given.format == "matrix":
            return True
        kinds = [column.kind for column in self.columns[1:] if not names.is_remark_name(column.name)]
        has_scores = Kind.OTHER not in kinds and (len(kinds) > 2 or Kind.TEXT not in kinds)
        return self.may_read(range(len(self.names))) and (has_scores or self._load.options.weight_words is not None)

    def may_read(self, which: Iterable[int]) -> bool:
        return all(self.columns[i].is_readable for i in which)

    def has_text(self, column: int) -> bool:
        """Such as `95%`, or a word. SQLite keeps that even in a column that was declared for numbers."""
        kind = self.columns[column].kind
        if kind is not Kind.TEXT and self.connection.enforces_types:
            return False
        first = self.connection.rows(f"{self._select([column])} LIMIT {SAMPLE_ROWS}")
        return any(isinstance(cell, str) and (kind is Kind.TEXT or cell.endswith("%")) for (cell,) in first)

    def typed(self, required: tuple[int, ...] = ()) -> TypedTable:
        """Without the rows that have a null in a `required` column."""

        def batches(which: list[int]) -> Iterator[Batch]:
            schema = pa.schema((str(i), _ARROW_TYPES.get(self.columns[i].kind, columns.TEXT)) for i in which)
            present = " AND ".join(f"{quoted(self.names[i])} IS NOT NULL" for i in required)
            for parts in self.connection.batches(
                self._select(which) + (f" WHERE {present}" if required else ""), schema
            ):
                yield Batch([part if isinstance(part, pa.Array) else list(part) for part in parts])
                self.count(len(parts[0]), sum(getattr(part, "nbytes", 8 * len(part)) for part in parts))

        numeric = [column.kind in _NUMBERS for column in self.columns]
        return TypedTable(self.names, lambda i: self._first_rows[i], batches, numeric)

    def count(self, rows: int, size: int) -> None:
        """After each part."""
        self._rows, self._size = self._rows + rows, self._size + size
        files.check_size(self._size, self._load)
        self._load.progress("reading", self._rows, None)
        self.connection.deadline = Deadline(self._load.settings.time_limit)

    @functools.cached_property
    def _first_rows(self) -> list[list[Any]]:
        """By column. One that the role may not read is blank."""
        readable = [i for i, column in enumerate(self.columns) if column.is_readable]
        rows = self.connection.rows(f"{self._select(readable)} LIMIT {SAMPLE_ROWS}")
        cells = {column: [row[at] for row in rows] for at, column in enumerate(readable)}
        return [cells.get(i, [None] * len(rows)) for i in range(len(self.names))]

    def _select(self, which: list[int]) -> str:
        chosen = (self.columns[i] for i in which)
        values = (self.connection.value(quoted(c.name), c, as_weight=c.kind is Kind.FRACTION) for c in chosen)
        return f"SELECT {', '.join(values)} FROM {self._table}"


def _plan_edges(rows: _Rows, load: Load) -> EdgePlan:
    """Only the rows show which of Splink's columns are its datasets."""
    load.allow_options(*LIST_OPTIONS, "zeros")
    is_splink = is_from_splink(rows.names)
    plan = plan_edges(rows.typed().sample() if is_splink else Sample(rows.names, lambda i: []), load.given, Notes())
    if plan.datasets and load.bipartite and load.options.source_dataset is None:
        # The sides keep two tables apart, as they do when the table is attached.
        plan = plan._replace(datasets=None, checked_datasets=plan.datasets)
    if not rows.may_read([*(plan.checked_datasets or ()), *(plan.ids or ())]):
        plan = plan._replace(checked_datasets=None, ids=None)
        plan.notes.add("The role may not read all the columns, so nothing checked that each id is of one dataset.")
    if plan.weight is None and plan.unused_numbers is None:
        unused = [column for i, column in enumerate(rows.columns) if i not in plan.columns]
        plan = plan._replace(unused_numbers=_unused_numbers(unused))
    return plan


def _statements(table: Table, plan: EdgePlan, rows: _Rows, load: Load) -> tuple[Table, Statements]:
    chosen = dataclasses.replace(
        table,
        source=rows.names[plan.source],
        target=rows.names[plan.target],
        weight=None if plan.weight is None else rows.names[plan.weight],
        bipartite=load.bipartite,
        repeats=load.options.repeats or "min",
    )
    return chosen, Statements(Layout.of(chosen, rows.columns), rows.connection)


def _unused_numbers(unused: list[TableColumn]) -> UnusedNumbers | None:
    """A column with the name of a score counts even as text, which is what one `Inf` or `95%` makes of it."""
    named = [column for column in unused if names.is_score_name(column.name) and column.kind is not Kind.OTHER]
    fractions = [column for column in unused if column.kind is Kind.FRACTION]
    integers = [column for column in unused if column.kind is Kind.INTEGER and not _is_key(column.name)]
    numbers = [column for column in named if column.kind in _NUMBERS] or fractions or named or integers
    return UnusedNumbers(numbers[0].name, numbers[0] in named) if numbers else None


def _is_key(name: str) -> bool:
    return name.lower().rpartition("_")[2] == "id"
