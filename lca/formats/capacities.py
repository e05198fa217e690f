"""A table of vertices and their capacities. An empty cell clears a vertex's capacity."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.messages import counted, not_used
from lca.formats.plain_tables import PlainBatch, PlainTable, open_table
from lca.formats.tables.cells import BLANKS
from lca.formats.tables.deciding import names
from lca.formats.tables.sample import Sample
from lca.formats.text.fields import is_number
from lca.labels import Label, show
from lca.models import LoadOptions
from lca.settings import Settings

_CAPACITY_WORDS = {"capacity", "capacities", "cap", "load", "limit", "quota", "max", "places", "seats"}
_VERTEX_WORDS = {"vertex", "v", "node", "label", "id"}
_NUMBER = re.compile(r"\+?[0-9]{1,16}(?:[.,][0-9]{0,30})?(?:[eE][-+]?[0-9]{1,2})?")


class Capacities(NamedTuple):
    rows: list[tuple[Label, int | None]]
    notes: list[str]


def read_capacities(data: Any, options: LoadOptions, settings: Settings) -> Capacities:
    rows: list[tuple[Label, int | None]] = []
    with open_table(data, options, settings, is_header=_is_header, skips_comments=True) as table:
        if not table.names:
            return Capacities(rows, ["The file has no capacities."])
        vertex, capacity = _choose(table)
        # Beside semicolons, a point may group thousands too.
        groups = ".," if table.text and table.text.dialect.delimiter == ";" else ","
        for batch in table.batches([vertex, capacity]):
            numbers = [_capacity(batch, row, cell, groups) for row, cell in enumerate(batch.values(capacity))]
            rows += zip(columns.to_labels(batch.labels(vertex)), numbers, strict=True)
        unused = [names.describe(table.names, i) for i in table.columns if i not in (vertex, capacity)]
        notes = [*table.notes, *([f"{not_used('column', unused)}."] if unused else [])]
        if capacity < vertex:
            notes.append(f"The capacities were read from {show(table.names[capacity])}, which stands first.")
        return Capacities(rows, notes)


def _is_header(sample: Sample) -> bool:
    return not any(is_number(cell) or cell in BLANKS for cell in [name for name in sample.names if name][1:])


def _choose(table: PlainTable) -> list[int]:
    """The column of the vertices, and that of the capacities."""
    titles, free = table.names, table.columns
    capacities = [i for i in free if not _CAPACITY_WORDS.isdisjoint(names.words(titles[i]))]
    if len(free) == 2:
        is_reversed = capacities == free[:1] and _VERTEX_WORDS.isdisjoint(names.words(titles[free[0]]))
        return free[::-1] if is_reversed else free
    vertices = [i for i in free if i not in capacities and not _VERTEX_WORDS.isdisjoint(names.words(titles[i]))]
    if len(vertices) != 1 or len(capacities) != 1:
        raise InvalidFileError(
            f"the table has {counted(len(free), 'column')}. Capacities need two, or columns named vertex and capacity."
        )
    return [*vertices, *capacities]


def _capacity(batch: PlainBatch, row: int, value: object, group_marks: str) -> int | None:
    """A spreadsheet may write 2 as `2.0` or as `2E+00`. `1,000` could be 1 or 1000, and is refused."""
    cell = "" if value is None else str(value).strip()
    if cell in BLANKS:
        return None
    is_ambiguous = cell.endswith(tuple(f"{mark}000" for mark in group_marks))
    number = Decimal(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) and not is_ambiguous else None
    if number is None or number >= 10**16 or number % 1:
        raise batch.places.refusal(row, f"has the capacity {show(cell)}. Write a whole number from 0, without groups.")
    return int(number)
