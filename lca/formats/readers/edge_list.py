"""Tables in text: CSV, TSV and their kin, the lists of SNAP and networkx, and matrices."""

from lca.formats.load import LIST_OPTIONS, MATRIX_OPTIONS, Load
from lca.formats.messages import Notes
from lca.formats.tables.deciding.delimiters import EXCEL_HINT, find_dialect
from lca.formats.tables.deciding.plan import TextMatrixPlan
from lca.formats.tables.deciding.text_plan import plan_text
from lca.formats.tables.reading.text_edges import read_text_edges
from lca.formats.tables.reading.text_matrix import read_text_matrix
from lca.formats.tables.text import TextTable
from lca.formats.text.decoding import TextFile


def read_edge_list(text: TextFile, load: Load) -> None:
    """Or a matrix, which only its content tells from a list of edges."""
    load.allow_options(*LIST_OPTIONS, *MATRIX_OPTIONS, "delimiter", "header")
    read_text_table(text_table(text, load), load)


def text_table(text: TextFile, load: Load, *, has_edges: bool = True) -> TextTable:
    notes = Notes()
    dialect, head = find_dialect(text, load.given, notes, has_edges)
    load.take_notes(notes)
    load.format = {" ": "edgelist", "\t": "tsv"}.get(dialect.delimiter, "csv")
    start = 2 if EXCEL_HINT.match(text.head) else 1
    return TextTable(text, dialect, [row for row in head if row.line >= start], start, {})


def read_text_table(table: TextTable, load: Load) -> None:
    if all(row.is_comment for row in table.head):
        # What kept the first rows from being read, such as an open quote, is the better refusal.
        any(len(rows.without_comments()) for rows in table.rows())
    plan = plan_text(table, load.given)
    if isinstance(plan, TextMatrixPlan):
        read_text_matrix(table, plan, load)
    else:
        read_text_edges(table, plan, load)
