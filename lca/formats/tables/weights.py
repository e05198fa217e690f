"""The weights of an edge list, as a spreadsheet or networkx writes them."""

import ast
import contextlib
import warnings

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Lines, Load, refusal
from lca.formats.text import fields
from lca.labels import show

_DECIMAL_COMMA = r"^[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+),[0-9]+(?:[eE][-+]?[0-9]+)?$"
_GROUP_MARK = r"[ '\x{A0}\x{202F}\x{2019}]"
_GROUPED = rf"^[-+]?[1-9][0-9]{{0,2}}(?:{_GROUP_MARK}[0-9]{{3}})+(?:[.,][0-9]+)?$"
_GROUPED_BY_COMMAS = r"^[-+]?[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+\.[0-9]+|(?:,[0-9]{3}){2,})$"
_COMMA_OR_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$"
_POINT_OR_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3}$"
_FLAT_ITEM = r"""'[^'\\]*': (?:'[^'\\]*'|[^'"{}\[\](),]*), """
_MAX_ATTRIBUTES = 2**16


class WeightColumn:
    """Reads `1,5` as 1.5, and refuses a number whose mark could as well group thousands."""

    def __init__(self, delimiter: str, load: Load) -> None:
        self._semicolons = delimiter == ";"
        self._load = load
        self._has_commas = False
        self._first_ambiguous: tuple[int, str] | None = None

    def read(self, written: columns.Column, lines: Lines) -> NDArray[np.float64]:
        import pyarrow.compute as pc

        with contextlib.suppress(pa.ArrowInvalid):
            if not self._semicolons and np.isfinite(plain := np.asarray(written.cast(pa.float64()))).all():
                return plain
        cells = written
        for pattern, mark in ((_GROUPED, _GROUP_MARK), (_GROUPED_BY_COMMAS, ",")):
            cells = pc.if_else(
                pc.match_substring_regex(cells, pattern), pc.replace_substring_regex(cells, mark, ""), cells
            )
        if pc.any(pc.match_substring(cells, ",")).as_py():
            commas = pc.match_substring_regex(cells, _DECIMAL_COMMA)
            if not self._semicolons:
                if found := _first(cells, lines, _COMMA_OR_THOUSANDS):
                    raise _ambiguous(*found)
                self._load.note("A comma in a weight was read as a decimal point.")
            self._has_commas = True
            cells = pc.if_else(commas, pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", "."), cells)
        if self._semicolons:
            self._first_ambiguous = self._first_ambiguous or _first(written, lines, _POINT_OR_THOUSANDS)
        values = fields.weights(cells, lines, written)
        if self._first_ambiguous and self._has_commas:
            raise _ambiguous(*self._first_ambiguous)
        return values


def _first(cells: columns.Column, lines: Lines, pattern: str) -> tuple[int, str] | None:
    import pyarrow.compute as pc

    i = pc.match_substring_regex(cells, pattern).index(True).as_py()
    return None if i < 0 else (int(lines[i]), cells[i].as_py())


def _ambiguous(line: int, cell: str) -> Exception:
    return refusal(
        line,
        f"has the weight {show(cell)}, whose mark could be a decimal point or could group thousands. "
        "Write every weight with the same decimal mark and without groups.",
    )


def from_attributes(cells: columns.Column, lines: Lines, key: str) -> tuple[NDArray[np.float64], bool]:
    """The weights in networkx's `{'weight': 2}`, 1 where there is none, and whether there was any."""
    import pyarrow.compute as pc

    weights = np.ones(len(cells))
    named = np.flatnonzero(np.asarray(pc.match_substring(cells, key)))
    cells, lines = cells.take(named), lines[named]
    spelled: list[str | None] = [None] * len(cells)
    if key.isascii() and key.isidentifier():
        pattern = rf"^\{{(?:{_FLAT_ITEM})*?'{key}': (?P<weight>[-+.0-9e]+)[,}}]"
        spelled = pc.struct_field(pc.extract_regex(cells, pattern), 0).to_pylist()
    for i in [i for i, cell in enumerate(spelled) if cell is None]:
        spelled[i] = _attribute(cells[i].as_py(), int(lines[i]), key)
    found = np.array([cell is not None for cell in spelled], bool)
    weights[named[found]] = fields.weights(pa.array(spelled, columns.TEXT).drop_null(), lines[found])
    return weights, bool(found.any())


def _attribute(cell: str, line: int, key: str) -> str | None:
    """The value as it is written. The cell is parsed, and never run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(cell if len(cell) < _MAX_ATTRIBUTES else "", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = None
    if not isinstance(tree, ast.Dict):
        raise refusal(line, f"has attributes that cannot be read: {show(cell)}. Pass weight=none to ignore them.")
    for name, value in zip(tree.keys, tree.values, strict=True):
        if isinstance(name, ast.Constant) and name.value == key:
            # NumPy writes its numbers as np.float64(2.5).
            is_wrapped = isinstance(value, ast.Call) and _source(cell, value).startswith(("np.", "Decimal("))
            return _source(cell, value.args[0] if is_wrapped and value.args else value).strip("'\"")  # type: ignore[attr-defined]
    return None


def _source(cell: str, node: ast.expr) -> str:
    return cell.encode()[node.col_offset : node.end_col_offset].decode(errors="replace")
