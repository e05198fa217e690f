"""The pairs and capacities of an edit, from any file or table that a load takes."""

import contextlib
import itertools
from typing import Any, NamedTuple

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.load import NO_LIMITS, Load, NoEdgesError, public_errors
from lca.formats.read import read_into
from lca.formats.readers.objects import frames
from lca.formats.readers.objects.dispatch import is_table, typed_table
from lca.formats.sinks import ListSink
from lca.formats.tables.capacities import Capacities, CapacityTable
from lca.models import LoadOptions, LoadReport, parse
from lca.settings import Settings

__all__ = ["EditRows", "is_table", "read_capacities", "read_pairs", "table_capacities", "table_pairs"]


class EditRows(NamedTuple):
    """`rows` are (u, v), or (u, v, weight) where the data has weights. `notes` tell what was guessed."""

    rows: list[tuple[Any, ...]]
    notes: list[str]


def read_pairs(
    data: Any, options: LoadOptions, settings: Settings, *, weights: bool, last: LoadReport | None
) -> EditRows:
    """`last` is the report of the graph's load. If it or the options say `bipartite`, the labels get their sides."""
    sink = ListSink()
    load = Load(sink, options, settings)
    if last is not None:
        load.inherit(last, ("bipartite",))
    rows = _read(load, sink, data, weights)
    return EditRows(rows, [note for note in load.notes if weights or "weight" not in note])


def table_pairs(name: str, table: Any, weights: bool, last: LoadReport | None = None) -> list[tuple[Any, ...]]:
    """For the list `name` of an edit, preferring the columns of the `last` load. No note could tell of a guess here."""
    sink = ListSink()
    load = Load(sink, parse(LoadOptions, {"weight": None if weights else "none"}), NO_LIMITS)
    load.may_guess, load.last = False, last
    try:
        return _read(load, sink, table, weights)
    except InvalidRequestError as error:
        raise InvalidRequestError(f"{name}: {error.detail}") from None


def read_capacities(data: Any, options: LoadOptions, settings: Settings) -> Capacities:
    """From a table of vertices and their capacities, in any format that holds a table."""
    load = Load(ListSink(), options, settings)
    load.other_table = table = CapacityTable(load)
    with public_errors(), contextlib.suppress(NoEdgesError):
        read_into(load, data)
        if not table.was_read:
            raise InvalidFileError(f"capacities are a table of vertices and numbers, and not {load.format} input.")
    return table.rows


def table_capacities(table: Any) -> Capacities:
    capacities = CapacityTable(Load(ListSink(), parse(LoadOptions, {}), NO_LIMITS))
    try:
        with frames.as_request():
            capacities.read_typed(typed_table(table))
    except InvalidRequestError as error:
        raise InvalidRequestError(f"capacities: {error.detail}") from None
    return capacities.rows


def _read(load: Load, sink: ListSink, data: Any, weights: bool) -> list[tuple[Any, ...]]:
    with public_errors():
        try:
            if read_into(load, data):
                raise InvalidRequestError("a generated graph lists no pairs. Give the pairs of the edit.")
        except NoEdgesError:
            load.note("The file has no pairs.")
    parts = (
        zip(
            columns.to_labels(us),
            columns.to_labels(vs),
            *([] if ws is None or not weights else [ws.tolist()]),
            strict=True,
        )
        for us, vs, ws in sink.edges
    )
    return list(itertools.chain.from_iterable(parts))
