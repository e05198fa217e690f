"""Columns of text as numbers and weights."""

import re

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.messages import Lines, first_true, refusal
from lca.labels import show

NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")
WHOLE = re.compile(r"[-+]?[0-9]+")
COUNT = re.compile(r"[0-9]{1,40}")


def numbers(cells: columns.Column) -> NDArray[np.float64]:
    """NaN where a cell is not a number. Fortran's exponents, as in 1.5D+03, are read too."""
    import pyarrow.compute as pc

    try:
        values = cells.cast(pa.float64())
    except pa.ArrowInvalid:
        valid = pc.match_substring_regex(cells, f"^{NUMBER.pattern}$")
        spelled = pc.replace_substring_regex(pc.ascii_ltrim(cells, "+"), "[dD]", "e")
        values = pc.if_else(valid, spelled, pa.scalar("nan", columns.TEXT)).cast(pa.float64())
    return np.asarray(values)


def weights(cells: columns.Column, lines: Lines, written: columns.Column | None = None) -> NDArray[np.float64]:
    """`written` is the cells as the file has them, if they were changed."""
    values = numbers(cells)
    if (i := first_true(~np.isfinite(values))) is not None:
        cell = (cells if written is None else written)[i].as_py()
        problem = f"has the weight {show(cell)}, which is not a finite number" if cell else "has an empty weight"
        raise refusal(lines[i], f"{problem}. Write a number such as 1.5, or pass weight=none to ignore weights.")
    return values


def matches(cells: columns.Column, pattern: str) -> NDArray[np.bool_]:
    import pyarrow.compute as pc

    return np.array(pc.match_substring_regex(cells, pattern), bool)


def is_number(cell: str) -> bool:
    return (cell.isdigit() and cell.isascii()) or bool(NUMBER.fullmatch(cell[:100].replace(",", ".")))
