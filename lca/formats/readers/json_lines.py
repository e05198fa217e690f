"""JSON Lines: an object for each edge, one to a line.

pyarrow's reader would turn text that looks like a date into one, round long integers, and refuse a column of both
integers and text, all of which are labels.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pydantic_core

from lca.formats.load import Load
from lca.formats.messages import Lines, NoEdgesError, Notes, refusal
from lca.formats.tables import typed
from lca.formats.tables.deciding.edge_plan import plan_edges
from lca.formats.tables.reading.typed_rows import follow
from lca.formats.tables.sample import SAMPLE_ROWS
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import MAX_LINE
from lca.labels import show

_MOST_KEYS = 2**12
_ARRAY_KEYS = ("source", "target", "weight")

Records = tuple[list[dict[str, Any]], Lines]


def read_json_lines(text: TextFile, load: Load) -> None:
    """The columns are the keys of the first objects."""

    def check(records: list[dict[str, Any]], lines: Lines) -> None:
        if load.wants_weights and load.found.weight is None and "weight" not in table.names:
            _refuse_late_weights(records, lines)

    table = _table(text, [], check)
    follow(plan_edges(table.sample(), load.given, Notes()), table, load)


def json_lines_table(text: TextFile) -> typed.TypedTable:
    """With the keys of all the objects as its columns, so the file is read twice."""
    keys: dict[str, None] = {}
    for records, lines in _records(text):
        keys.update(dict.fromkeys(itertools.chain.from_iterable(records)))
        if len(keys) > _MOST_KEYS:
            raise refusal(lines[-1], f"brings the count of different keys to more than {_MOST_KEYS:,}.")
    return _table(text, list(keys), lambda records, lines: None)


def _table(text: TextFile, keys: list[str], check: Callable[[list[dict[str, Any]], Lines], None]) -> typed.TypedTable:
    parts = _records(text)
    if (first := next(parts, None)) is None:
        raise NoEdgesError("the file is empty.")
    sample = first[0][:SAMPLE_ROWS]
    keys = keys or list(dict.fromkeys(itertools.chain.from_iterable(first[0])))[:_MOST_KEYS]
    if not keys:
        raise refusal(first[1][0], 'has an object without keys. An edge is {"source": …, "target": …}.')

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        for records, lines in itertools.chain([first], parts):
            check(records, lines)
            yield typed.Batch([[record.get(keys[i]) for record in records] for i in which], lines)

    return typed.TypedTable(keys, lambda i: [record.get(keys[i]) for record in sample], batches)


def _refuse_late_weights(records: list[dict[str, Any]], lines: Lines) -> None:
    if late := next((line for record, line in zip(records, lines, strict=True) if "weight" in record), None):
        raise refusal(late, "has a weight, and the first lines have none. Give every edge one, or pass weight=none.")


def _records(text: TextFile) -> Iterator[Records]:
    pending, done = b"", 0
    for block in itertools.chain(text.blocks(), [b"\n"]):
        lines = (pending + block).splitlines(keepends=True)
        # A CR at the very end may be half of a CRLF.
        pending = b"" if not lines or lines[-1].endswith(b"\n") else lines.pop()
        is_filled = [not line.isspace() for line in lines]
        if len(numbers := np.flatnonzero(is_filled) + done + 1):
            yield list(map(_record, itertools.compress(lines, is_filled), numbers.tolist())), numbers
        done += len(lines)
        if len(pending) > MAX_LINE:
            raise refusal(done + 1, f"is longer than {MAX_LINE:,} bytes. Give each edge a line of its own.")


def _record(line: bytes, number: int) -> dict[str, Any]:
    try:
        record = pydantic_core.from_json(line)
    except ValueError as error:
        raise refusal(number, f"is not valid JSON: {str(error).partition(' at line ')[0]}.") from None
    if isinstance(record, dict):
        return record
    if isinstance(record, list) and len(record) in (2, 3):
        return dict(zip(_ARRAY_KEYS, record, strict=False))
    raise refusal(number, f'has {show(record)}, which is not an edge. Write {{"source": …, "target": …}}.')
