"""The pairs and capacities of an edit, from any file or table that a load takes."""

import dataclasses
import itertools
import re
from typing import Any, NamedTuple

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.capacities import read_capacities
from lca.formats.load import NO_LIMITS, Load
from lca.formats.messages import NoEdgesError, not_used, public_errors
from lca.formats.read import read_into
from lca.formats.readers.objects.dispatch import is_table
from lca.formats.sinks import ListSink
from lca.labels import Label, show
from lca.models import LoadOptions, LoadReport, parse
from lca.settings import Settings

__all__ = ["EditRows", "is_table", "read_capacities", "read_pairs", "table_capacities", "table_pairs"]

_ON_WEIGHTS = re.compile(r"option weight|pass weight=|pass zeros=|in a weight")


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
        load.inherit(last, ("bipartite", "weight_words", "zeros") if weights else ("bipartite",))
    rows = _read(load, sink, data, weights)
    if weights:
        return EditRows(rows, load.notes)
    notes = [note for note in load.notes if not _ON_WEIGHTS.search(note)]
    return EditRows(rows, notes + _notes_on_unused_columns(load))


def _notes_on_unused_columns(load: Load) -> list[str]:
    """A third column may say which pairs were meant, as a table of bids does, so it is never passed over in silence."""
    unused = [*load.unused, *([show(load.found.weight)] if load.found.weight else [])]
    return [f"{not_used('column', unused)}: every row counts, whatever it has there."] if unused else []


def table_pairs(name: str, table: Any, weights: bool, last: LoadReport | None = None) -> EditRows:
    """For the list `name` of an edit, preferring the columns of the `last` load. It has no options, so guesses less."""
    sink = ListSink()
    load = Load(sink, parse(LoadOptions, {"weight": None if weights else "none"}), NO_LIMITS)
    if last is not None and weights:
        load.inherit(last, ("weight_words",))
    load.given = dataclasses.replace(load.given, may_guess=False, last=last)
    try:
        rows = _read(load, sink, table, weights)
    except InvalidRequestError as error:
        raise InvalidRequestError(f"{name}: {error.detail}") from None
    if not weights:
        notes = _notes_on_unused_columns(load)
    elif (column := load.found.unused_numbers) is not None:
        notes = [f"The column {show(column)} was not used, so each weight is 1. To use it, name it weight."]
    else:
        notes = []
    return EditRows(rows, [f"{name}: {note}" for note in notes])


def table_capacities(table: Any) -> list[tuple[Label, int | None]]:
    try:
        return read_capacities(table, parse(LoadOptions, {}), NO_LIMITS).rows
    except InvalidRequestError as error:
        raise InvalidRequestError(f"capacities: {error.detail}") from None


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
