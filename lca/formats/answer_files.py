"""A solution or a listing as a file: a plain table for a program, or a workbook for a person."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from lca import columns
from lca.formats.destinations import AnswerFormat
from lca.formats.workbooks import check_rows, write_workbook
from lca.formats.write import write_solution
from lca.models.listing import HOLDS_LABELS, Listing
from lca.results import Solution


def write_answer(answer: Solution | Listing[Any], format: AnswerFormat) -> Iterator[bytes]:
    """The file, a piece at a time. No work is done before the first piece is asked for. JSON is not written here."""
    assert format != "json"
    if format != "xlsx":
        yield from write_solution(answer.to_arrow(), format)
        return
    check_rows(len(answer))
    yield from write_workbook(_by_side(_with_labels_as_text(answer)))


def _with_labels_as_text(answer: Solution | Listing[Any]) -> pa.Table:
    """A spreadsheet rounds a number to 15 digits."""
    table = answer.to_arrow()
    for at, field in enumerate(table.schema):
        if field.name != "weight" if isinstance(answer, Solution) else field.metadata == HOLDS_LABELS:
            table = table.set_column(at, field.name, table[at].cast(columns.TEXT))
    return table


def _by_side(table: pa.Table) -> pa.Table:
    """Pairs that all join the same two sides get a column for each side, without the prefixes."""
    import pyarrow.compute as pc

    if table.column_names[:2] != ["u", "v"]:
        return table
    sides = [_only_side(table[name]) for name in ("u", "v")]
    if None in sides or len({*sides, *table.column_names[2:]}) < table.num_columns:
        return table
    for at, side in enumerate(sides):
        table = table.set_column(at, side, pc.binary_replace_slice(table[at], 0, len(f"{side}:".encode()), ""))
    return table


def _only_side(labels: pa.ChunkedArray) -> str | None:
    """The text before the first colon, if every label has the same."""
    import pyarrow.compute as pc

    if not len(labels) or labels.null_count:
        return None
    side: str = labels[0].as_py().partition(":")[0]
    return side if side and pc.all(pc.starts_with(labels, f"{side}:")).as_py() else None
