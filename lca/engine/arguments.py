"""Checks of what a caller passes, shared by the engine and the clients so that both refuse alike."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from lca import columns
from lca.engine.history.cursors import Cursor
from lca.engine.queries.reading_back.pages import PageRequest
from lca.errors import InvalidRequestError
from lca.labels import Label, label, show
from lca.models import Edit, EditResult, LoadReport, Model, parse
from lca.models.edits import LISTS_OF_LABELS, LISTS_OF_PAIRS
from lca.models.weights import as_weights, is_float32

_KEY = re.compile(r"[!-~]([ -~]{0,253}[!-~])?")
_DIGITS = re.compile(r"[0-9]{1,40}")
# What `Graph.edit` has for an argument that is left out. Leaving those out of the request keeps it plain.
_NOT_GIVEN: dict[str, object] = {
    **dict.fromkeys([*LISTS_OF_PAIRS, *LISTS_OF_LABELS, "capacities"], ()),
    **dict.fromkeys(["bipartite", "add_missing", "dry_run"], False),
}


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) >= least:
        return int(value)
    raise InvalidRequestError(f"{name} must be a whole number of at least {least}, not {show(value)}.")


def optional_whole(name: str, value: object, least: int) -> int | None:
    return None if value is None else whole_number(name, value, least)


def version(value: object) -> int | None:
    """None stands for the latest."""
    return optional_whole("version", value, 0)


def version_and_budget(version: object, budget: object) -> tuple[int | None, int | None]:
    """The options of a query. Most have neither, and a query takes microseconds, so that case comes first."""
    if version is None and budget is None:
        return None, None
    return optional_whole("version", version, 0), optional_whole("budget", budget, 1)


def version_or_cursor(name: str, value: object) -> int | str:
    if not isinstance(value, str):
        return whole_number(name, value, 0)
    if _DIGITS.fullmatch(value):
        return int(value)
    if Cursor.parse(value) is None:
        raise InvalidRequestError(f"{name} must be a version or a cursor, not {show(value)}.")
    return value


def history_range(since: object, limit: object) -> tuple[int | str | None, int | None]:
    return None if since is None else version_or_cursor("since", since), optional_whole("limit", limit, 1)


def page(version: object, limit: object, after: object) -> PageRequest:
    if after is not None and not (isinstance(after, str) and after.isascii()):
        raise InvalidRequestError(f"after must be the next of an earlier page, not {show(after)}.")
    return PageRequest(optional_whole("version", version, 0), optional_whole("limit", limit, 1), after)


def prefix(value: object) -> str:
    """An integer stands for its digits."""
    return "" if isinstance(value, str) and not value else str(label(value))


def part_of(part: object, parts: object) -> tuple[int | None, int | None]:
    if part is None and parts is None:
        return None, None
    if part is None or parts is None:
        raise InvalidRequestError("part and parts go together, as in part=0, parts=8.")
    number, count = whole_number("part", part, 0), whole_number("parts", parts, 1)
    if number >= count:
        raise InvalidRequestError(f"part counts from 0, so it must be below parts, {show(count)}, not {show(number)}.")
    return number, count


def idempotency_key(value: object) -> str | None:
    if value is None or (isinstance(value, str) and _KEY.fullmatch(value)):
        return value
    raise InvalidRequestError(f"an idempotency key has 1 to 255 printable ASCII characters, unlike {show(value)}.")


def batch(**labels: Any) -> list[columns.Column]:
    asked = [columns.column(values, name) for name, values in labels.items()]
    if len(asked[0]) != len(asked[-1]):
        raise InvalidRequestError(
            f"u has a length of {len(asked[0]):,} and v of {len(asked[-1]):,}. Give both ends of each edge."
        )
    return asked


def has_table_of_pairs(fields: Mapping[str, Any]) -> bool:
    """Whether an edit needs the report of the graph's last load, to choose a table's columns as that load did."""
    return any(_is_table(rows) for name in LISTS_OF_PAIRS if type(rows := fields.get(name, ())) is not tuple)


def edit(fields: Mapping[str, Any], last: LoadReport | None, notes: list[str] | None = None) -> Edit:
    """What its tables had that was not used is added to `notes`."""
    given = {
        name: _table_rows(name, value, last, notes) if _is_table(value) else value
        for name, value in fields.items()
        if value is not _NOT_GIVEN.get(name)
    }
    return write(Edit, **given)


def with_notes(result: EditResult, notes: list[str]) -> EditResult:
    """The answer of an edit, with the notes that `edit` gave."""
    return result.model_copy(update={"notes": [*notes, *result.notes]}) if notes else result


def _is_table(value: Any) -> bool:
    if value is None or type(value) in (list, tuple, dict, bool, int, str):
        return False
    from lca.formats import edit_rows

    return edit_rows.is_table(value)


def _table_rows(name: str, table: Any, last: LoadReport | None, notes: list[str] | None) -> Any:
    from lca.formats import edit_rows

    if name in LISTS_OF_PAIRS:
        read = edit_rows.table_pairs(name, table, weights=name in ("add", "update"), last=last)
        if notes is not None:
            notes += read.notes
        return read.rows
    return edit_rows.table_capacities(table) if name == "capacities" else table


def write(request: type[Model], **fields: Any) -> Model:
    """An edit, a sync, a revert or a hold. Lists may be any iterables, arrays among them."""
    for name in ("if_version", "unchanged_since"):
        if fields.get(name) is not None:
            fields[name] = version_or_cursor(name, fields[name])
    return parse(request, {name: _as_list(name, value) for name, value in fields.items()})


def _as_list(name: str, value: Any) -> Any:
    if value is None or type(value) in (list, tuple, bool):
        return value
    if name == "capacities" and hasattr(value, "items"):
        # A dict, or a pandas Series whose index holds the vertices.
        return list(value.items())
    if hasattr(value, "tolist"):
        if is_float32(value):
            value = as_weights(np.asarray(value))
        return value.tolist()
    return list(value) if columns.is_list(value) else value


def vertex_or_id(v: object, entity: object) -> tuple[Label | None, Label | None]:
    if (v is None) == (entity is None):
        raise InvalidRequestError("give either v, a vertex's label, or id.")
    return None if v is None else label(v), None if entity is None else label(entity)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InvalidRequestError(f"{name} must be True or False, not {show(value)}.")
    return value
