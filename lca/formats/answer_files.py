"""A solution or a listing as a file: a plain table for a program, or a workbook for a person."""

from collections.abc import Callable, Iterator
from typing import Any

import orjson
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError, UnsupportedError
from lca.formats.destinations import AnswerFormat, Destination
from lca.formats.workbooks import check_columns, check_rows, write_workbook
from lca.formats.write import write_solution
from lca.kernel.deadline import Deadline
from lca.labels import Label, show
from lca.models.listing import HOLDS_LABELS, Listing
from lca.models.records import Record
from lca.models.reviews import Review, ReviewPair
from lca.results import Solution

Lookup = Callable[[list[Label]], list[Record | None]]
"""A graph's `records`."""

VERTEX_COLUMNS = ("u", "v")
LOOKUP_LABELS = 1000


def write_answer(answer: Solution | Listing[Any], format: AnswerFormat, records: Lookup) -> Iterator[bytes]:
    """The file, a piece at a time. No work is done before the first piece is asked for. JSON is not written here."""
    assert format != "json"
    if format != "xlsx":
        yield from write_solution(answer.to_arrow(), format)
        return
    table = _sheet_table(answer)
    sides = _sides(table)
    shown = _by_side(table, sides)
    if isinstance(answer, Review):
        instead = pa.array([_instead(pair, sides) for pair in answer], columns.TEXT)
        shown = shown.set_column(table.column_names.index("instead"), "instead", instead)
    sheet: list[tuple[str, pa.ChunkedArray]] = []
    for name, heading, column in zip(table.column_names, shown.column_names, shown.columns, strict=True):
        sheet.append((heading, column))
        if name in VERTEX_COLUMNS:
            sheet += [(f"{heading} {field}", values) for field, values in _fields(table[name], records).items()]
    yield from write_workbook(pa.table([values for _, values in sheet], names=[heading for heading, _ in sheet]))


def save_workbook(answer: Solution | Listing[Any], destination: Destination, records: Lookup) -> None:
    with destination.open() as file:
        for piece in write_answer(answer, "xlsx", records):
            file.write(piece)


def vertices_in(answer: Solution | Listing[Any]) -> list[Label]:
    """Those whose records its workbook shows, each once."""
    table = _sheet_table(answer)
    named = [table[name].combine_chunks() for name in VERTEX_COLUMNS if name in table.column_names]
    return columns.to_labels(columns.concatenate(named).drop_null().unique())


def as_text(value: object) -> str:
    """A field of a record, for a person."""
    return value if isinstance(value, str) else "" if value is None else orjson.dumps(value).decode()


def _fields(vertices: pa.ChunkedArray, records: Lookup) -> dict[str, pa.ChunkedArray]:
    """A column of text for each field that any of their records has, in the order in which the fields first come."""
    parts: list[dict[str, pa.Array]] = []
    sizes, cancellable = [], Deadline()
    for start in range(0, len(vertices), LOOKUP_LABELS):
        cancellable.check()
        labels = columns.to_labels(vertices[start : start + LOOKUP_LABELS].combine_chunks())
        try:
            found = iter(records([v for v in labels if v is not None]))
        except UnsupportedError:
            return {}  # An attached graph has none.
        listed = [None if v is None else next(found) for v in labels]
        rows = [record or {} for record in listed]
        names = dict.fromkeys(name for row in rows for name in row)
        parts.append({name: pa.array([as_text(row.get(name)) for row in rows], columns.TEXT) for name in names})
        sizes.append(len(rows))
    names = dict.fromkeys(name for part in parts for name in part)
    check_columns(len(names))
    missing = pa.nulls(LOOKUP_LABELS, columns.TEXT)
    return {
        name: pa.chunked_array([part.get(name, missing[:size]) for part, size in zip(parts, sizes, strict=True)])
        for name in names
    }


def _sheet_table(answer: Solution | Listing[Any]) -> pa.Table:
    """With its labels as text, since a spreadsheet rounds a number to 15 digits."""
    if not isinstance(answer, Solution | Listing):
        raise InvalidRequestError(f"a workbook holds a solution or a listing, not {show(answer)}.")
    check_rows(len(answer))
    table = answer.to_arrow()
    check_rows(table.num_rows)
    for at, field in enumerate(table.schema):
        if field.name != "weight" if isinstance(answer, Solution) else field.metadata == HOLDS_LABELS:
            table = table.set_column(at, field.name, table[at].cast(columns.TEXT))
    return table


def _sides(table: pa.Table) -> list[str]:
    """The two sides that all its pairs join, if they can head columns. Otherwise none."""
    if table.column_names[:2] != ["u", "v"]:
        return []
    sides = [side for name in VERTEX_COLUMNS if (side := _only_side(table[name]))]
    return sides if len({*sides, *table.column_names[2:]}) == table.num_columns else []


def _by_side(table: pa.Table, sides: list[str]) -> pa.Table:
    """With a column for each side, without the prefixes."""
    import pyarrow.compute as pc

    for at, side in enumerate(sides):
        table = table.set_column(at, side, pc.binary_replace_slice(table[at], 0, len(f"{side}:".encode()), ""))
    return table


def _instead(pair: ReviewPair, sides: list[str]) -> str:
    """Such as `ana and 174 (0.8); bo and 165 (2)`. A pair between the sheet's two sides loses its prefixes too."""
    texts = []
    for u, v, weight in pair.instead:
        ends = [str(u), str(v)]
        if sides and all(end.startswith(f"{side}:") for end, side in zip(ends, sides, strict=True)):
            ends = [end.partition(":")[2] for end in ends]
        texts.append(f"{' and '.join(ends)} ({repr(weight).removesuffix('.0')})")
    return "; ".join(texts)


def _only_side(labels: pa.ChunkedArray) -> str | None:
    """The text before the first colon, if every label has the same."""
    import pyarrow.compute as pc

    if not len(labels) or labels.null_count:
        return None
    side: str = labels[0].as_py().partition(":")[0]
    return side if side and pc.all(pc.starts_with(labels, f"{side}:")).as_py() else None
