"""The pairs of an edit, from any file or table that a load takes."""

import itertools
from typing import Any, NamedTuple

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import NO_LIMITS, Load, NoEdgesError, public_errors
from lca.formats.read import read_into
from lca.formats.sinks import ListSink
from lca.models import LoadOptions, LoadReport, parse
from lca.settings import Settings


class EditRows(NamedTuple):
    """`rows` are (u, v), or (u, v, weight) where the data has weights. `notes` tell what was guessed."""

    rows: list[tuple[Any, ...]]
    notes: list[str]


def is_table(value: object) -> bool:
    """Whether this has named columns: a data frame of pandas or polars, lazy or not, or an Arrow table."""
    has_columns = hasattr(type(value), "columns") or hasattr(value, "schema")
    return has_columns and any(hasattr(type(value), name) for name in ("__arrow_c_stream__", "itertuples", "collect"))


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


def table_pairs(name: str, table: Any, weights: bool) -> list[tuple[Any, ...]]:
    """For the list `name` of an edit. No note could tell of a guess here, so none is made."""
    sink = ListSink()
    load = Load(sink, parse(LoadOptions, {"weight": None if weights else "none"}), NO_LIMITS)
    load.may_guess = False
    try:
        return _read(load, sink, table, weights)
    except InvalidRequestError as error:
        raise InvalidRequestError(f"{name}: {error.detail}") from None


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
