"""The JSON of an export: a whole graph with its marks, capacities and held edges."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.readers.objects import pairs
from lca.graphs.oracle import Mark
from lca.labels import JSON_INTEGER_LIMIT, show

LISTS = ("edges", "vertices", "pinned", "forbidden", "capacities", "held")
_MARKS = {"pinned": Mark.PINNED, "forbidden": Mark.FORBIDDEN}
_VERSION = 1


def read_export(fields: Iterator[tuple[Any, Any]], load: Load) -> None:
    """The lists come as iterators over their parts."""
    load.inherit_nothing()
    load.format = "export"
    load.allow_options("bipartite")
    # The labels have their sides already.
    load.bipartite = False
    seen = set()
    for key, value in fields:
        if key in seen:
            raise InvalidRequestError(f"{show(key)} is given twice.")
        seen.add(key)
        if key in LISTS:
            if not isinstance(value, Iterator):
                raise InvalidRequestError(f"{key} must be a list, not {show(value)}.")
            _read_list(key, value, load)
        else:
            _read_value(key, value, load)
    if "edges" not in seen:
        raise InvalidRequestError("the export has no edges, not even an empty list of them.")
    if load.options.bipartite and not load.found.bipartite:
        raise InvalidRequestError("the option bipartite does not apply to an export, which has its own. Leave it out.")


def _read_value(key: Any, value: Any, load: Load) -> None:
    if key == "export":
        if type(value) is not int or value != _VERSION:
            raise InvalidRequestError(
                f"it is an export of the kind {show(value)}, and only kind 1 is read. Upgrade lca."
            )
    elif key == "bipartite":
        if not isinstance(value, bool):
            raise InvalidRequestError(f"bipartite must be true or false, not {show(value)}.")
        load.found.bipartite = value
    else:
        raise InvalidRequestError(f"{show(key)} is not part of an export, which has {', '.join(LISTS)}.")


def _read_list(key: str, parts: Iterator[list[Any]], load: Load) -> None:
    if key == "edges":
        pairs.add_pairs(parts, load)
        return
    if key == "vertices":
        pairs.add_vertices(parts, load)
        return
    start = 0
    for rows in parts:
        for i, row in enumerate(rows, start):
            if not isinstance(row, list | tuple) or len(row) != 2:
                raise InvalidRequestError(f"{key}[{i}]: {show(row)} is not a list of two.")
        firsts = pairs.labels_of([row[0] for row in rows], key, start)
        if key == "held":
            load.held.append((firsts, pairs.labels_of([row[1] for row in rows], key, start)))
        elif key in _MARKS:
            # A vertex with a mark or a capacity stays, even if its edges were taken out of the file.
            load.add_vertices(firsts)
            load.add_vertices(seconds := pairs.labels_of([row[1] for row in rows], key, start))
            load.marks.append((firsts, seconds, _MARKS[key]))
        else:
            load.add_vertices(firsts)
            load.capacities.append((firsts, np.array([_capacity(row[1], i) for i, row in enumerate(rows, start)])))
        start += len(rows)


def _capacity(value: object, index: int) -> int:
    if type(value) is not int or not 0 <= value <= JSON_INTEGER_LIMIT:
        raise InvalidRequestError(f"capacities[{index}]: {show(value)} is not a whole number from 0 to 2^53.")
    return value
