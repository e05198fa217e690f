"""Reads a table with typed columns, as a list of edges or as a matrix."""

import numpy as np

from lca import columns
from lca.formats.load import LIST_OPTIONS, Load
from lca.formats.messages import Places
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plan import EdgePlan, MatrixPlan
from lca.formats.tables.deciding.typed_plan import plan_typed
from lca.formats.tables.reading.edges import EdgeRows
from lca.formats.tables.reading.matrix import MatrixEdges
from lca.formats.tables.typed import BATCH, TypedTable
from lca.formats.tables.typed_columns import ColumnReader, Values

_MATRIX_CELLS = 2**22


def read_typed(table: TypedTable, load: Load) -> None:
    if not names.are_surely_names(table.names):
        load.expect_matrix_again()
    follow(plan_typed(table, load.given), table, load)


def follow(plan: EdgePlan | MatrixPlan, table: TypedTable, load: Load) -> None:
    if isinstance(plan, MatrixPlan):
        _read_matrix(plan, table, load)
        return
    load.allow_options(*LIST_OPTIONS)
    edges = EdgeRows(plan, load)
    for values, places in table.slices(plan.columns, BATCH):
        _add_batch(dict(zip(plan.columns, values, strict=True)), places, plan, edges, load)
    edges.finish()


def _add_batch(values: dict[int, Values], places: Places, plan: EdgePlan, edges: EdgeRows, load: Load) -> None:
    def reader(column: int) -> ColumnReader:
        return ColumnReader(plan.names[column], places, load.settings.max_label_bytes)

    def labels(column: int) -> columns.Column:
        if column in (plan.checked_datasets or ()):
            return reader(column).categories(values[column])
        return reader(column).labels(values[column])

    ends = edges.labels((labels(plan.source), labels(plan.target)), labels, places)
    weights = None if plan.weight is None else reader(plan.weight).scores(values[plan.weight], load.options.words)
    edges.add(ends, weights, places)


def _read_matrix(plan: MatrixPlan, table: TypedTable, load: Load) -> None:
    """Rows without names are numbered as a data frame's index is, by default from 0."""
    body = [i for i in range(len(table.names)) if i != plan.row_names and i not in plan.remarks]
    titles, limit = [table.titles[i] for i in body], load.settings.max_label_bytes
    numbers, words = table.row_numbers or range(1), load.options.words
    matrix = MatrixEdges(plan, titles, load, first_number=numbers.start, step=numbers.step)
    needed = body if plan.row_names is None else [*body, plan.row_names]
    for values, places in table.slices(needed, 1 + _MATRIX_CELLS // len(body)):
        row_names = None
        if plan.row_names is not None:
            row_names = ColumnReader(table.names[plan.row_names] or "index", places, limit).labels(values[-1])
        written = [
            ColumnReader(title, places, limit).matrix_cells(column, words)
            for title, column in zip(titles, values, strict=False)
        ]
        grid = np.stack([matrix.cells.of_column(column, places) for column in written]).T
        matrix.add(row_names, grid, places, lambda row, column: written[column][row].as_py())  # noqa: B023
    matrix.finish()
